"""The bridge and the import, against the real colord."""
import hashlib
import re
import sqlite3
import subprocess
import sys
from pathlib import Path

import dbus
import pytest
from support import documents, icc, papers, samples
from support.desktop import Desktop as Screen
from support.printing import Cups, photo_ppd, ppd
from support.studio import ETCHED, GREEN
from support.world import NOBODY, SOURCE, as_user

COLORD = "org.freedesktop.ColorManager"
ROOT = "/org/freedesktop/ColorManager"
PDF = documents.Pdf().data()
ETCHING = "Hahnemühle German Etching 310"
NONE_FOR_PLAIN = "Set by iccmatch for each paper (none for Plain Paper)"


class Desktop:
    def __init__(self, world):
        self.world = world
        world.install("gloss", icc.profile("gloss", icc.facts(printer="SC-P900", finish="gl"), gamma=1.0))
        world.install("matte", queue="q", finish="mt", MAPPING_qualifier="CMYK..")
        self.bus = world.start().bus
        self.start_colord()
        self.cups = Cups(world)
        self.add("q", ppd())

    def add(self, queue, text):
        self.cups.add(queue, text)
        self.world.run("printer", "enable", queue, private=False)

    def start_colord(self):
        self.colord = self.world.start_colord()
        self.world.wait_for(lambda: self.bus.name_has_owner(COLORD))

    def call(self, path, interface, method, signature, *arguments):
        return self.bus.call_blocking(COLORD, path, COLORD + interface, method, signature, arguments)

    def find(self, kind, name):
        try:
            return self.call(ROOT, "", f"Find{kind}ById", "s", name)
        except dbus.DBusException as error:
            assert "NotFound" in error.get_dbus_name()
            return None

    def add_own(self, name, data, relation, qualifier):
        """Puts a profile on the device, as a person (hard) or another program (soft) does."""
        properties = {"Filename": str(self.world.write(f"elsewhere/{name}.icc", data))}
        profile = self.call(ROOT, "", "CreateProfile", "ssa{ss}", name, "temp", properties)
        self.call(profile, ".Profile", "SetProperty", "ss", "Qualifier", qualifier)
        self.call(
            self.world.wait_for(lambda: self.find("Device", "cups-q")),
            ".Device",
            "AddProfile",
            "so",
            relation,
            profile,
        )

    def start_bridge(self):
        binds = f"mount --bind {self.world.root}/colord /var/lib/colord"
        return self.world.spawn(
            "unshare", "--mount", "sh", "-c", f"{binds} && exec {self.world.bin}/iccmatch-colord"
        )

    def offer(self, qualifier, queue="q"):
        """The properties of the profile that colord gives a dialog, or None."""
        try:
            device = self.call(ROOT, "", "FindDeviceById", "s", f"cups-{queue}")
            profile = self.call(device, ".Device", "GetProfileForQualifiers", "as", [qualifier])
            return self.bus.call_blocking(
                COLORD, profile, "org.freedesktop.DBus.Properties", "GetAll", "s", (COLORD + ".Profile",)
            )
        except dbus.DBusException as error:
            # The device or the profile may go between two calls.
            assert re.search("NotFound|NothingMatched|Unknown(Method|Object)", error.get_dbus_name())
            return None

    def offered(self, qualifier, queue="q"):
        """The file name; "" for a profile without a file; None for no profile."""
        offer = self.offer(qualifier, queue)
        return offer and Path(offer["Filename"]).stem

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
    command = ["colormgr", "device-get-profile-for-qualifier", "cups-q", "RGB.Glossy.300dpi"]
    assert b"gloss.icc" in subprocess.check_output(command, env=world.env)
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


