"""A fast, complete OWL 2 reasoner.

Load an `Ontology`, and ask a `Reasoner` about it::

    reasoner = Reasoner(Ontology.load("cafe.omn"))
    reasoner.classify().parents("OatLatte")
    reasoner.explain("OatLatte SubClassOf VeganDrink")

The modules `owlready2`, `rdflib` and `horned` work with the objects of those libraries, and
`testing` holds an ontology to its snapshot.
"""

from . import _native
from .entities import Axiom, Entity
from .errors import (
    ExpressionError,
    GateError,
    GlauxError,
    GlauxWarning,
    IncompleteWarning,
    InconsistentError,
    InternalError,
    LoadError,
    TimeLimitError,
    UndecidedError,
    UnsupportedError,
)
from .explanations import Explanation, Hint, Justification, Premise, Repair, RootCause, WhyNot
from .ontology import Ontology
from .pipeline import Pipeline, Step
from .reasoner import Reasoner
from .results import Assertions, Entailment, Hierarchy, Literal, QueryResult, Realization
from .snapshot import Changes, Diff, Snapshot

__version__: str = _native.VERSION

__all__ = [
    "Assertions",
    "Axiom",
    "Changes",
    "Diff",
    "Entailment",
    "Entity",
    "Explanation",
    "ExpressionError",
    "GateError",
    "GlauxError",
    "GlauxWarning",
    "Hierarchy",
    "Hint",
    "IncompleteWarning",
    "InconsistentError",
    "InternalError",
    "Justification",
    "Literal",
    "LoadError",
    "Ontology",
    "Pipeline",
    "Premise",
    "QueryResult",
    "Realization",
    "Reasoner",
    "Repair",
    "RootCause",
    "Snapshot",
    "Step",
    "TimeLimitError",
    "UndecidedError",
    "UnsupportedError",
    "WhyNot",
]
