"""Exceptions and warnings. No exception ever stands for "does not follow"."""

import sys
import warnings
from collections.abc import Iterable, Sequence


class GlauxError(Exception):
    """A call gave no answer."""


class LoadError(GlauxError):
    """A document, one of its imports or a snapshot could not be read."""


class ExpressionError(GlauxError, ValueError):
    """A name, class expression or axiom could not be read. `column` is the place in `text`."""

    def __init__(self, message: str, text: str = "", column: int = 0) -> None:
        super().__init__(message)
        self.text = text
        self.column = column

    def __str__(self) -> str:
        line = self.text.replace("\n", " ")
        mark = f"\n  {line}\n  {' ' * self.column}^" if line else ""
        return super().__str__() + mark


class UnsupportedError(GlauxError):
    """The `axioms`, of the ontology or of a question, are outside what glaux decides."""

    def __init__(self, message: str, axioms: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.axioms = list(axioms)


class UndecidedError(UnsupportedError):
    """The question lies where no complete procedure is known."""


class InconsistentError(GlauxError):
    """The ontology has no model. `Reasoner.explain()` tells why."""


class GateError(GlauxError):
    """The ontology is not fit for release, because of the entities with these `iris`."""

    def __init__(self, message: str, iris: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.iris = list(iris)


class TimeLimitError(GlauxError, TimeoutError):
    """The call's `timeout` was reached. The reasoner can still be used."""


class InternalError(GlauxError):
    """A fault in glaux itself."""


class GlauxWarning(UserWarning):
    """Something was guessed, or could not be written. `kind` is as in the command's JSON."""

    def __init__(self, message: str, kind: str = "") -> None:
        super().__init__(message)
        self.kind = kind


class IncompleteWarning(GlauxWarning):
    """Something logical was left out, so inferences may be missing."""


def as_warnings(notices: Iterable[tuple[str, str, bool]]) -> list[GlauxWarning]:
    """The warnings that the native module reports."""
    return [
        (IncompleteWarning if loses else GlauxWarning)(message, kind)
        for kind, message, loses in notices
    ]


def warn(notices: Iterable[tuple[str, str, bool]]) -> None:
    """Issues them at the line that called this package."""
    for warning in as_warnings(notices):
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(warning, stacklevel=level)