def test_what_a_colour_panel_shows(desktop):
    world = desktop.world
    desktop.cups.add("studio", photo_ppd())
    download = world.write("a.zip", samples.download())
    world.run("install", download, "--queue=studio", "--yes", "--set=Pearl:paper=Pearl <R&D>", private=False)
    desktop.start_bridge()

    def rows():
        """As another user sees them, the ticked one first."""
        words = ["colormgr", "find-device", "cups-studio"]
        listed = subprocess.run(words, env=world.env, capture_output=True, text=True).stdout
        found = []
        for name in re.findall(r"(?m)^Profile \d+: +(.*)", listed):
            words = ["colormgr", "find-profile", name]
            shown = subprocess.run(
                words, env=world.env, capture_output=True, text=True, **as_user(NOBODY)
            ).stdout
            found.append(re.search(r"(?m)^Title: +(.*)|\Z", shown)[1] or name)
        return found

    world.wait_for(lambda: "studio: 5 offers" in world.log())
    assert rows() == [
        NONE_FOR_PLAIN,
        "Pearl ‹R＆D›, for Premium Luster Photo Paper",
        "gloss, for Premium Glossy Photo Paper",
        "Hahnemühle German Etching 310, from the Paper menu",
        "Set by iccmatch for each paper (none for other media)",
    ]
    assert desktop.offered("RGB.*.150dpi", "studio") == ""
    converted = desktop.cups.pixel("studio", PDF, "MediaType=Luster")
    desktop.call(desktop.find("Device", "cups-studio"), ".Device", "SetEnabled", "b", False)
    assert (
        desktop.cups.pixel("studio", PDF, "MediaType=Luster") == desktop.cups.pixel("studio", PDF) != converted
    )
    assert "switched off" in desktop.cups.said()


def add_studio(desktop):
    """The default queue, with the papers of the sample download, and the bridge."""
    world = desktop.world
    desktop.cups.add("studio", photo_ppd())
    desktop.cups.run("lpadmin", "-d", "studio")
    world.run("install", world.write("a.zip", samples.download()), "--queue=studio", "--yes", private=False)
    desktop.start_bridge()
    world.wait_for(lambda: "studio: 5 offers" in world.log())


def test_gtk_says_that_iccmatch_sets_the_profile(desktop):
    add_studio(desktop)
    placeholder = desktop.offer("RGB.*.150dpi", "studio")
    assert (placeholder["Filename"], placeholder["Warnings"]) == ("", []) and placeholder["Created"] > 0

    screen = Screen(desktop.world)
    desktop.world.spawn(sys.executable, SOURCE / "tests/support/gtk_print.py")
    tab = screen.find("page tab", "Color")
    menu = screen.find("combo box", "Auto...", within=tab)
    menu.select([item.name for item in screen.all("menu item", within=menu)].index(ETCHING))
    screen.find("combo box", ETCHING, within=tab)
    assert screen.find("label", NONE_FOR_PLAIN, within=tab)


def test_a_placeholder_names_no_medium_where_the_driver_has_none(desktop):
    desktop.add("booth", ppd().replace("MediaType", "Laminate"))
    papers.add(desktop.world.connect(), "Postcard", file="gloss", queue="booth")
    desktop.start_bridge()
    desktop.world.wait_for(lambda: "booth: " in desktop.world.log())
    assert desktop.offer("Gray.*.150dpi", "booth")["Title"] == "Set by iccmatch for each paper"


def test_the_loaded_papers_profile_is_the_default(desktop):
    cups, world = desktop.cups, desktop.world
    etching, pearl = "HFA_EpsSC-P900_MK_GermanEtching310", "HFA_EpsSC-P900_PK_FineArtPearl285"
    add_studio(desktop)

    def load(paper):
        published = world.log().count("studio: ")
        world.connect().call("LoadPaper", "studio", paper, {})
        world.wait_for(lambda: world.log().count("studio: ") > published)

    def by_medium():
        media = ("Plain", "Velvet", "Luster", "Matte")
        return [desktop.offered(f"RGB.{medium}.150dpi", "studio") for medium in media]

    load(ETCHING)
    assert by_medium() == [etching, etching, pearl, ""]
    assert desktop.offer("RGB.*.150dpi", "studio")["Title"] == f"{ETCHING}, while it is loaded"
    assert desktop.offer("*", "studio")["Qualifier"] == "RGB.Plain.*"
    assert desktop.offered("Gray.Plain.150dpi", "studio") == ""

    # The offer is not applied on top of the filter's conversion, nor to a job that wants none.
    assert cups.pixel("studio", PDF) == ETCHED
    assert cups.pixel("studio", PDF, "iccmatch-paper=None") == GREEN
    assert cups.pixel("studio", PDF, "MediaType=Matte") == GREEN

    load("Hahnemühle FineArt Pearl 285")
    assert by_medium() == [pearl, "", pearl, ""]
    load("")
    assert by_medium() == ["", "", pearl, ""]
    assert desktop.offer("RGB.*.150dpi", "studio")["Title"] == NONE_FOR_PLAIN


