"""owlready2's `sync_reasoner`, without Java. It needs the extra `owlready2`.

The world is saved as N-Triples, and the results are applied by owlready2's own functions, so
loaded Python objects change just as they do after HermiT or Pellet. Those functions are private;
this is tested with owlready2 0.49 and 0.51.
"""

import io
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import owlready2
from owlready2 import base, reasoning

from .errors import IncompleteWarning
from .ontology import Ontology
from .reasoner import Reasoner
from .results import Hierarchy, Literal

OWL = "http://www.w3.org/2002/07/owl#"
STRING = "http://www.w3.org/2001/XMLSchema#string"
# owlready2 writes a small or large float with an exponent, which xsd:decimal does not allow.
EXPONENT = re.compile(
    rb'"(-?[0-9.]+e[-+]?[0-9]+)"(?=\^\^<http://www.w3.org/2001/XMLSchema#decimal> \.$)', re.M
)

Links = dict[str, list[str]]


def sync_reasoner(
    x: Any = None,
    infer_property_values: bool = False,
    debug: int = 1,
    keep_tmp_file: bool = False,
    ignore_unsupported_datatypes: bool = False,
    *,
    infer_data_property_values: bool = False,
    skip_unsupported: bool = False,
    timeout: float | None = None,
) -> None:
    """Adds the direct parents, equivalences and types that follow, rules included.

    `x` is a world, an ontology or a list of ontologies. Inferences go to `x` if it is an ontology,
    else to that of the open `with` block, else to `http://inferrences/`. An inconsistency raises
    `OwlReadyInconsistentOntologyError`, with its explanation if `debug` is above 1.

    An unknown datatype gets an `IncompleteWarning` unless `ignore_unsupported_datatypes` is set.
    `skip_unsupported` is as for `Reasoner`, and `timeout` bounds the whole of the reasoning.
    """
    _sync(
        x,
        debug,
        keep_tmp_file,
        like_hermit=True,
        links=infer_property_values,
        values=infer_data_property_values,
        ignore_datatypes=ignore_unsupported_datatypes,
        skip_unsupported=skip_unsupported,
        timeout=timeout,
    )


sync_reasoner_hermit = sync_reasoner


def sync_reasoner_pellet(
    x: Any = None,
    infer_property_values: bool = False,
    infer_data_property_values: bool = False,
    debug: int = 1,
    keep_tmp_file: bool = False,
    *,
    skip_unsupported: bool = False,
    timeout: float | None = None,
) -> None:
    """Like `sync_reasoner`, with Pellet's order of arguments, and its choice of what to state.

    That is all equivalent parents and the values of super-properties. It moves no property.
    """
    _sync(
        x,
        debug,
        keep_tmp_file,
        like_hermit=False,
        links=infer_property_values,
        values=infer_data_property_values,
        ignore_datatypes=False,
        skip_unsupported=skip_unsupported,
        timeout=timeout,
    )


def from_owlready2(x: Any = None) -> Ontology:
    """What `sync_reasoner(x)` would reason on, for queries and explanations."""
    return _parse(_triples(x), None)


def _world(x: Any) -> Any:
    if isinstance(x, list):
        return x[0].world
    if isinstance(x, owlready2.Ontology):
        return x.world
    return x if isinstance(x, owlready2.World) else owlready2.default_world


def _triples(x: Any) -> bytes:
    """Only a list narrows the input. Imports are in the world already."""
    world, out = _world(x), io.BytesIO()

    def is_kept(_graph: Any, _subject: int, predicate: int, *_rest: Any) -> bool:
        return predicate not in (base.owl_imports, base.owlready_python_name)

    if isinstance(x, list):
        for ontology in x:
            ontology.save(out, format="ntriples", filter=is_kept, commit=False)
    else:
        world.save(out, format="ntriples", filter=is_kept)
    return EXPONENT.sub(lambda it: f'"{Decimal(it[1].decode()):f}"'.encode(), out.getvalue())


def _parse(triples: bytes, timeout: float | None) -> Ontology:
    if not triples.strip():
        return Ontology()
    return Ontology.parse(triples, skip_annotations=True, timeout=timeout)


@contextmanager
def _unlocked(world: Any) -> Iterator[None]:
    """Other threads may write to the world while it is reasoned on."""
    is_locked = world.graph.has_write_lock()
    if is_locked:
        world.graph.release_write_lock()
    try:
        yield
    finally:
        if is_locked:
            world.graph.acquire_write_lock()


