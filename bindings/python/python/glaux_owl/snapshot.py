"""Snapshots of what an ontology entails, and their differences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from . import _native
from ._display import Line, Outlined, count
from .entities import Axiom, Entity, Lexicon
from .errors import LoadError
from .ontology import Path


@dataclass(frozen=True, repr=False)
class Changes(Outlined):
    """What one version entails and the other does not. Iterating gives each as an axiom's text.

    If relations were compared, `axioms` has the links, property axioms, equalities and assertions,
    and `undecided` what only this version states and no reasoner can be asked about, like a rule.
    """

    unsatisfiable: list[Entity]
    equivalences: list[list[Entity]]
    subsumptions: list[tuple[Entity, Entity]]
    types: list[tuple[Entity, Entity]]
    axioms: list[Axiom]
    undecided: list[Axiom]

    @staticmethod
    def _of(native: _native._Changes, lexicon: Lexicon) -> Changes:
        def pairs(iris: list[tuple[str, str]]) -> list[tuple[Entity, Entity]]:
            return [(lexicon.entity(one), lexicon.entity(other)) for one, other in iris]

        unsatisfiable, equivalences, subsumptions, types, axioms, undecided = native
        return Changes(
            lexicon.entities(unsatisfiable),
            [lexicon.entities(group) for group in equivalences],
            pairs(subsumptions),
            pairs(types),
            lexicon.axioms(axioms),
            lexicon.axioms(undecided),
        )

    def __iter__(self) -> Iterator[str]:
        yield from (f"{it.name} SubClassOf owl:Nothing" for it in self.unsatisfiable)
        yield from (" EquivalentTo ".join(it.name for it in group) for group in self.equivalences)
        yield from (f"{sub.name} SubClassOf {sup.name}" for sub, sup in self.subsumptions)
        yield from (f"{one.name} Type {type_.name}" for one, type_ in self.types)
        yield from map(str, self.axioms + self.undecided)

    def __len__(self) -> int:
        lists = self.unsatisfiable, self.equivalences, self.subsumptions, self.types
        return sum(len(it) for it in lists) + len(self.axioms) + len(self.undecided)

    def _lines(self) -> Iterator[Line]:
        yield 0, count(len(self), "inference")
        yield from ((1, text) for text in self)


@dataclass(frozen=True, repr=False)
class Diff(Outlined):
    """The inferences that differ between two versions. It is false if there are none.

    Iterating gives the text of each, after `+` if it was gained or `-` if it was lost.
    """

    gained: Changes
    lost: Changes

    def __iter__(self) -> Iterator[tuple[str, str]]:
        yield from (("+", text) for text in self.gained)
        yield from (("-", text) for text in self.lost)

    def __len__(self) -> int:
        return len(self.gained) + len(self.lost)

    def _lines(self) -> Iterator[Line]:
        summary = f"{count(len(self.gained), 'inference')} gained, {len(self.lost)} lost"
        yield 0, summary if self else "no inference changed"
        yield from ((1, f"{sign} {text}") for sign, text in self)


class Snapshot:
    """A class hierarchy and the individuals' types, as `glaux snapshot` stores them.

    `Reasoner.snapshot` takes one, and `str` gives the stored form.
    """

    def __init__(self, native: _native.Snapshot) -> None:
        self._native = native

    @staticmethod
    def load(path: Path) -> Snapshot:
        """Reads a file of this or any earlier release."""
        try:
            with open(path, encoding="utf-8") as file:
                return Snapshot.parse(file.read())
        except (OSError, UnicodeDecodeError, LoadError) as error:
            raise LoadError(f"{path}: {error}") from error

    @staticmethod
    def parse(text: str) -> Snapshot:
        """Reads the stored form."""
        return Snapshot(_native.Snapshot.parse(text))

    @property
    def is_complete(self) -> bool:
        """Whether nothing logical was left out when it was taken."""
        return self._native.is_complete()

    @property
    def has_relations(self) -> bool:
        """Whether it also has the links, properties, equalities and assertions."""
        return self._native.has_relations()

    def save(self, path: Path) -> None:
        """Replaces the file with the stored form."""
        self._native.save(path)

    def diff(self, new: Snapshot) -> Diff:
        """What changed on the way from this version to `new`. Only direct links are listed."""
        gained, lost, names = self._native.diff(new._native)
        return Diff(Changes._of(gained, Lexicon(names)), Changes._of(lost, Lexicon(names)))

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Snapshot of {count(len(str(self).splitlines()), 'line')}>"
