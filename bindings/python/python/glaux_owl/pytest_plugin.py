"""The fixture `owl_snapshot`, which pytest finds once this package is installed."""

from collections.abc import Callable
from functools import partial

import pytest

from .testing import assert_snapshot


def pytest_addoption(parser: pytest.Parser) -> None:
    """Adds `--update-owl-snapshots`."""
    parser.addoption(
        "--update-owl-snapshots",
        action="store_true",
        help="write the files of the owl_snapshot fixture instead of comparing with them",
    )


@pytest.fixture
def owl_snapshot(
    request: pytest.FixtureRequest,
) -> Callable[..., None]:
    """`glaux_owl.testing.assert_snapshot`, which updates under `--update-owl-snapshots`."""
    return partial(assert_snapshot, update=request.config.getoption("--update-owl-snapshots"))