def _sync(
    x: Any,
    debug: int,
    keep_tmp_file: bool,
    *,
    like_hermit: bool,
    links: bool,
    values: bool,
    ignore_datatypes: bool,
    skip_unsupported: bool,
    timeout: float | None,
) -> None:
    world, start = _world(x), time.monotonic()

    def left() -> float | None:
        return None if timeout is None else max(0.0, start + timeout - time.monotonic())

    with _unlocked(world):
        if isinstance(x, owlready2.Ontology):
            target = x
        elif blocks := owlready2.namespace.CURRENT_NAMESPACES.get():
            target = blocks[-1].ontology
        else:
            target = world.get_ontology("http://inferrences/")
        triples = _triples(x)
        if keep_tmp_file:
            with tempfile.NamedTemporaryFile(suffix=".nt", delete=False) as file:
                file.write(triples)
            print(f"* glaux * Kept the input in {file.name}", file=sys.stderr)
        with warnings.catch_warnings():
            if ignore_datatypes:
                warnings.filterwarnings("ignore", "the OWL 2 datatype map", IncompleteWarning)
            ontology = _parse(triples, left())
            reasoner = Reasoner(ontology, skip_unsupported=skip_unsupported, timeout=left())
        if not reasoner.is_consistent(timeout=left()):
            why = reasoner.explain(timeout=left()) if debug > 1 else "the ontology is inconsistent"
            raise owlready2.OwlReadyInconsistentOntologyError(str(why))
        classes = reasoner.classify(timeout=left())
        hierarchies = [("class", classes)]
        if like_hermit:
            hierarchies.append(("property", reasoner.classify_object_properties(timeout=left())))
            hierarchies.append(("property", reasoner.classify_data_properties(timeout=left())))
        realization = reasoner.realize(timeout=left())
        assertions = reasoner.assertions(timeout=left()) if links or values else None
    if debug:
        print(f"* glaux * Reasoning took {time.monotonic() - start:.2f} seconds", file=sys.stderr)

    for kind, hierarchy in hierarchies:
        _apply(target, debug, kind, *_links(hierarchy, kind, like_hermit))
    types: Links = {}
    for individual, direct in realization.items():
        if classes._native.group(individual):
            # Its Python object is the class, whose parents are not its types.
            for type_ in direct:
                number = target._abbreviate
                triple = number(individual.iri), base.rdf_type, number(type_.iri)
                if not world._has_obj_triple_spo(*triple):
                    target._add_obj_triple_spo(*triple)
        else:
            types[individual] = list(direct)
    _apply(target, debug, "individual", types, {})
    if assertions and links:
        objects = assertions.objects
        if like_hermit:
            objects = _most_specific(objects, reasoner.classify_object_properties())
        reasoning._apply_inferred_obj_relations(
            world, target, debug, list(_new_links(world, objects))
        )
    if assertions and values:
        reasoning._apply_inferred_data_relations(
            world, target, debug, list(_new_values(world, assertions.values))
        )


def _links(hierarchy: Hierarchy, kind: str, like_hermit: bool) -> tuple[Links, Links]:
    """The direct parents and the equivalents of each entity, but for what goes without saying.

    Of parents that are equivalent, HermiT names the first by IRI, and Pellet all.
    """
    groups = hierarchy._native.groups()
    members = {it[0]: sorted(iri for iri in it if not iri.startswith(OWL)) for it, _ in groups}
    parents: Links = {}
    equivalents: Links = {}
    for group, heads in groups:
        above = [parent for head in heads for parent in members[head][: 1 if like_hermit else None]]
        for member in members[group[0]]:
            if group[0] == OWL + "Nothing":
                equivalents[member] = [group[0]]
                continue
            if above:
                parents[member] = above
            others = group if kind == "class" else members[group[0]]
            if len(others) > 1:
                equivalents[member] = [other for other in others if other != member]
    return parents, equivalents


def _apply(target: Any, debug: int, kind: str, parents: Links, equivalents: Links) -> None:
    def stored(links: Links) -> dict[int, list[int]]:
        number = target._abbreviate
        return {number(str(key)): [number(str(it)) for it in iris] for key, iris in links.items()}

    new_parents, new_equivalents = stored(parents), stored(equivalents)
    kinds = dict.fromkeys([*new_parents, *new_equivalents], kind)
    reasoning._apply_reasoning_results(
        target.world, target, debug, new_parents, new_equivalents, kinds
    )


def _most_specific(links: list[Any], properties: Hierarchy) -> list[Any]:
    """HermiT gives a pair only to its most specific properties, as `INDIRECT_` finds the others."""
    above = {it: properties.ancestors(it) for it in {link[1] for link in links}}
    implied = {(one, general, other) for one, it, other in links for general in above[it]}
    return [link for link in links if link not in implied]


def _new_links(world: Any, links: list[Any]) -> Iterator[tuple[int, Any, int]]:
    """Those that the world states neither way round."""
    for subject, iri, object_ in links:
        property_ = world[str(iri)]
        one, other = world._abbreviate(str(subject)), world._abbreviate(str(object_))
        if property_ is None or world._has_obj_triple_spo(one, property_.storid, other):
            continue
        inverse = property_._inverse_property
        if not (inverse and world._has_obj_triple_spo(other, inverse.storid, one)):
            yield one, property_, other


def _new_values(world: Any, values: list[Any]) -> Iterator[tuple[int, Any, Any, int | str]]:
    for subject, iri, literal in values:
        property_, one = world[str(iri)], world._abbreviate(str(subject))
        value, datatype = _stored(world, literal)
        if property_ is not None and not world._has_data_triple_spod(one, property_.storid, value):
            yield one, property_, value, datatype


def _stored(world: Any, literal: Literal) -> tuple[Any, int | str]:
    """A value and its datatype as the quadstore holds them: all but numbers as text."""
    if literal.language:
        return literal.text, f"@{literal.language}"
    datatype = world._abbreviate(literal.datatype or STRING)
    kind = base._universal_abbrev_2_datatype.get(datatype)
    return (kind(literal.text) if kind in (int, float) else literal.text), datatype
