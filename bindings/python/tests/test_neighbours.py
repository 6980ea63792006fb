"""rdflib and py-horned-owl."""

import pyhornedowl
import rdflib

from glaux_owl import Ontology, Reasoner
from glaux_owl import horned as glaux_horned
from glaux_owl import rdflib as glaux_rdflib


def test_sparql_runs_over_the_inferences(root):
    graph = rdflib.Graph().parse(root / "ontologies/family.ttl")
    query = """PREFIX : <http://example.org/family#>
        SELECT ?name WHERE { :ada :hasAncestor ?it . ?it a :Woman ; rdfs:label ?name }"""
    assert not list(graph.query(query))
    rows = (graph + glaux_rdflib.inferences(graph)).query(query)
    assert {str(row.name) for row in rows} == {"Margaret", "Peggy"}


def test_a_graph_makes_the_round_trip(cafe):
    again = glaux_rdflib.from_graph(glaux_rdflib.to_graph(cafe))
    assert not Reasoner(cafe).snapshot().diff(Reasoner(again).snapshot())
    assert Reasoner(again).entails(":OatLatte SubClassOf :VeganDrink")
    assert len(Reasoner(glaux_rdflib.from_graph(rdflib.Graph())).classify()) == 2


def test_the_graphs_of_a_dataset_are_each_others_imports():
    dataset = rdflib.Dataset().parse(
        format="trig",
        data="""@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        :one { :one a owl:Ontology ; owl:imports :two . :A a owl:Class ; rdfs:subClassOf :B }
        :two { :two a owl:Ontology . :B a owl:Class ; rdfs:subClassOf :C . :C a owl:Class }""",
    )
    assert Reasoner(glaux_rdflib.from_graph(dataset)).entails("A SubClassOf C")


def test_py_horned_owl_gets_the_inferences(root):
    family = Ontology.load(root / "ontologies/family.ttl")
    theirs = pyhornedowl.open_ontology_from_string(family.serialize("ofn"), "ofn")
    inferred = glaux_horned.inferences(theirs)
    base = "http://example.org/family#"
    assert base + "Mother" in inferred.get_superclasses(base + "Grandmother")
    again = glaux_horned.from_horned(glaux_horned.to_horned(family))
    assert not Reasoner(family).snapshot().diff(Reasoner(again).snapshot())
