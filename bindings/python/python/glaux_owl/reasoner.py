"""Questions about an ontology."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress

from . import _native
from .entities import CLASS, INDIVIDUAL, PROPERTY, Axioms, Entity, Lexicon, with_spellings
from .errors import ExpressionError, GlauxError, GlauxWarning, as_warnings, warn
from .explanations import Explanation, Hint, Justification, Premise, Repair, RootCause, WhyNot
from .ontology import Ontology, Path
from .results import Assertions, Entailment, Hierarchy, Literal, QueryResult, Realization
from .snapshot import Changes, Diff, Snapshot


class Reasoner:
    """Answers questions about an ontology as it is now, and keeps what it finds.

    Entities go by IRI, prefixed name, local name or label, and expressions and axioms are in
    Manchester syntax. Every call releases the GIL, ends on Ctrl-C, and raises `TimeLimitError`
    after `timeout` seconds. The reasoner can be used afterwards, and from several threads.

    Axioms that glaux cannot decide raise `UnsupportedError`; with `skip_unsupported` they are left
    out, and an `IncompleteWarning` says so. `strict` refuses whatever else would get such a
    warning. `verify` checks every model that an answer rests on. `threads=0` uses every core.
    """

    def __init__(
        self,
        ontology: Ontology,
        *,
        skip_unsupported: bool = False,
        strict: bool = False,
        verify: bool = False,
        threads: int = 0,
        timeout: float | None = None,
    ) -> None:
        if not isinstance(ontology, Ontology):
            raise TypeError("use Reasoner(Ontology.load(path)) or Reasoner.load(path)")
        options = _native.Options(
            skip_unsupported=skip_unsupported, strict=strict, verify=verify, threads=threads
        )
        self._start(_native.Reasoner(ontology._native, options, timeout))

    @staticmethod
    def load(
        path: Path,
        *,
        catalog: Path | None = None,
        skip_missing_imports: bool = False,
        fetch_imports: bool = False,
        skip_unsupported: bool = False,
        strict: bool = False,
        verify: bool = False,
        threads: int = 0,
        timeout: float | None = None,
    ) -> Reasoner:
        """The fastest way from a file to answers, with the options of `Ontology.load` too.

        It keeps no axioms, so it gives no explanation, repair, module, snapshot or diff.
        """
        options = _native.Options(
            catalog=catalog,
            skip_missing_imports=skip_missing_imports,
            fetch_imports=fetch_imports,
            skip_unsupported=skip_unsupported,
            strict=strict,
            verify=verify,
            threads=threads,
        )
        reasoner = object.__new__(Reasoner)
        reasoner._start(_native.Reasoner.load(path, options, timeout))
        return reasoner

    def _start(self, native: _native.Reasoner) -> None:
        self._handle = native
        self._process = os.getpid()
        self._lexicon = Lexicon(native.names())
        warn(native.warnings())

    @property
    def _live(self) -> _native.Reasoner:
        # A fork leaves the worker threads behind, so a call would wait for ever.
        if os.getpid() != self._process:
            raise GlauxError("a Reasoner does not survive a fork: make one in each process")
        return self._handle

    @property
    def warnings(self) -> list[GlauxWarning]:
        """Everything that was left out or guessed, while loading too."""
        return as_warnings(self._live.warnings())

    @property
    def is_complete(self) -> bool:
        """Whether nothing logical was left out, so that what is not inferred does not follow."""
        return not any(loses for _, _, loses in self._live.warnings())

    @property
    def stats(self) -> dict[str, int]:
        """The engines' counters so far. Their names may change between versions."""
        return dict(self._live.stats())

    def is_consistent(self, *, timeout: float | None = None) -> bool:
        """Whether the ontology has a model. If not, most questions raise `InconsistentError`."""
        return self._live.is_consistent(timeout)

    def classify(self, *, timeout: float | None = None) -> Hierarchy:
        """The class hierarchy."""
        return Hierarchy(self._live.classes(timeout), self._lexicon, CLASS)

    def classify_object_properties(self, *, timeout: float | None = None) -> Hierarchy:
        """The hierarchy of the named object properties."""
        return Hierarchy(self._live.object_properties(timeout), self._lexicon, PROPERTY)

    def classify_data_properties(self, *, timeout: float | None = None) -> Hierarchy:
        """The hierarchy of the data properties."""
        return Hierarchy(self._live.data_properties(timeout), self._lexicon, PROPERTY)

    def realize(self, *, timeout: float | None = None) -> Realization:
        """Each named individual's types, and which are the same."""
        return Realization(self._live.realize(timeout), self._lexicon)

    def assertions(self, *, timeout: float | None = None) -> Assertions:
        """The named individuals' property values, as `glaux realize --assertions` finds them."""
        objects, values = self._live.assertions(timeout)
        entity = self._lexicon.entity
        return Assertions(
            [(entity(s), entity(p), entity(o)) for s, p, o in objects],
            [(entity(s), entity(p), Literal(*value)) for s, p, value in values],
        )

    def relations(
        self, *properties: str, timeout: float | None = None
    ) -> list[tuple[Entity, Entity, Entity]]:
        """Each `(A, p, B)` for which `A SubClassOf p some B` follows, and follows directly.

        `p` is one of the `properties`, or without them any object property.
        """
        iris = [self._lexicon.iri(name, PROPERTY) for name in properties] or None
        entity = self._lexicon.entity
        found = self._live.relations(iris, timeout)
        return [(entity(a), entity(p), entity(b)) for a, p, b in found]

    def query(self, expression: str, *, timeout: float | None = None) -> QueryResult:
        """Places a class expression in the hierarchy, and finds its instances."""
        satisfiable, lists, notices = with_spellings(
            expression, lambda text: self._live.query(text, timeout)
        )
        warn(notices)
        shown = expression.name if isinstance(expression, Entity) else expression
        return QueryResult(shown, satisfiable, *map(self._lexicon.entities, lists))

    def entails(self, *axioms: Axioms, timeout: float | None = None) -> Entailment:
        """Tells which of the axioms follow. The result is true if all do."""
        parsed = self._lexicon.parse(axioms)
        verdicts, consistent, notices = self._live.entails(parsed, timeout)
        warn(notices)
        pairs = zip(self._lexicon.axioms(parsed), verdicts, strict=True)
        return Entailment(list(pairs), consistent)

    def is_satisfiable(self, expression: str, *, timeout: float | None = None) -> bool:
        """Whether a class expression can have an instance."""
        return with_spellings(expression, lambda text: self._live.is_satisfiable(text, timeout))

    def instances(self, expression: str, *, timeout: float | None = None) -> list[Entity]:
        """The named individuals that must be in a class expression."""
        iris = with_spellings(expression, lambda text: self._live.instances(text, timeout))
        return self._lexicon.entities(iris)

    def disjoint_classes(
        self, expression: str, *, direct: bool = False, timeout: float | None = None
    ) -> list[Entity]:
        """The satisfiable classes that share no instance with it, or only the most general."""
        found = with_spellings(expression, lambda it: self._live.disjoint_classes(it, timeout))
        return self._lexicon.entities(found[not direct])

    def domains(
        self, name: str, *, direct: bool = False, timeout: float | None = None
    ) -> list[Entity]:
        """The classes of whatever has a value for a property, or only the most specific."""
        found = self._live.domains(self._lexicon.iri(name, PROPERTY), timeout)
        return self._lexicon.entities(found[not direct])

    def ranges(
        self, name: str, *, direct: bool = False, timeout: float | None = None
    ) -> list[Entity]:
        """The classes of every value of an object property, or only the most specific."""
        found = self._live.ranges(self._lexicon.iri(name, PROPERTY), timeout)
        return self._lexicon.entities(found[not direct])

    def inverses(self, name: str, *, timeout: float | None = None) -> list[Entity]:
        """The object properties that are equivalent to the inverse of this one."""
        iri = self._lexicon.iri(name, PROPERTY)
        return self._lexicon.entities(self._live.inverses(iri, timeout))

    def different_individuals(self, name: str, *, timeout: float | None = None) -> list[Entity]:
        """The named individuals that cannot be the same as this one."""
        iri = self._lexicon.iri(name, INDIVIDUAL)
        return self._lexicon.entities(self._live.different_individuals(iri, timeout))

    def inferences(
        self,
        format: str = "ofn",
        *,
        properties: bool = False,
        individuals: bool = False,
        indirect_types: bool = False,
        assertions: bool = False,
        timeout: float | None = None,
    ) -> str:
        """The class hierarchy as an OWL document, with the further parts that are asked for."""
        wanted = {
            "classes": True,
            "properties": properties,
            "individuals": individuals,
            "indirect_types": indirect_types,
            "assertions": assertions,
        }
        parts = [part for part, is_wanted in wanted.items() if is_wanted]
        content, notices = self._live.inferences(parts, format, timeout)
        warn(notices)
        return content.decode()

    def snapshot(self, *, relations: bool = False, timeout: float | None = None) -> Snapshot:
        """The hierarchy and the types, to store or to compare with another version's.

        With `relations`, also the classes' links, the properties, equalities and assertions.
        """
        return Snapshot(self._live.snapshot(relations, timeout))

    def diff(self, new: Reasoner, *, relations: bool = False, timeout: float | None = None) -> Diff:
        """The inferences that `new` has gained and lost, as `glaux diff` finds them.

        With `relations`, it is false only if the two ontologies have the same models.
        """
        gained, lost = self._live.diff(new._live, relations, timeout)
        return Diff(Changes._of(gained, new._lexicon), Changes._of(lost, self._lexicon))

    def page(self, title: str = "Taxonomy", *, timeout: float | None = None) -> str:
        """One HTML page that needs no network, with the taxonomy and its faults explained."""
        return self._live.page(title, timeout).decode()

    def module(self, *axioms: Axioms, timeout: float | None = None) -> Ontology:
        """A part of the ontology that entails all that it does about the axioms' entities."""
        return Ontology(self._live.module(self._lexicon.parse(axioms), timeout))

    def explain(self, *axioms: Axioms, limit: int = 1, timeout: float | None = None) -> Explanation:
        """Up to `limit` reasons why the axioms follow; without any, why there is no model.

        A class alone stands for its being unsatisfiable.
        """
        parsed = self._faults(axioms)
        claim = "the ontology is inconsistent" if parsed is None else self._claim(parsed)
        return self._explanation(claim, self._live.explain(parsed, limit, timeout))

    def root_causes(self, *, limit: int = 1, timeout: float | None = None) -> list[RootCause]:
        """The unsatisfiable classes to mend first, each with up to `limit` justifications."""
        roots = []
        for iri, found, dependants in self._live.root_causes(limit, timeout):
            entity = self._lexicon.entity(iri)
            explanation = self._explanation(f"{entity.name} is unsatisfiable", found)
            roots.append(RootCause(entity, explanation, self._lexicon.entities(dependants)))
        return roots

    def repairs(
        self, *axioms: Axioms, limit: int = 3, timeout: float | None = None
    ) -> list[Repair]:
        """Up to `limit` ways to keep the axioms from following, the least harmful first.

        Without axioms, the ways to give an inconsistent ontology a model; for a class, an instance.
        """
        parsed = self._faults(axioms)
        found = self._live.repairs(parsed, limit, timeout)
        return [Repair(self._premises(premises), lost, mended) for premises, lost, mended in found]

    def why_not(self, *axioms: Axioms, timeout: float | None = None) -> WhyNot | None:
        """What keeps the axioms from following; `None` if they do follow."""
        parsed = self._lexicon.parse(axioms)
        found = self._live.why_not(parsed, timeout)
        if found is None:
            return None
        parts, counterexample, hints = found
        summary, model = counterexample or (None, [])
        advice = [Hint(self._lexicon.axioms(added), causes) for added, causes in hints]
        return WhyNot(self._claim(parsed), parts, summary, model, advice)

    def _faults(self, axioms: tuple[Axioms, ...]) -> list[_native.Axiom] | None:
        match axioms:
            case ():
                return None
            case (str(name),):
                with suppress(ExpressionError):
                    axioms = (f"<{self._lexicon.iri(name, CLASS)}> SubClassOf owl:Nothing",)
        return self._lexicon.parse(axioms)

    def _claim(self, axioms: list[_native.Axiom]) -> str:
        return "; ".join(map(str, self._lexicon.axioms(axioms)))

    def _premises(self, premises: Iterable[_native._Premise]) -> list[Premise]:
        return [
            Premise(text, self._lexicon.axioms(axioms), file, line, imported)
            for text, axioms, file, line, imported in premises
        ]

    def _explanation(self, claim: str, found: _native._Explanation) -> Explanation:
        sets, exhaustive, notices = found
        warn(notices)
        justifications = [Justification(self._premises(it), minimal) for it, minimal in sets]
        return Explanation(claim, justifications, exhaustive)

    def __repr__(self) -> str:
        return "<Reasoner>" if self.is_complete else "<Reasoner, incomplete>"
