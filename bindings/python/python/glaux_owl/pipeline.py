"""The steps of a release."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from . import _native
from ._display import Line, Outlined
from .entities import PROPERTY
from .errors import warn
from .ontology import Ontology, Path


class Step(NamedTuple):
    """A step that ran, with the numbers of statements that it added and removed."""

    name: str
    added: int
    removed: int


def _listed(words: str | Iterable[str]) -> list[str]:
    return [words] if isinstance(words, str) else list(words)


class Pipeline(Outlined):
    """A copy of an ontology on its way to release.

    Each method is the step that the command has under that name, with the same defaults, and gives
    the pipeline back. The steps share their reasoning, and one that fails changes nothing::

        Pipeline(ontology).merge().reason().relax().reduce().save("release.owl")
    """

    steps: list[Step]
    """The steps so far."""

    def __init__(
        self,
        ontology: Ontology,
        *,
        skip_unsupported: bool = False,
        strict: bool = False,
        verify: bool = False,
        threads: int = 0,
    ) -> None:
        options = _native.Options(
            skip_unsupported=skip_unsupported, strict=strict, verify=verify, threads=threads
        )
        self._native = _native.Pipeline(ontology._native, options)
        self.steps = []

    def _record(self, name: str, outcome: _native._Outcome) -> Pipeline:
        added, removed, notices = outcome
        self.steps.append(Step(name, added, removed))
        warn(notices)
        return self

    @property
    def ontology(self) -> Ontology:
        """A copy of the ontology as the steps so far have left it."""
        return Ontology(self._native.ontology())

    def save(self, path: Path) -> None:
        """Like `Ontology.save`."""
        self.ontology.save(path)

    def merge(
        self,
        *others: Ontology,
        collapse_import_closure: bool = True,
        include_annotations: bool = False,
        annotate_defined_by: bool = False,
        annotate_derived_from: bool = False,
        timeout: float | None = None,
    ) -> Pipeline:
        """Takes in the axioms of the imports and of the `others`."""
        options = {
            "collapse_import_closure": collapse_import_closure,
            "include_annotations": include_annotations,
            "annotate_defined_by": annotate_defined_by,
            "annotate_derived_from": annotate_derived_from,
        }
        natives = [other._native for other in others]
        return self._record("merge", self._native.merge(natives, options, timeout))

    def reason(
        self,
        generators: str | Iterable[str] = "SubClass",
        *,
        include_indirect: bool = False,
        remove_redundant: bool = True,
        contents: Literal["everything", "inferences", "inferences-and-annotations"] = "everything",
        annotate: bool = False,
        exclude_duplicates: bool = False,
        exclude_external: bool = False,
        exclude_owl_thing: bool = False,
        exclude_tautologies: Literal["none", "structural", "all"] = "none",
        equivalences: Literal["all", "asserted-only", "none"] = "all",
        known_failures: Iterable[str] = (),
        timeout: float | None = None,
    ) -> Pipeline:
        """States the inferences of the `generators`, which have ROBOT's names.

        Raises `GateError` for anything unsatisfiable, and for equivalences between named classes
        beyond the allowed `equivalences`, unless the IRIs are among the `known_failures`.
        """
        options = {
            "generators": _listed(generators),
            "include_indirect": include_indirect,
            "remove_redundant": remove_redundant,
            "contents": contents,
            "annotate": annotate,
            "exclude_duplicates": exclude_duplicates,
            "exclude_external": exclude_external,
            "exclude_owl_thing": exclude_owl_thing,
            "exclude_tautologies": exclude_tautologies,
            "equivalences": equivalences,
            "known_failures": _listed(known_failures),
        }
        return self._record("reason", self._native.reason(options, timeout))

    def relax(
        self,
        *,
        exclude_named_classes: bool = True,
        include_subclass_of: bool = False,
        enforce_obo_format: bool = False,
        timeout: float | None = None,
    ) -> Pipeline:
        """Adds a subclass axiom for each conjunct of a definition that is a name or a link."""
        options = {
            "exclude_named_classes": exclude_named_classes,
            "include_subclass_of": include_subclass_of,
            "enforce_obo_format": enforce_obo_format,
        }
        return self._record("relax", self._native.relax(options, timeout))

    def reduce(
        self,
        *,
        preserve_annotated_axioms: bool = False,
        named_classes_only: bool = False,
        include_subproperties: bool = False,
        timeout: float | None = None,
    ) -> Pipeline:
        """Removes the redundant subclass axioms."""
        options = {
            "preserve_annotated_axioms": preserve_annotated_axioms,
            "named_classes_only": named_classes_only,
            "include_subproperties": include_subproperties,
        }
        return self._record("reduce", self._native.reduce(options, timeout))

    def materialize(
        self,
        *properties: str,
        create_new_ontology: bool = False,
        known_failures: Iterable[str] = (),
        timeout: float | None = None,
    ) -> Pipeline:
        """States each class's direct parents and links, by these properties or else by all."""
        lexicon = self.ontology._lexicon() if properties else None
        options = {
            "properties": lexicon and [lexicon.iri(name, PROPERTY) for name in properties],
            "create_new_ontology": create_new_ontology,
            "known_failures": set(_listed(known_failures)),
        }
        return self._record("materialize", self._native.materialize(options, timeout))

    def annotate(
        self,
        annotations: Mapping[str, str] | None = None,
        *,
        ontology_iri: str | None = None,
        version_iri: str | None = None,
        remove_annotations: bool = False,
        timeout: float | None = None,
    ) -> Pipeline:
        """Sets the ontology's IRIs, and adds `annotations`: a text for each property's IRI."""
        options = {
            "ontology_iri": ontology_iri,
            "version_iri": version_iri,
            "remove_annotations": remove_annotations,
        }
        pairs = list((annotations or {}).items())
        return self._record("annotate", self._native.annotate(pairs, options, timeout))

    def remove_imports(self, *, timeout: float | None = None) -> Pipeline:
        """Drops the import declarations, and with them all that was imported."""
        return self._record("remove_imports", self._native.remove_imports(timeout))

    def remove_external(self, *bases: str, timeout: float | None = None) -> Pipeline:
        """Removes the axioms that are about no entity whose IRI starts with one of the `bases`."""
        return self._record("remove_external", self._native.remove_external(list(bases), timeout))

    def _lines(self) -> Iterator[Line]:
        yield 0, "pipeline"
        yield from ((1, f"{it.name}: {it.added} added, {it.removed} removed") for it in self.steps)
