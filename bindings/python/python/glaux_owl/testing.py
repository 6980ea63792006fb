"""Holding an ontology to its snapshot in a test."""

import os

from .ontology import Ontology, Path
from .reasoner import Reasoner
from .snapshot import Snapshot


def assert_snapshot(
    ontology: Path | Ontology | Reasoner, snapshot: Path, *, update: bool = False
) -> None:
    """Fails with the inferences gained and lost, unless the ontology entails what the file says.

    The file is that of `glaux snapshot`. With `update` it is written, and nothing fails.
    """
    __tracebackhide__ = True
    if not isinstance(ontology, Ontology | Reasoner):
        ontology = Ontology.load(ontology, skip_annotations=True)
    now = (ontology if isinstance(ontology, Reasoner) else Reasoner(ontology)).snapshot()
    remedy = "If that is as intended, run pytest with --update-owl-snapshots, or pass update=True."
    if update:
        now.save(snapshot)
    elif not os.path.exists(snapshot):
        raise AssertionError(f"{snapshot} does not exist yet.\n{remedy}")
    elif diff := Snapshot.load(snapshot).diff(now):
        raise AssertionError(f"the ontology differs from {snapshot}: {diff}\n{remedy}")
