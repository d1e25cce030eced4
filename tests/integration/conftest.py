import os
from pathlib import Path

import pytest
from support.world import World


@pytest.fixture
def world():
    os.umask(0o022)
    world = World()
    yield world
    world.close()


@pytest.fixture
def root_world(world):
    if os.geteuid() != 0:
        pytest.skip("needs root, to run as other users and to mount")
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
