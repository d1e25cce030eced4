import os
from pathlib import Path

import pytest
from support.world import World

NEEDS_ROOT = "needs root, to run as other users and to mount"


@pytest.fixture
def world():
    os.umask(0o022)
    world = World()
    yield world
    world.close()


@pytest.fixture
def root_world(world):
    if os.geteuid() != 0:
        pytest.skip(NEEDS_ROOT)
    world.use_copied_programs()
    return world


@pytest.fixture
def corpus():
    if not os.environ.get("ICCMATCH_CORPUS"):
        pytest.skip("ICCMATCH_CORPUS is not set")
    return Path(os.environ["ICCMATCH_CORPUS"]).resolve()


def pytest_collection_modifyitems(items):
    """The longest tests go first. At the end, one worker would run them while the others idle."""
    items.sort(key=lambda item: item.path.name != "test_window.py")


def pytest_terminal_summary(terminalreporter):
    """Without root, a green run says nothing of printing, and that should not be missed."""
    count = sum(NEEDS_ROOT in str(report.longrepr) for report in terminalreporter.stats.get("skipped", []))
    if count:
        terminalreporter.write_sep(
            "!", f"{count} tests need root and were skipped, among them all that print", yellow=True
        )
