"""Entities and axioms, and the names by which callers give them."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from . import _native
from .errors import ExpressionError

T = TypeVar("T")


class Entity(str):
    """A class, property or individual: a string that is its IRI, and that shows as its name."""

    _names: _native.Names

    @property
    def iri(self) -> str:
        """The IRI as a plain string."""
        return str(self)

    @property
    def label(self) -> str | None:
        """Its `rdfs:label`: the English one, if there are several."""
        return self._names.label(self)

    @property
    def name(self) -> str:
        """Its label, or else its shortest name."""
        return self._names.title(self)

    def __repr__(self) -> str:
        return f"<{self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (self.iri,)


class Axiom:
    """An axiom, declaration or annotation. `str` gives it in Manchester syntax, with labels."""

    def __init__(self, native: _native.Axiom, text: str) -> None:
        self._native = native
        self._text = text

    @property
    def kind(self) -> str:
        """Such as `SubClassOf` or `DeclareClass`."""
        return self._native.kind()

    @property
    def is_logical(self) -> bool:
        """Whether it says something that may or may not follow."""
        return self._native.is_logical()

    @property
    def functional(self) -> str:
        """The axiom and its annotations in functional syntax, with whole IRIs."""
        return self._native.functional()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axiom) and self._native == other._native

    def __hash__(self) -> int:
        return hash(self._native)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<{self._text}>"


Axioms = str | Axiom | Iterable["Axioms"]
"""Manchester syntax, an `Axiom`, or any nesting of them, such as a `Repair`."""

# A class expression that has an entity of each kind at its top.
CLASS, PROPERTY, INDIVIDUAL = "{}", "{} min 0", "{{{}}}"


class Lexicon:
    """The way between an ontology's names and its IRIs."""

    def __init__(self, native: _native.Names) -> None:
        self._native = native

    def entity(self, iri: str) -> Entity:
        entity = Entity(iri)
        entity._names = self._native
        return entity

    def entities(self, iris: Iterable[str]) -> list[Entity]:
        return [self.entity(iri) for iri in iris]

    def axioms(self, natives: list[_native.Axiom]) -> list[Axiom]:
        texts = self._native.render(natives)
        return [Axiom(native, text) for native, text in zip(natives, texts, strict=True)]

    def parse(self, axioms: Axioms) -> list[_native.Axiom]:
        if isinstance(axioms, Axiom):
            return [axioms._native]
        if isinstance(axioms, str):
            return self._native.parse_axioms(axioms)
        return [axiom for part in axioms for axiom in self.parse(part)]

    def iri(self, name: str, kind: str) -> str:
        """The IRI of the entity of this kind with this IRI, prefixed name, local name or label."""
        if isinstance(name, Entity):
            return name.iri

        def read(text: str) -> str:
            try:
                iri = self._native.entity(kind.format(text))
            except ExpressionError as error:
                raise ExpressionError(error.args[0].split(": ", 1)[-1]) from None
            if iri is None:
                raise ExpressionError(f"{name!r} is not a name")
            return iri

        return with_spellings(name, read)


def _spellings(text: str) -> Iterator[str]:
    """A name that stands alone needs no brackets or quotes."""
    if not isinstance(text, Entity):
        yield text
        yield "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"
    if isinstance(text, Entity) or (":" in text and " " not in text):
        yield f"<{text}>"


def with_spellings(text: str, use: Callable[[str], T]) -> T:
    """Gives `use` the first spelling of a name or expression that it can read."""
    errors = []
    for spelling in _spellings(text):
        try:
            return use(spelling)
        except ExpressionError as error:
            errors.append(error)
    raise errors[0]
