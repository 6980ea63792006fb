import copy
import subprocess

import pytest

import glaux_owl
from glaux_owl import Ontology, Pipeline, Reasoner, Snapshot
from glaux_owl.testing import assert_snapshot


def test_an_ontology_is_built_saved_and_read(tmp_path):
    ontology = Ontology()
    with pytest.raises(ValueError, match="no default prefix"):
        ontology.declare("Class", "Whale")
    ontology.set_prefixes({"": "urn:zoo:"})
    ontology.declare("Class", "Whale", ":Fish", "urn:zoo:Mammal")
    ontology.add("Whale SubClassOf Fish, Mammal")
    before = ontology.copy()
    assert ontology.remove("Whale SubClassOf Fish", "Fish SubClassOf Whale") == 1
    for extension in ["ofn", "owl", "owx", "ttl"]:
        ontology.save(tmp_path / f"zoo.{extension}")
        [axiom] = [it for it in Ontology.load(tmp_path / f"zoo.{extension}") if it.is_logical]
        assert (str(axiom), axiom.kind) == ("Whale SubClassOf Mammal", "SubClassOf")
        assert axiom.functional == "SubClassOf(<urn:zoo:Whale> <urn:zoo:Mammal>)"
        assert axiom in ontology
    assert Reasoner(before).entails("Whale SubClassOf Fish")
    with pytest.raises(ValueError, match="format"):
        ontology.save(tmp_path / "zoo.docx")
    with pytest.raises(OSError):
        ontology.save(tmp_path / "missing/zoo.ofn")


def test_snapshots_and_their_difference(cafe, tmp_path):
    Reasoner(cafe).snapshot().save(tmp_path / "cafe.snapshot")
    old = Snapshot.load(tmp_path / "cafe.snapshot")
    assert not old.diff(Reasoner(cafe).snapshot())
    cafe.remove("Tea SubClassOf Stimulant")
    diff = old.diff(Reasoner(cafe).snapshot())
    assert "MilkTea SubClassOf CaffeinatedDrink" in diff.lost
    assert not diff.gained and list(diff) == [("-", text) for text in diff.lost]
    with pytest.raises(glaux_owl.LoadError):
        Snapshot.parse("Ontology()")


def test_release_steps(cafe, tmp_path):
    pipeline = Pipeline(cafe)
    with pytest.raises(glaux_owl.GateError) as gate:
        pipeline.reason()
    with pytest.raises(glaux_owl.TimeLimitError):
        Pipeline(cafe).reason(timeout=0)
    with pytest.raises(ValueError, match="SubClass"):
        pipeline.reason("Subclasses")
    other = Ontology.parse("Ontology(SubClassOf(<urn:x:A> <urn:x:B>))")
    pipeline.merge(other).reason(known_failures=gate.value.iris, exclude_owl_thing=True)
    pipeline.materialize("has ingredient").relax().reduce().remove_imports()
    pipeline.remove_external("http://example.org/")
    comment = "http://www.w3.org/2000/01/rdf-schema#comment"
    pipeline.annotate({comment: "Brewed today"}, version_iri="urn:cafe:2").save(tmp_path / "a.ofn")
    text = (tmp_path / "a.ofn").read_text()
    for expected in ["SubClassOf(:OatLatte :VeganDrink)", "urn:cafe:2", "Brewed today"]:
        assert expected in text
    assert "SubClassOf(<urn:x:A>" not in text
    assert pipeline.steps[0] == ("merge", 1, 0)
    assert "urn:cafe:2" not in cafe.serialize()


def test_the_pytest_fixture_prints_the_diff(pytester, root):
    text = (root / "ontologies/cafe.omn").read_text()
    pytester.makefile(".omn", cafe=text)
    pytester.makepyfile("def test_it(owl_snapshot): owl_snapshot('cafe.omn', 'cafe.snapshot')")
    pytester.runpytest_subprocess().stdout.fnmatch_lines(["*does not exist yet*"])
    pytester.runpytest_subprocess("--update-owl-snapshots").assert_outcomes(passed=1)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
    pytester.makefile(".omn", cafe=text.replace("FromPlant, Stimulant", "FromPlant"))
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*- MilkTea SubClassOf CaffeinatedDrink*"])


def test_functional_syntax_brings_new_names(cafe):
    before = copy.deepcopy(cafe)
    with pytest.raises(glaux_owl.ExpressionError, match="Espresso"):
        cafe.add("Espresso SubClassOf BlackCoffee")
    cafe.add("SubClassOf(:Espresso :BlackCoffee) SubClassOf(:Lungo :Espresso)")
    assert len(cafe) == len(before) + 2
    assert "Lungo SubClassOf Espresso" in cafe and "Espresso SubClassOf Lungo" not in cafe
    assert Reasoner(cafe).entails("Lungo SubClassOf VeganDrink")
    assert cafe.remove("SubClassOf(:Lungo :Espresso)") == 1


@pytest.mark.parametrize("kind", [Ontology, Reasoner])
def test_a_path_in_the_wrong_place_is_shown_the_way(kind):
    with pytest.raises(TypeError, match=r"Ontology\.load"):
        kind("cafe.omn")


def test_relations_are_compared_on_request(cafe, tmp_path):
    old, path = Reasoner(cafe), tmp_path / "cafe.snapshot"
    assert_snapshot(old, path, relations=True, update=True)
    link = "BedtimeDrink SubClassOf 'has ingredient' some Water"
    cafe.add(link)
    new = Reasoner(cafe)
    assert not old.diff(new)
    assert link in old.diff(new, relations=True).gained
    with pytest.raises(AssertionError, match=link):
        assert_snapshot(new, path)


def test_an_earlier_revision_is_read_from_git(cafe, tmp_path):
    cafe.save(tmp_path / "cafe.ofn")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in ["init"], ["add", "."], [*author, "commit", "-m", "Open the cafe"]:
        subprocess.run(["git", *words], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "cafe.ofn").write_text("Ontology()")
    assert "Tea SubClassOf Stimulant" in Ontology.load(tmp_path / "cafe.ofn", revision="HEAD")
