"""Other people's print dialogs: a paper is chosen there or loaded, and the raster is judged."""
import shutil
import sys

import pytest
from support import raster, samples
from support.desktop import Desktop
from support.printing import Cups, photo_ppd
from support.world import SOURCE

PAPER = "Hahnemühle German Etching 310"
AUTO = "Auto (as loaded, or by the job's settings)"
DRAWING = """<?xml version="1.0"?>
<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" office:version="1.2"
 xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" office:mimetype="application/vnd.oasis.opendocument.text"
 xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0"><office:automatic-styles>
 <style:page-layout style:name="p"><style:page-layout-properties fo:page-width="4in" fo:page-height="6in"
 fo:background-color="#33b34d"/></style:page-layout></office:automatic-styles><office:master-styles>
 <style:master-page style:name="Standard" style:page-layout-name="p"/></office:master-styles>
 <office:body><office:text/></office:body></office:document>"""


@pytest.fixture
def cups(root_world):
    root_world.start()
    cups = Cups(root_world)
    cups.add("q", photo_ppd(size="288 432"))
    cups.run("lpadmin", "-d", "q")
    root_world.run(
        "install", root_world.write("a.zip", samples.download()), "--queue=q", "--yes", private=False
    )
    return cups


def assert_etched(cups, button):
    page = raster.pages(cups.follow("q", button.activate).output)[0]
    assert page.centre == pytest.approx((8, 115, 19), abs=3) and page.header[128:135] == b"Velvet\0"


def test_gtk(cups):
    desktop = Desktop(cups.world)
    cups.world.spawn(sys.executable, SOURCE / "tests/support/gtk_print.py")
    tab = desktop.find("page tab", "Color")
    menu = desktop.find("combo box", AUTO, within=tab)
    menu.select([item.name for item in desktop.all("menu item", within=menu)].index(PAPER))
    desktop.find("combo box", PAPER, within=tab)
    assert_etched(cups, desktop.find("button", "Print", "sensitive"))


def test_gtk_untouched_prints_on_the_loaded_paper(cups):
    cups.world.connect().call("LoadPaper", "q", PAPER, {})
    desktop = Desktop(cups.world)
    cups.world.spawn(sys.executable, SOURCE / "tests/support/gtk_print.py")
    desktop.find("combo box", AUTO, within=desktop.find("page tab", "Color"))
    assert_etched(cups, desktop.find("button", "Print", "sensitive"))

    # The dialog has sent the queue's defaults, which must not count as a choice of plain paper.
    assert "MediaType=Plain" in cups.log and "iccmatch-paper=Auto" in cups.log


@pytest.mark.skipif(not shutil.which("lowriter"), reason="needs libreoffice-writer and libreoffice-gtk3")
def test_libreoffice(cups):
    desktop = Desktop(cups.world)
    cups.world.env["SAL_USE_VCLPLUGIN"] = "gtk3"
    office = ["/usr/lib/libreoffice/program/soffice.bin", "--norestore", "--nologo"]
    # Its first start only sets up the home folder.
    cups.world.spawn(*office, "--headless", "--terminate_after_init").wait()
    cups.world.spawn(*office, cups.world.write("green.fodt", DRAWING))
    desktop.find("frame", "green.fodt...")
    desktop.find("button", "Print").activate()
    dialog = desktop.find("dialog", "Print")
    desktop.click(desktop.find("button", "Properties...", "showing", within=dialog))
    properties = desktop.find("dialog", "Properties of...")
    desktop.find("page tab list", within=properties).select(1)
    for name in ("Paper", PAPER):
        cell = desktop.find("table cell", name, within=properties)
        table = type(cell)(cell.bus, *cell.get("Parent"))
        table.call(
            "org.a11y.atspi.Table",
            "AddRowSelection",
            "i",
            [row.name for row in desktop.all("table cell", within=table)].index(name),
        )
    desktop.find("button", "OK", within=properties).activate()
    cups.world.wait_for(lambda: not desktop.all("dialog", "Properties of..."))
    assert_etched(cups, desktop.find("button", "Print", within=dialog))
