"""Reasoning on an rdflib graph. It needs the extra `rdflib`."""

import rdflib

from .ontology import Ontology, Path
from .reasoner import Reasoner


def from_graph(
    graph: rdflib.Graph,
    *,
    catalog: Path | None = None,
    skip_missing_imports: bool = False,
    timeout: float | None = None,
) -> Ontology:
    """The ontology in a graph, with the graph's prefixes. A dataset gives all its graphs.

    An import that is not in the graph is found through `catalog`, as for `Ontology.load`.
    """
    triples = rdflib.Graph()
    if isinstance(graph, rdflib.ConjunctiveGraph):
        triples += (quad[:3] for quad in graph.quads((None, None, None, None)))
    else:
        triples += graph
    for _, _, imported in list(triples.triples((None, rdflib.OWL.imports, None))):
        is_named = (imported, rdflib.RDF.type, rdflib.OWL.Ontology) in triples
        if is_named or (None, rdflib.OWL.versionIRI, imported) in triples:
            triples.remove((None, rdflib.OWL.imports, imported))
    if not triples:
        return Ontology()
    ontology = Ontology.parse(
        triples.serialize(format="nt", encoding="utf-8"),
        catalog=catalog,
        skip_missing_imports=skip_missing_imports,
        timeout=timeout,
    )
    ontology.set_prefixes({name: str(iri) for name, iri in graph.namespaces()})
    return ontology


def to_graph(ontology: Ontology) -> rdflib.Graph:
    """The ontology's own document as a graph."""
    return rdflib.Graph().parse(data=ontology.serialize("ttl"), format="turtle")


def inferences(source: rdflib.Graph | Reasoner, *, timeout: float | None = None) -> rdflib.Graph:
    """A new graph with the hierarchies, and every type, equality and property value that follows.

    Query `graph + inferences(graph)` with SPARQL. Only direct links of the hierarchies are stated,
    so follow them with `rdfs:subClassOf+`.
    """
    reasoner = source if isinstance(source, Reasoner) else Reasoner(from_graph(source))
    text = reasoner.inferences(
        "ttl", properties=True, indirect_types=True, assertions=True, timeout=timeout
    )
    return rdflib.Graph().parse(data=text, format="turtle")
