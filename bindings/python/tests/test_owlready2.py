"""Our `sync_reasoner` beside owlready2's own, each on a world of its own."""

import subprocess
from importlib import metadata

import owlready2 as owl
import pytest

import glaux_owl
from glaux_owl.owlready2 import from_owlready2, sync_reasoner, sync_reasoner_pellet


def java_version():
    try:
        words = subprocess.run([owl.JAVA_EXE, "--version"], capture_output=True, text=True).stdout
    except FileNotFoundError:
        return 0
    return int(words.split()[1].split(".")[0]) if words else 8


needs_hermit = pytest.mark.skipif(not java_version(), reason="HermiT needs Java")
needs_pellet = pytest.mark.skipif(
    java_version() < (11 if metadata.version("owlready2") == "0.49" else 25),
    reason="the Pellet of owlready2 0.50 and later needs Java 25",
)


def contents(world):
    """What the Python objects say."""

    def named(entities):
        iris = {it.iri for it in entities if isinstance(it, owl.EntityClass)}
        return iris - {owl.Thing.iri, owl.ObjectProperty.iri}

    found = {}
    for entity in [*world.classes(), *world.properties()]:
        equivalents = named(entity.equivalent_to.indirect())
        if owl.Nothing.iri in equivalents:
            found["unsatisfiable", entity.iri] = {True}
        else:
            found["equivalents", entity.iri] = equivalents
            found["parents", entity.iri] = named(entity.is_a)
    for entity in world.properties():
        pairs = entity.get_relations()
        found["values", entity.iri] = {(a.iri, getattr(b, "iri", b)) for a, b in pairs}
    for entity in world.individuals():
        if isinstance(entity, owl.Thing):
            found["types", entity.iri] = named(entity.is_a)
    return found


def differences(build, ours, theirs):
    worlds = []
    for reason in ours, theirs:
        world = owl.World()
        build(world)
        loaded = [*world.classes(), *world.properties(), *world.individuals()]
        reason(world)
        worlds.append(contents(world))
        assert loaded
    mine, other = worlds
    return {
        key: (mine.get(key), other.get(key))
        for key in mine | other
        if mine.get(key) != other.get(key)
    }


@needs_hermit
@pytest.mark.parametrize("name", ["pizza", "wine", "owl2-primer"])
def test_the_world_is_as_after_hermit(name, corpus):
    path = corpus(name)
    found = differences(
        lambda world: world.get_ontology(path.as_uri()).load(),
        lambda world: sync_reasoner(world, True, 0, False, True),
        lambda world: owl.sync_reasoner(world, True, 0, False, True),
    )
    if name == "owl2-primer":
        # The class Father is also an individual, whose type owlready2 takes for a superclass.
        families = "http://example.com/owl/families/"
        ours, theirs = found.pop(("parents", families + "Father"))
        assert theirs == ours | {families + "SocialRole"}
        # HermiT reparents Adult or its equivalent, as it picks. The other keeps its stated parent.
        grownup = ("parents", "http://example.org/otherOntologies/families/Grownup")
        if grownup in found:
            ours, theirs = found.pop(grownup)
            assert (ours, theirs) == ({families + "Human"}, ours | {families + "Person"})
        # HermiT gives some individuals a type that is not direct.
        for key in [key for key in found if key[0] == "types"]:
            ours, theirs = found.pop(key)
            assert theirs == ours | {families + "Person"}
    assert found == {}


def rules(*texts):
    for text in texts:
        owl.Imp().set_as_rule(text)


def prices(world):
    with world.get_ontology("http://example.org/drugs#"):

        class Drug(owl.Thing): ...

        class Cheap(Drug): ...

        class tablets(Drug >> int, owl.FunctionalProperty): ...

        class price(Drug >> float, owl.FunctionalProperty): ...

        class each(Drug >> float, owl.FunctionalProperty): ...

        rules(
            "Drug(?d), price(?d, ?p), tablets(?d, ?n), divide(?r, ?p, ?n) -> each(?d, ?r)",
            "each(?d, ?r), lessThan(?r, 1.0) -> Cheap(?d)",
        )
        Drug("aspirin", tablets=10, price=2.5)
        Drug("rare", tablets=2, price=25.0)


