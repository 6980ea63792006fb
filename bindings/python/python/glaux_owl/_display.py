"""One outline for each result, from which come its text and its view in a notebook."""

from collections.abc import Iterable, Iterator
from itertools import islice

Line = tuple[int, str]
"""A depth and a text."""

# A notebook or a prompt shows this many lines of a result, and `str` all of them.
SHOWN = 200


class Outlined:
    """A result that shows as a heading with indented lines."""

    def _lines(self) -> Iterator[Line]:
        raise NotImplementedError

    def _shown(self) -> list[Line]:
        lines = list(islice(self._lines(), SHOWN + 1))
        return lines if len(lines) <= SHOWN else [*lines[:SHOWN], (1, "…")]

    def __str__(self) -> str:
        return _text(self._lines())

    def __repr__(self) -> str:
        return _text(self._shown())

    def _repr_html_(self) -> str:
        from html import escape

        rows = (
            f'<div style="margin-left:{1.5 * depth}em">{escape(text)}</div>'
            if depth
            else f"<div><b>{escape(text)}</b></div>"
            for depth, text in self._shown()
        )
        return f"<div>{''.join(rows)}</div>"


def _text(lines: Iterable[Line]) -> str:
    return "\n".join("  " * depth + text for depth, text in lines)


def indented(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines, one level deeper."""
    return ((depth + 1, text) for depth, text in lines)


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 axiom`, `2 axioms`."""
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
