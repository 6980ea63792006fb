"""Why something follows, how to mend it, and why something does not follow."""

from collections.abc import Iterator
from dataclasses import dataclass

from ._display import Line, Outlined, count, indented
from .entities import Axiom, Entity


@dataclass(frozen=True, repr=False)
class Premise:
    """A stated axiom, with where it is stated. A role union is one premise of several `axioms`."""

    text: str
    axioms: list[Axiom]
    file: str | None
    line: int | None
    imported: bool

    def __iter__(self) -> Iterator[Axiom]:
        return iter(self.axioms)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<{self.text}>"


@dataclass(frozen=True, repr=False)
class Justification(Outlined):
    """Premises from which something follows, in the order of an argument.

    `minimal` is false only if a part of them lies outside what glaux decides, and might be enough.
    """

    premises: list[Premise]
    minimal: bool

    def __iter__(self) -> Iterator[Premise]:
        return iter(self.premises)

    def __len__(self) -> int:
        return len(self.premises)

    def _lines(self) -> Iterator[Line]:
        yield 0, "because" if self.premises else "in every ontology"
        yield from ((1, premise.text) for premise in self)


@dataclass(frozen=True, repr=False)
class Explanation(Outlined):
    """Justifications, each enough by itself. It is false if there are none: nothing follows.

    `exhaustive` tells whether it was proved that there is no other.
    """

    claim: str
    justifications: list[Justification]
    exhaustive: bool

    def __iter__(self) -> Iterator[Justification]:
        return iter(self.justifications)

    def __getitem__(self, index: int) -> Justification:
        return self.justifications[index]

    def __len__(self) -> int:
        return len(self.justifications)

    def _lines(self) -> Iterator[Line]:
        yield 0, self.claim if self else f"does not follow: {self.claim}"
        for justification in self:
            yield from indented(justification._lines())


@dataclass(frozen=True, repr=False)
class RootCause(Outlined):
    """An unsatisfiable class whose fault is its own, and the `dependants` that it breaks too."""

    entity: Entity
    explanation: Explanation
    dependants: list[Entity]

    def __iter__(self) -> Iterator[Justification]:
        return iter(self.explanation)

    def _lines(self) -> Iterator[Line]:
        yield from self.explanation._lines()
        if self.dependants:
            yield 1, "and so are " + ", ".join(it.name for it in self.dependants)


@dataclass(frozen=True, repr=False)
class Repair(Outlined):
    """Premises without which a fault is gone. `Ontology.remove` takes it.

    It costs the taxonomy `lost` subsumptions, and makes `mended` classes satisfiable.
    """

    premises: list[Premise]
    lost: int
    mended: int

    def __iter__(self) -> Iterator[Premise]:
        return iter(self.premises)

    def _lines(self) -> Iterator[Line]:
        lost, mended = count(self.lost, "subsumption"), count(self.mended, "class", "classes")
        yield 0, f"remove, to mend {mended} and lose {lost}"
        yield from ((1, premise.text) for premise in self)


@dataclass(frozen=True, repr=False)
class Hint(Outlined):
    """Axioms with which a question would follow. `Ontology.add` takes it."""

    axioms: list[Axiom]
    causes: list[str]

    def __iter__(self) -> Iterator[Axiom]:
        return iter(self.axioms)

    def _lines(self) -> Iterator[Line]:
        yield 0, f"add ({'; '.join(self.causes)})"
        yield from ((1, str(axiom)) for axiom in self)


@dataclass(frozen=True, repr=False)
class WhyNot(Outlined):
    """What keeps a claim from following.

    `parts` are the conjuncts of its superclass, each with its depth and whether it follows.
    `counterexample` words a checked model in which the claim is false, and `model` outlines it.
    """

    claim: str
    parts: list[tuple[str, int, bool]]
    counterexample: str | None
    model: list[tuple[int, str]]
    hints: list[Hint]

    def __iter__(self) -> Iterator[Hint]:
        return iter(self.hints)

    def _lines(self) -> Iterator[Line]:
        yield 0, f"does not follow: {self.claim}"
        for text, depth, follows in self.parts:
            yield depth + 1, f"{'yes' if follows else 'no '} {text}"
        if self.counterexample is not None:
            yield 1, f"there can be {self.counterexample}"
            yield from indented(indented(self.model))
        for hint in self.hints:
            yield from indented(hint._lines())