def greetings(world):
    with world.get_ontology("http://example.org/names#"):

        class Person(owl.Thing): ...

        class Scot(Person): ...

        class given(Person >> str): ...

        class surname(Person >> str): ...

        class full(Person >> str): ...

        class letters(Person >> int): ...

        rules(
            'given(?p, ?a), surname(?p, ?b), stringConcat(?n, ?a, " ", ?b) -> full(?p, ?n)',
            'surname(?p, ?b), startsWith(?b, "Mac") -> Scot(?p)',
            "surname(?p, ?b), stringLength(?n, ?b) -> letters(?p, ?n)",
        )
        Person("ann", given=["Ann"], surname=["MacLeod"])
        Person("bo", given=["Bo"], surname=["Berg"])


def ages(world):
    with world.get_ontology("http://example.org/ages#"):

        class Person(owl.Thing): ...

        class age(Person >> int, owl.FunctionalProperty): ...

        class next_age(Person >> int): ...

        class older(Person >> Person): ...

        class younger(Person >> Person):
            inverse_property = older

        class Senior(Person):
            equivalent_to = (Person & older.some(Person),)

        rules(
            "age(?p, ?a), age(?q, ?b), greaterThan(?a, ?b) -> older(?p, ?q)",
            "age(?p, ?a), add(?n, ?a, 1) -> next_age(?p, ?n)",
        )
        for name, years in [("ann", 70), ("bo", 40), ("cy", 10)]:
            Person(name, age=years)


@needs_pellet
@pytest.mark.parametrize("build", [prices, greetings, ages])
def test_the_world_is_as_after_pellet(build):
    found = differences(
        build,
        lambda world: sync_reasoner_pellet(world, True, True, 0),
        lambda world: owl.sync_reasoner_pellet(world, True, True, 0),
    )
    assert found == {}


def test_loaded_objects_change_and_tiny_floats_are_read():
    world = owl.World()
    prices(world)
    drugs = world.get_ontology("http://example.org/drugs#")
    aspirin, dust = drugs.aspirin, drugs.Drug("dust", tablets=1, price=0.00001)
    assert aspirin.each is None
    sync_reasoner(world, debug=0, infer_data_property_values=True)
    assert (aspirin.each, aspirin.is_a, dust.each) == (0.25, [drugs.Cheap], 0.00001)
    assert glaux_owl.Reasoner(from_owlready2(world)).explain("aspirin Type Cheap")


@pytest.mark.parametrize("place", ["argument", "block", "default"])
def test_inferences_go_where_owlready2_puts_them(place):
    world = owl.World()
    prices(world)
    drugs, other = (world.get_ontology(f"http://example.org/{it}#") for it in ["drugs", "other"])
    if place == "block":
        with other:
            sync_reasoner(world, debug=0)
    else:
        sync_reasoner(other if place == "argument" else world, debug=0)
    target = world.get_ontology("http://inferrences/") if place == "default" else other
    assert target._has_obj_triple_spo(drugs.aspirin.storid, owl.rdf_type, drugs.Cheap.storid)


def test_only_a_list_narrows_the_input_and_an_inconsistency_is_owlready2s_error():
    world = owl.World()
    prices(world)
    drugs, other = (world.get_ontology(f"http://example.org/{it}#") for it in ["drugs", "other"])
    with other:
        drugs.Cheap.is_a.append(owl.Nothing)
    sync_reasoner([drugs], debug=0)
    with pytest.raises(owl.OwlReadyInconsistentOntologyError, match="Cheap SubClassOf"):
        sync_reasoner(drugs, debug=2)
