import pickle

import pytest

import glaux_owl
from glaux_owl import Entity, Ontology, Reasoner

CAFE = "http://example.org/cafe#"


def names(entities):
    return {entity.name for entity in entities}


def test_entities_go_by_any_name_and_are_their_iris(cafe):
    classes = Reasoner(cafe).classify()
    for name in ["CowMilk", ":CowMilk", "cow's milk", CAFE + "CowMilk", f"<{CAFE}CowMilk>"]:
        assert names(classes.parents(name)) == {"Milk", "FromAnimal"}
    [milk] = [it for it in classes.children("Milk") if it.label == "cow's milk"]
    assert isinstance(milk, Entity)
    assert (milk, repr(milk)) == (CAFE + "CowMilk", "<cow's milk>")
    assert classes[milk] == classes.parents("CowMilk")
    assert pickle.loads(pickle.dumps(milk)) == milk


def test_a_hierarchy_is_a_mapping(cafe):
    classes = Reasoner(cafe).classify()
    assert len(classes) == len(dict(classes)) == 27
    assert 3 not in classes
    assert "Tea" in classes and "Tee" not in classes and "Tea or Coffee" not in classes
    assert classes.unsatisfiable == [CAFE + "VeganCappuccino"]
    assert classes.is_below("OatLatte", "VeganDrink") and not classes.is_below("Drink", "Blend")
    assert {"Drink", "VeganDrink"} < names(classes.ancestors("Americano"))
    assert names(classes.descendants("VeganDrink")) == {"BlackCoffee", "Americano", "OatLatte"}
    with pytest.raises(KeyError, match="Tea"):
        classes.parents("Tee")


def test_the_lean_reasoner_gives_the_same_answers(root, cafe):
    lean = Reasoner.load(root / "ontologies/cafe.omn")
    assert dict(lean.classify()) == dict(Reasoner(cafe).classify())
    assert lean.entails("OatLatte SubClassOf VeganDrink")
    assert "SubClassOf(:OatLatte :VeganDrink)" in lean.inferences()
    with pytest.raises(ValueError, match="keeps no axioms"):
        lean.explain("OatLatte SubClassOf VeganDrink")


def test_individuals(family):
    people = family.realize()
    assert len(people) == 5
    assert names(people["Margaret"]) == {"Grandmother"}
    assert names(people.same_as("peggy")) == {"Margaret"}
    assert "Person" in names(people.types("Ada"))
    assert ("Ada", "hasAunt", "Cleo") in [tuple(it.name for it in t) for t in family.assertions()]
    assert names(family.instances("hasChild some Man")) == {"Margaret", "Peggy"}
    assert names(family.different_individuals("Ben")) == {"Cleo", "Margaret", "Peggy"}


def test_properties(family):
    assert names(family.classify_object_properties().parents("hasMother")) == {"hasParent"}
    assert len(family.classify_data_properties()) == 2
    assert names(family.inverses("hasChild")) == {"hasParent"}
    assert names(family.ranges("hasMother", direct=True)) == {"Mother"}
    assert "Person" in names(family.domains("hasMother"))
    assert names(family.disjoint_classes("Man", direct=True)) == {"Woman"}


def test_queries_and_entailment(cafe):
    reasoner = Reasoner(cafe, verify=True)
    found = reasoner.query("VeganDrink and 'has ingredient' some Coffee")
    assert names(found.direct_subclasses) == {"BlackCoffee", "OatLatte"}
    assert ("subclass", CAFE + "Americano") in found
    assert names(reasoner.query("oat milk").equivalents) == {"oat milk"}
    assert not reasoner.is_satisfiable("Cappuccino and VeganDrink")
    verdicts = reasoner.entails("Americano SubClassOf VeganDrink, MilkDrink")
    assert not verdicts
    assert [(str(axiom), follows) for axiom, follows in verdicts] == [
        ("Americano SubClassOf VeganDrink", True),
        ("Americano SubClassOf MilkDrink", False),
    ]


def test_relations(cafe):
    found = Reasoner(cafe).relations("has ingredient")
    assert Reasoner(cafe).relations() == found
    assert {b.name for a, _, b in found if a.name == "Nightcap"} == {"Camomile", "Honey", "Water"}


def test_a_repair_mends_its_fault(cafe):
    reasoner = Reasoner(cafe)
    [root] = reasoner.root_causes()
    assert root.entity.name == "VeganCappuccino"
    assert list(reasoner.explain("VeganCappuccino")) == list(root)
    assert all(it.file.endswith("cafe.omn") and it.line for it in root.explanation[0])
    assert cafe.remove(reasoner.repairs(root.entity)[0]) == 1
    assert Reasoner(cafe).classify().unsatisfiable == []
    assert reasoner.classify().unsatisfiable != []


def test_a_justification_is_enough(cafe):
    claim = "OatLatte SubClassOf CaffeinatedDrink"
    reasoner, alone = Reasoner(cafe), Ontology()
    alone.add(reasoner.explain(claim)[0])
    assert Reasoner(alone).entails(claim)
    assert Reasoner(reasoner.module(claim)).entails(claim)
    assert not reasoner.explain("Drink SubClassOf Blend")


def test_a_hint_makes_the_claim_follow(cafe):
    claim = "MilkTea SubClassOf not (hasIngredient some Coffee)"
    reasoner = Reasoner(cafe)
    assert reasoner.why_not("OatLatte SubClassOf VeganDrink") is None
    why_not = reasoner.why_not(claim)
    assert "MilkTea" in why_not.counterexample
    cafe.add(why_not.hints[0])
    assert Reasoner(cafe).entails(claim)


def test_an_inconsistency_is_explained(cafe):
    cafe.declare("Individual", "mine")
    cafe.add("mine Type VeganCappuccino")
    reasoner = Reasoner(cafe)
    assert not reasoner.is_consistent()
    with pytest.raises(glaux_owl.InconsistentError):
        reasoner.classify()
    assert "mine Type VeganCappuccino" in str(reasoner.explain())
    cafe.remove(reasoner.repairs()[0])
    assert Reasoner(cafe).is_consistent()


def test_results_show_as_text_and_as_html(cafe, family):
    reasoner = Reasoner(Ontology.parse(cafe.serialize().replace("oat milk", "<oat> milk")))
    assert "VeganCappuccino" in reasoner.page()
    results = {
        "<oat> milk": [
            reasoner.classify(),
            reasoner.query("Milk"),
            reasoner.entails("OatMilk SubClassOf Milk"),
            reasoner.explain("OatMilk SubClassOf Ingredient"),
            reasoner.why_not("Milk SubClassOf OatMilk"),
        ],
        "Margaret": [family.realize(), family.assertions()],
    }
    for name, shown in results.items():
        for result in shown:
            assert name in repr(result)
            assert name.replace("<", "&lt;").replace(">", "&gt;") in result._repr_html_()