def test_a_placeholder_that_reaches_the_renderer_changes_no_print(desktop):
    cups = desktop.cups
    plain = cups.pixel("q", PDF)
    desktop.start_bridge()
    desktop.world.wait_for(lambda: "q: 4 offers" in desktop.world.log())

    # Only a person's choice makes the filter let the renderer ask colord.
    placeholder = desktop.find("Profile", desktop.offer("RGB.Plain.150dpi")["ProfileId"])
    desktop.call(desktop.find("Device", "cups-q"), ".Device", "AddProfile", "so", "hard", placeholder)
    assert cups.pixel("q", PDF) == plain and "iccmatch__no_profile_for_Plain" in cups.log


def test_the_bridge_changes_no_print(desktop):
    cups, world = desktop.cups, desktop.world
    glossy = ppd().replace("*DefaultMediaType: Plain", "*DefaultMediaType: Glossy")
    vendors = world.write("vendor.icc", icc.profile("vendor", gamma=3.0))
    cups.add("untouched", glossy)
    desktop.add("disabled", glossy)
    desktop.add("profiled", glossy + f'*cupsICCProfile RGB.Glossy.150dpi/Vendor: "{vendors}"\n')
    desktop.add("z", glossy)
    queues, options = ("untouched", "disabled", "profiled", "z"), ("MediaType=Plain", "ColorModel=Gray")

    def prints():
        return {
            (queue, option): cups.pixel(queue, PDF, option)
            for queue in queues[:2] + ("z",)
            for option in options
        } | {"own": cups.pixel("profiled", PDF, "MediaType=Plain")}

    world.run("printer", "disable", "disabled", private=False)
    before = prints()
    assert before["own"] != before["untouched", "MediaType=Plain"] == before["z", "MediaType=Plain"]
    world.run("printer", "enable", "disabled", private=False)
    desktop.start_bridge()
    world.wait_for(lambda: desktop.offered("RGB.Glossy.150dpi", "z") == "gloss")
    world.run("printer", "disable", "disabled", private=False)
    assert prints() == before


@pytest.mark.parametrize("relation", ["hard", "soft"])
def test_another_profile_in_colord_still_prints(desktop, relation):
    plain = desktop.cups.pixel("q", PDF)
    desktop.start_bridge()
    desktop.expect("RGB.Matte.150dpi", "matte")
    desktop.add_own("own", icc.profile("own", gamma=3.0), relation, "RGB.Plain.*")
    desktop.expect("RGB.Matte.150dpi", "matte" if relation == "hard" else None)
    assert desktop.cups.pixel("q", PDF) != plain and "own.icc" in desktop.cups.log


def test_peoples_choices_are_left_alone_and_can_be_imported(desktop):
    world = desktop.world
    data = icc.profile("own", version=2)
    data = data[:67] + b"\1" + data[68:]
    world.install("own", data)
    own = "icc-" + hashlib.md5(data).hexdigest()
    desktop.add_own(own, data, "hard", "RGB.Glossy.*")
    bridge = desktop.start_bridge()
    desktop.expect("RGB.Matte.150dpi", "matte")
    assert desktop.offered("RGB.Glossy.150dpi") == own

    removed = desktop.offer("RGB.Matte.150dpi")["ProfileId"]
    mappings = world.root / "colord/mapping.db"
    desktop.call(
        desktop.find("Device", "cups-q"), ".Device", "RemoveProfile", "o", desktop.find("Profile", removed)
    )
    world.stop(bridge)
    world.wait_for(
        lambda: not [path for path in desktop.call(ROOT, "", "GetProfiles", "") if "iccmatch" in path]
    )
    desktop.start_bridge()
    world.wait_for(lambda: world.log().count("offers in colord") == 2)
    assert desktop.offered("RGB.Matte.150dpi") == "" and desktop.offered("RGB.Glossy.150dpi") == own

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
