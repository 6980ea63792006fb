"""Reasoning on an ontology of py-horned-owl. It needs the extra `horned`.

Ontologies cross as text, since that library's plug-ins rest on Rust's unstable ABI.
"""

import pyhornedowl

from .ontology import Ontology, Path
from .reasoner import Reasoner


def from_horned(
    ontology: pyhornedowl.PyIndexedOntology,
    *,
    catalog: Path | None = None,
    skip_missing_imports: bool = False,
    timeout: float | None = None,
) -> Ontology:
    """The same ontology for glaux. Its imports are found through `catalog`."""
    # Its OWL/XML writer gives a name with the default prefix as a relative IRI.
    return Ontology.parse(
        ontology.save_to_string("ofn"),
        catalog=catalog,
        skip_missing_imports=skip_missing_imports,
        timeout=timeout,
    )


def to_horned(ontology: Ontology) -> pyhornedowl.PyIndexedOntology:
    """The ontology's own document for py-horned-owl."""
    return pyhornedowl.open_ontology_from_string(ontology.serialize("owx"), "owx")


def inferences(
    source: pyhornedowl.PyIndexedOntology | Reasoner, *, timeout: float | None = None
) -> pyhornedowl.PyIndexedOntology:
    """A new ontology with the hierarchies, and the direct types, equalities and property values."""
    reasoner = source if isinstance(source, Reasoner) else Reasoner(from_horned(source))
    text = reasoner.inferences("owx", properties=True, assertions=True, timeout=timeout)
    return pyhornedowl.open_ontology_from_string(text, "owx")
