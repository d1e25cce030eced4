"""A queue with the papers of the sample download, and a driver that notes what it is told."""
import re

import pytest

from . import documents, raster, samples
from .printing import photo_ppd

PDF = documents.Pdf().data()
GREEN = pytest.approx((51, 179, 77), abs=1)
ETCHED, PEARLY = pytest.approx((8, 115, 19), abs=3), pytest.approx((82, 196, 107), abs=3)
ETCHING, PEARL = "iccmatch-paper=HahnemuhleGermanEtching310", "iccmatch-paper=HahnemuhleFineArtPearl285"


def iccmatch(cups, *arguments, **options):
    return cups.world.run(*arguments, private=False, **options)


def recording(cups):
    """A filter line for a driver that notes its options, and starts with a reset as real ones do."""
    cups.world.write("told", "").chmod(0o666)
    driver = cups.world.write(
        "filters/driver", f'#!/bin/sh\nprintf %s "$5" >{cups.world.root}/told\nprintf @\nexec cat\n'
    )
    driver.chmod(0o755)
    return f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"'


def outcome(cups, output):
    """The colour, the header's medium, and the last word on each of the driver's options."""
    told = dict(
        re.findall(
            r"(MediaType|InputSlot|InkType|EPIJ_CMat|cupsPrintQuality)=(\S+)",
            (cups.world.root / "told").read_text(),
        )
    )
    page = raster.pages(output[1:])[0]
    return page.centre, page.header[128:192].rstrip(b"\0").decode(), told


def set_up_studio(cups, extra=""):
    cups.original = photo_ppd(f"{recording(cups)}\n{extra}".strip())
    cups.add("q", cups.original)
    iccmatch(cups, "install", cups.world.write("papers.zip", samples.download()), "--queue", "q", "--yes")
    return cups


def printed(cups, *options, document=PDF):
    return outcome(cups, cups.print("q", document, *options))
