"""An ontology with its imports."""

import os
import re
from collections.abc import Iterator, Mapping
from typing import Literal

from . import _native
from ._display import count
from .entities import Axiom, Axioms, Lexicon
from .errors import ExpressionError, GlauxWarning, as_warnings, warn

Path = str | os.PathLike[str]
Kind = Literal[
    "Class", "ObjectProperty", "DataProperty", "Individual", "Datatype", "AnnotationProperty"
]

EMPTY = "Ontology()"
FUNCTIONAL = re.compile(r"\s*[A-Z][A-Za-z]+\(")


class Ontology:
    """An ontology and everything that it imports. `Ontology()` is an empty one.

    An edit changes no `Reasoner` that was made before it: make a new one.
    """

    def __init__(self, _native_ontology: _native.Ontology | None = None) -> None:
        if not isinstance(_native_ontology, _native.Ontology | None):
            raise TypeError("use Ontology.load(path) or Ontology.parse(text)")
        self._native: _native.Ontology = _native_ontology or Ontology.parse(EMPTY)._native

    @staticmethod
    def load(
        path: Path,
        *,
        revision: str | None = None,
        catalog: Path | None = None,
        skip_missing_imports: bool = False,
        fetch_imports: bool = False,
        skip_annotations: bool = False,
        timeout: float | None = None,
    ) -> "Ontology":
        """Reads a file in any syntax, and its imports.

        Imports are found through `catalog`, then a `catalog-v001.xml` or other files beside the
        document, and with `fetch_imports` on the web. `skip_annotations` keeps only the labels and
        what reasoning needs, which is faster where the ontology will not be saved. With a
        `revision`, such as `"main"`, the files are read as their Git repository had them then.
        """
        options = _native.Options(
            catalog=catalog,
            skip_missing_imports=skip_missing_imports,
            fetch_imports=fetch_imports,
            skip_annotations=skip_annotations,
        )
        if revision is not None:
            native = _native.Ontology.load_revision(path, revision, options, timeout)
            return Ontology._loaded(native)
        return Ontology._loaded(_native.Ontology.load(path, options, timeout))

    @staticmethod
    def parse(
        text: str | bytes,
        *,
        catalog: Path | None = None,
        skip_missing_imports: bool = False,
        fetch_imports: bool = False,
        skip_annotations: bool = False,
        timeout: float | None = None,
    ) -> "Ontology":
        """Like `load`, for a document in memory."""
        options = _native.Options(
            catalog=catalog,
            skip_missing_imports=skip_missing_imports,
            fetch_imports=fetch_imports,
            skip_annotations=skip_annotations,
        )
        content = text.encode() if isinstance(text, str) else text
        return Ontology._loaded(_native.Ontology.parse(content, options, timeout))

    @staticmethod
    def _loaded(native: _native.Ontology) -> "Ontology":
        warn(native.warnings())
        return Ontology(native)

    def _lexicon(self) -> Lexicon:
        return Lexicon(self._native.names())

    @property
    def warnings(self) -> list[GlauxWarning]:
        """What loading left out or guessed."""
        return as_warnings(self._native.warnings())

    @property
    def prefixes(self) -> dict[str, str]:
        """The IRI of each prefix, whose name has no colon."""
        return dict(self._native.prefixes())

    def set_prefixes(self, prefixes: Mapping[str, str]) -> None:
        """Makes each name stand for its IRI, in expressions and in what is written."""
        self._native.set_prefixes(list(prefixes.items()))

    def axioms(self, *, imports: bool = True) -> list[Axiom]:
        """All that is stated, with declarations and annotations."""
        return self._lexicon().axioms(self._native.axioms(imports))

    def declare(self, kind: Kind, *names: str) -> None:
        """Adds entities, so that axioms can name them. Each is an IRI or a prefixed name.

        A name without a colon gets the default prefix.
        """
        prefixes = self.prefixes

        def iri(name: str) -> str:
            prefix, colon, local = name.partition(":") if ":" in name else ("", "", name)
            if prefix in prefixes and not local.startswith("//"):
                return prefixes[prefix] + local
            if not (prefix and colon):
                raise ValueError(f"{name!r} is no IRI, and the ontology has no default prefix")
            return name

        self._native.declare(kind, [iri(name) for name in names])

    def _parse(self, axioms: Axioms) -> list[_native.Axiom]:
        if not isinstance(axioms, str | Axiom):
            return [axiom for part in axioms for axiom in self._parse(part)]
        try:
            return self._lexicon().parse(axioms)
        except ExpressionError:
            if not FUNCTIONAL.match(str(axioms)):
                raise
        prefixes = "".join(f"Prefix({name}:=<{iri}>)" for name, iri in self.prefixes.items())
        document = Ontology.parse(f"{prefixes}Ontology({axioms}\n)")
        return [it for it in document._native.axioms(False) if it.kind() != "OntologyID"]

    def add(self, *axioms: Axioms) -> None:
        """Adds axioms to the ontology's own document.

        In Manchester syntax, as in `"Whale SubClassOf Mammal"`, they can name only what is there
        or was `declare`d. In functional syntax, as in `"SubClassOf(:Whale :Mammal)"`, anything.
        The names are indexed again after each edit, so give many axioms in one call.
        """
        self._native.add(self._parse(axioms))

    def remove(self, *axioms: Axioms) -> int:
        """Removes axioms wherever they are stated, and tells how many of them were there."""
        return self._native.remove(self._parse(axioms))

    def __contains__(self, axioms: Axioms) -> bool:
        """Whether they are stated, whatever their annotations and the order of their operands."""
        return all(self.copy()._native.remove([it]) for it in self._parse(axioms))

    def copy(self) -> "Ontology":
        """An ontology that can be edited apart from this one."""
        return Ontology(self._native.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Ontology":
        return self.copy()

    def save(self, path: Path) -> None:
        """Writes the ontology's own document, in the format that the file's extension names."""
        warn(self._native.save(path))

    def serialize(self, format: str = "ofn") -> str:
        """The ontology's own document, in the format with this extension, such as `ttl`."""
        content, notices = self._native.write(format)
        warn(notices)
        return content.decode()

    def __iter__(self) -> Iterator[Axiom]:
        return iter(self.axioms())

    def __len__(self) -> int:
        return self._native.count()

    def __repr__(self) -> str:
        return f"<Ontology of {count(len(self), 'statement')}>"
