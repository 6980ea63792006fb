"""Holding an ontology to its snapshot in a test."""

import os

from .errors import LoadError
from .ontology import Ontology, Path
from .reasoner import Reasoner
from .snapshot import Snapshot


def assert_snapshot(
    ontology: Path | Ontology | Reasoner,
    snapshot: Path,
    *,
    relations: bool = False,
    update: bool = False,
) -> None:
    """Fails with the inferences gained and lost, unless the ontology entails what the file says.

    The file is that of `glaux snapshot`. With `update` it is written, and nothing fails. It gets
    `relations` on request, and keeps them once it has them.
    """
    __tracebackhide__ = True
    if not isinstance(ontology, Ontology | Reasoner):
        ontology = Ontology.load(ontology, skip_annotations=True)
    reasoner = ontology if isinstance(ontology, Reasoner) else Reasoner(ontology)
    remedy = "If that is as intended, run pytest with --update-owl-snapshots, or pass update=True."
    try:
        stored = Snapshot.load(snapshot) if os.path.exists(snapshot) else None
    except LoadError:
        if not update:
            raise
        stored = None
    now = reasoner.snapshot(relations=relations or (stored is not None and stored.has_relations))
    if update:
        now.save(snapshot)
    elif stored is None:
        raise AssertionError(f"{snapshot} does not exist yet.\n{remedy}")
    elif now.has_relations and not stored.has_relations:
        raise AssertionError(f"{snapshot} has no relations yet.\n{remedy}")
    elif diff := stored.diff(now):
        raise AssertionError(f"the ontology differs from {snapshot}: {diff}\n{remedy}")
