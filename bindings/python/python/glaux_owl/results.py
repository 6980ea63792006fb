"""What a reasoner finds. Lists are in the order in which the ontology first mentions things."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from . import _native
from ._display import Line, Outlined, count
from .entities import INDIVIDUAL, Axiom, Entity, Lexicon
from .errors import ExpressionError


def _names(entities: list[Entity], between: str = ", ") -> str:
    return between.join(entity.name for entity in entities)


class Hierarchy(Outlined, Mapping[Entity, list[Entity]]):
    """Classes or properties. As a mapping, it gives each its direct parents.

    An unsatisfiable class has no parents, and is nobody's child. An unknown name is a `KeyError`.
    """

    def __init__(self, native: _native.Hierarchy, lexicon: Lexicon, kind: str) -> None:
        self._native = native
        self._lexicon = lexicon
        self._kind = kind

    def _iri(self, name: str) -> str:
        if not isinstance(name, str):
            raise KeyError(name)
        try:
            iri = name if self._native.group(name) else self._lexicon.iri(name, self._kind)
        except ExpressionError as error:
            raise KeyError(str(error)) from None
        if not self._native.group(iri):
            raise KeyError(name)
        return iri

    @property
    def top(self) -> Entity:
        """`owl:Thing`, or the top property."""
        return self._lexicon.entity(self._native.ends()[0][0])

    @property
    def unsatisfiable(self) -> list[Entity]:
        """The classes that can have no instance, or the properties that can link nothing."""
        return self._lexicon.entities(self._native.ends()[1][1:])

    def equivalents(self, name: str) -> list[Entity]:
        """The others that are equivalent to it."""
        iri = self._iri(name)
        return self._lexicon.entities(it for it in self._native.group(iri) or () if it != iri)

    def parents(self, name: str) -> list[Entity]:
        """Those directly above it."""
        return self._lexicon.entities(self._native.above(self._iri(name), True) or ())

    def ancestors(self, name: str) -> list[Entity]:
        """All that are strictly above it."""
        return self._lexicon.entities(self._native.above(self._iri(name), False) or ())

    def children(self, name: str) -> list[Entity]:
        """Those directly below it."""
        return self._lexicon.entities(self._native.below(self._iri(name), True) or ())

    def descendants(self, name: str) -> list[Entity]:
        """All that are strictly below it."""
        return self._lexicon.entities(self._native.below(self._iri(name), False) or ())

    def is_below(self, sub: str, sup: str) -> bool:
        """Whether `sub` is included in `sup`, directly or not. Equivalents are below each other."""
        return self._native.is_below(self._iri(sub), self._iri(sup))

    def __getitem__(self, name: str) -> list[Entity]:
        return self.parents(name)

    def __iter__(self) -> Iterator[Entity]:
        groups = self._native.groups()
        return (self._lexicon.entity(iri) for members, _ in groups for iri in members)

    def __len__(self) -> int:
        return self._native.size()

    def _lines(self) -> Iterator[Line]:
        if self.unsatisfiable:
            yield 0, f"unsatisfiable: {_names(self.unsatisfiable)}"
        # A group with several parents has its children listed once.
        pending, seen = [(0, self.top)], set()
        while pending:
            depth, first = pending.pop()
            yield depth, _names([first, *self.equivalents(first)], " ≡ ")
            if first not in seen:
                seen.add(first)
                heads = [it for it in self.children(first) if self._is_head(it)]
                heads.sort(key=lambda it: it.name, reverse=True)
                pending.extend((depth + 1, head) for head in heads)

    def _is_head(self, iri: str) -> bool:
        return (self._native.group(iri) or [iri])[0] == iri


class Realization(Outlined, Mapping[Entity, list[Entity]]):
    """The named individuals. As a mapping, it gives each its most specific classes."""

    def __init__(self, native: _native.Realization, lexicon: Lexicon) -> None:
        self._native = native
        self._lexicon = lexicon

    def _iri(self, name: str) -> str:
        if not isinstance(name, str):
            raise KeyError(name)
        # Every individual is an `owl:Thing`.
        try:
            iri = name if self._native.types(name, False) else self._lexicon.iri(name, INDIVIDUAL)
        except ExpressionError as error:
            raise KeyError(str(error)) from None
        if not self._native.types(iri, False):
            raise KeyError(name)
        return iri

    def types(self, name: str, *, direct: bool = False) -> list[Entity]:
        """The classes that the individual must be in, or only the most specific of them."""
        return self._lexicon.entities(self._native.types(self._iri(name), direct))

    def same_as(self, name: str) -> list[Entity]:
        """The other individuals that it must be the same as."""
        return self._lexicon.entities(self._native.same_as(self._iri(name)))

    @cached_property
    def _individuals(self) -> list[Entity]:
        return self._lexicon.entities(self._native.individuals())

    def __getitem__(self, name: str) -> list[Entity]:
        return self.types(name, direct=True)

    def __iter__(self) -> Iterator[Entity]:
        return iter(self._individuals)

    def __len__(self) -> int:
        return len(self._individuals)

    def _lines(self) -> Iterator[Line]:
        yield 0, count(len(self), "individual")
        for individual, types in self.items():
            yield 1, f"{_names([individual, *self.same_as(individual)], ' = ')}: {_names(types)}"


class Literal(NamedTuple):
    """A data value as the ontology writes it. A plain string has no datatype and no language."""

    text: str
    datatype: str | None
    language: str | None


@dataclass(frozen=True, repr=False)
class Assertions(Outlined):
    """The property values that follow, stated or not, as triples. Iterating gives both lists."""

    objects: list[tuple[Entity, Entity, Entity]]
    values: list[tuple[Entity, Entity, Literal]]

    def __iter__(self) -> Iterator[tuple[Entity, Entity, Entity | Literal]]:
        yield from self.objects
        yield from self.values

    def __len__(self) -> int:
        return len(self.objects) + len(self.values)

    def _lines(self) -> Iterator[Line]:
        yield 0, count(len(self), "assertion")
        for subject, property_, value in self:
            shown = value.name if isinstance(value, Entity) else repr(value.text)
            yield 1, f"{subject.name} {property_.name} {shown}"


@dataclass(frozen=True, repr=False)
class QueryResult(Outlined):
    """The place of a class expression. Subclasses never include unsatisfiable classes.

    Iterating gives each entity that it relates to, after `equivalent`, `superclass`, `subclass`
    or `instance`.
    """

    expression: str
    satisfiable: bool
    equivalents: list[Entity]
    direct_superclasses: list[Entity]
    superclasses: list[Entity]
    direct_subclasses: list[Entity]
    subclasses: list[Entity]
    direct_instances: list[Entity]
    instances: list[Entity]

    def __iter__(self) -> Iterator[tuple[str, Entity]]:
        yield from (("equivalent", it) for it in self.equivalents)
        yield from (("superclass", it) for it in self.superclasses)
        yield from (("subclass", it) for it in self.subclasses)
        yield from (("instance", it) for it in self.instances)

    def _lines(self) -> Iterator[Line]:
        yield 0, self.expression + ("" if self.satisfiable else " is unsatisfiable")
        lists = {
            "equivalents": self.equivalents,
            "direct superclasses": self.direct_superclasses if self.satisfiable else [],
            "subclasses": self.subclasses,
            "instances": self.instances,
        }
        for heading, entities in lists.items():
            if entities:
                yield 1, f"{heading} ({len(entities)})"
                yield from ((2, entity.name) for entity in entities)


@dataclass(frozen=True, repr=False)
class Entailment(Outlined):
    """Each axiom with whether it follows. It is true if all do, as they do without a model."""

    verdicts: list[tuple[Axiom, bool]]
    consistent: bool

    def __bool__(self) -> bool:
        return all(follows for _, follows in self.verdicts)

    def __iter__(self) -> Iterator[tuple[Axiom, bool]]:
        return iter(self.verdicts)

    def _lines(self) -> Iterator[Line]:
        caveat = "" if self.consistent else ", since the ontology is inconsistent"
        yield 0, ("entailed" if self else "not entailed") + caveat
        yield from ((1, f"{'yes' if follows else 'no '} {axiom}") for axiom, follows in self)
