import gzip
from pathlib import Path

import pytest

from glaux_owl import Ontology, Reasoner

pytest_plugins = ["pytester"]

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def cafe():
    return Ontology.load(ROOT / "ontologies/cafe.omn")


@pytest.fixture
def family():
    return Reasoner(Ontology.load(ROOT / "ontologies/family.ttl"))


@pytest.fixture
def corpus(tmp_path):
    """Gives a real ontology, merged with its imports, as an RDF/XML file."""

    def convert(name):
        merged = ROOT.parent / "shared/corpus" / name / "merged.owx.gz"
        if not merged.exists():
            pytest.skip("the corpus does not lie beside the checkout")
        path = tmp_path / f"{name}.owl"
        Ontology.parse(gzip.decompress(merged.read_bytes())).save(path)
        return path

    return convert
