"""The bridge and the import, against the real colord."""
import hashlib
import re
import sqlite3
import subprocess
from pathlib import Path

import pytest
from support import icc
from support.printing import Cups, ppd

COLORD = "org.freedesktop.ColorManager"


class Desktop:
    def __init__(self, world):
        self.world = world
        world.install("gloss", queue="q", finish="gl")
        world.install("matte", queue="q", finish="mt", MAPPING_qualifier="CMYK..")
        self.bus = world.start().bus
        self.start_colord()
        self.cups = Cups(world)
        self.cups.add("q", ppd())

    def start_colord(self):
        self.colord = self.world.start_colord()
        self.world.wait_for(lambda: self.bus.name_has_owner(COLORD))

    def start_bridge(self):
        binds = f"mount --bind {self.world.root}/colord /var/lib/colord"
        return self.world.spawn(
            "unshare", "--mount", "sh", "-c", f"{binds} && exec {self.world.bin}/iccmatch-colord"
        )

    def colormgr(self, *arguments):
        return subprocess.run(
            ["colormgr", *arguments], env=self.world.env, capture_output=True, text=True
        ).stdout

    def offered(self, qualifier):
        """The file name; "" for a profile without a file; None for no profile."""
        text = self.colormgr("device-get-profile-for-qualifier", "cups-q", qualifier)
        name = re.search(r"Filename: +(.*)", text)
        return Path(name[1]).stem if name else "" if "Profile ID" in text else None

    def expect(self, qualifier, name):
        self.world.wait_for(lambda: self.offered(qualifier) == name)


@pytest.fixture
def desktop(root_world):
    return Desktop(root_world)


def test_publishes_and_recovers(desktop):
    world = desktop.world
    desktop.start_bridge()
    desktop.expect("RGB.Matte.150dpi", "matte")
    assert desktop.offered("RGB.Glossy.300dpi") == "gloss"
    assert (
        desktop.offered("RGB.Plain.150dpi")
        == desktop.offered("Gray.Glossy.150dpi")
        == desktop.offered("RGB.Unheard.150dpi")
        == ""
    )

    world.stop(desktop.colord)
    desktop.start_colord()
    desktop.expect("RGB.Matte.150dpi", "matte")
    published = world.log().count("offers in colord")
    world.stop(desktop.cups.process)
    desktop.cups.start()
    world.wait_for(lambda: world.log().count("offers in colord") > published)
    desktop.expect("RGB.Matte.150dpi", "matte")
    world.stop(world.daemon)
    world.install("plain", queue="q", finish="no")
    (world.profiles / "gloss.icc").unlink()
    world.start()
    desktop.expect("RGB.*.150dpi", "plain")
    assert desktop.offered("RGB.Glossy.150dpi") == ""


def test_peoples_choices_are_left_alone_and_can_be_imported(desktop):
    world = desktop.world
    data = icc.profile("own", version=2)
    data = data[:67] + b"\1" + data[68:]
    world.install("own", data)
    world.write("colord/icc/own.icc", data)
    own = "icc-" + hashlib.md5(data).hexdigest()
    world.wait_for(lambda: own in desktop.colormgr("get-profiles"))
    desktop.colormgr("device-add-profile", "cups-q", own)
    desktop.colormgr("profile-set-property", own, "Qualifier", "RGB.Glossy.*")
    bridge = desktop.start_bridge()
    desktop.expect("RGB.Matte.150dpi", "matte")
    assert desktop.offered("RGB.Glossy.150dpi") == "own"

    removed = re.search(
        r"Profile ID: +(.*)", desktop.colormgr("device-get-profile-for-qualifier", "cups-q", "RGB.Matte.150dpi")
    )[1]
    mappings = world.root / "colord/mapping.db"
    path = desktop.bus.call_blocking(
        COLORD, "/org/freedesktop/ColorManager", COLORD, "FindProfileById", "s", (removed,)
    )
    desktop.bus.call_blocking(
        COLORD,
        "/org/freedesktop/ColorManager/devices/cups_q",
        COLORD + ".Device",
        "RemoveProfile",
        "o",
        (path,),
    )
    world.stop(bridge)
    world.wait_for(lambda: "iccmatch-q" not in desktop.colormgr("get-profiles"))
    desktop.start_bridge()
    world.wait_for(lambda: world.log().count("offers in colord") == 2)
    assert desktop.offered("RGB.Matte.150dpi") == "" and desktop.offered("RGB.Glossy.150dpi") == "own"

    with sqlite3.connect(mappings) as database:
        database.execute(
            "INSERT INTO mappings_v2 VALUES (5, 'cups-q', ?), (6, 'cups-q', 'q-RGB..')", ("icc-" + "12" * 16,)
        )
    before = mappings.read_bytes()
    result = world.run("import", "--colord", mappings, private=False)
    assert "q-RGB.." in result.stderr and "12" * 16 in result.stderr and mappings.read_bytes() == before
    assert (
        world.facts("own", private=False)[0] == {"queue": "q"}
        and world.json("show", "own", private=False)["prefer"]
    )
