"""No driver and no print server converts what iccmatch has converted."""
import re

import pytest
from support import documents
from support.icc import facts, profile
from support.printing import Cups, option, ppd

PDF = documents.Pdf().data()


@pytest.fixture
def cups(root_world):
    root_world.start()
    return Cups(root_world)


def iccmatch(cups, *arguments, **options):
    return cups.world.run("--system", *arguments, private=False, **options)


def test_a_driver_applies_no_profile_of_its_own(cups):
    driver = cups.program("driver", 'echo "DEBUG: told $5" >&2; exec cat')
    modes = {"Vendor/Maker's ICC Profile": "", "Vivid/Vivid": "", "Raw/Off (No Colour Adjustment)": ""}
    extra = option("Mode/Colour Handling", modes) + option(
        "Turn/Rotation", {"No": "", "App/Application Managed": ""}
    )
    cups.add("q", ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"', extra=extra))
    iccmatch(cups, "printer", "enable", "q")

    def told(*options):
        cups.print("q", PDF, *options)
        words = re.search("told (.*)", cups.log)[1]
        assert "Turn=" not in words
        return "cm-calibration" in words, [None, *re.findall(r"\bMode=(\w+)", words)][-1]

    assert told() == (False, None)
    path = cups.world.install("linear", profile("linear", facts(printer="SC-P900"), gamma=1))
    assert told() == told("Mode=Vendor") == (True, "Raw")
    assert told("Mode=Vivid") == (True, "Vivid")
    assert told("iccmatch-profile=none") == told("iccmatch-correction=on") == (False, None)
    assert told("iccmatch-profile=none", "iccmatch-correction=off") == (True, "Raw")
    iccmatch(cups, "assign", path, "correction=on")
    assert told() == (False, None) and "printing with" in cups.log
