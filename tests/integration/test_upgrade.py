"""What release 2 has set up prints and undoes as it did under that release."""
import json

import pytest
from support import upgrade
from support.upgrade import iccmatch, observe, observe_undoing
from support.world import SOURCE

KEPT = SOURCE / "tests/formats/studio-2"
OBSERVED = json.loads((KEPT / "observed.json").read_text())


@pytest.fixture
def cups(root_world):
    return upgrade.restore(root_world, KEPT)


def test_it_prints_and_undoes_as_before(cups):
    assert observe(cups) == OBSERVED["prints"]
    iccmatch(cups.world, "printer", "refresh")
    assert observe(cups) == OBSERVED["prints"]
    assert observe_undoing(cups.world, cups) == OBSERVED["undoing"]
    assert iccmatch(cups.world, "--json", "uninstall").strip() == "[]"


def test_so_it_does_after_every_paper_has_got_a_record(cups):
    def papers():
        return json.loads(iccmatch(cups.world, "--json", "paper", "list"))

    for paper in papers():
        iccmatch(cups.world, "paper", "set", paper["id"], "intent=relative")
        iccmatch(cups.world, "paper", "set", paper["id"], "intent=")
    assert not any(paper["derived"] for paper in papers())
    assert observe(cups) == OBSERVED["prints"]
    assert observe_undoing(cups.world, cups) == OBSERVED["undoing"]


def test_its_export_restores_the_same_papers(cups):
    before = iccmatch(cups.world, "paper", "list")
    cups.world.stop(cups.world.daemon)
    cups.world.state.rename(cups.world.root / "lost")
    cups.world.start()
    assert iccmatch(cups.world, "paper", "list") != before
    iccmatch(cups.world, "import", KEPT / "export.csv")
    assert iccmatch(cups.world, "paper", "list") == before
