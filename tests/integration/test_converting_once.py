"""No driver and no print server converts what iccmatch has converted."""
import re

import pytest
from support import documents, raster
from support.icc import facts, profile
from support.printing import APPLE, PWG, Cups, option, ppd

PDF = documents.Pdf().data()
ONCE = pytest.approx((8, 115, 19), abs=3)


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


@pytest.mark.parametrize("filters", [PWG, APPLE], ids=["pwg", "apple"])
def test_a_client_and_its_print_server_convert_once(cups, filters):
    """Both queues are on one cupsd, and the job goes from one to the other through CUPS's own backend."""
    address = cups.listen_on_loopback()
    cups.use_backend()
    driver = cups.program("driver", 'echo "DEBUG: told $5" >&2; exec cat')
    extra = option("EPIJ_CMat/Color Settings", {"0/Automatic": "", "3/Off": ""})
    output = cups.add_kept("server", ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"', extra=extra))
    cups.add("client", ppd(filters, {"RGB": 19}))
    cups.run("lpadmin", "-p", "client", "-v", f"ipp://{address}/printers/server?waitjob=false")
    iccmatch(cups, "printer", "enable", "client")
    iccmatch(cups, "printer", "enable", "server", "--strict")
    path = cups.world.install("linear", profile("linear", gamma=1))

    for queues in (["client", "server"], ["client"], ["server"]):
        iccmatch(cups, "assign", path, "correction=off", *(f"queue={queue}" for queue in queues))
        output.write_bytes(b"")
        start = (cups.root / "error_log").stat().st_size
        job = cups.begin("client", [PDF])
        assert [cups.settled(number)["state"] for number in (job, job + 1)] == ["completed"] * 2
        log = (cups.root / "error_log").read_text(errors="replace")[start:]
        assert (
            raster.pages(output.read_bytes())[0].centre == ONCE
            and len(re.findall("(?m)^N .*printing with", log)) == 1
        )
        assert ("EPIJ_CMat=3" in re.search("told (.*)", log)[1]) == ("server" in queues)


def test_a_print_server_that_takes_pdf_is_not_sent_raster(cups):
    """It would apply the job's page ranges again. Nothing is sent to the address."""
    takes_pdf = ppd(APPLE + '\n*cupsFilter2: "application/vnd.cups-pdf application/pdf 10 -"', {"RGB": 19})
    cups.add("q", takes_pdf)
    iccmatch(cups, "printer", "enable", "q", "--raster")
    assert len(raster.pages(cups.submit("q", PDF, copies=3).output)) == 3

    cups.run("lpadmin", "-p", "q", "-v", "ipp://localhost/printers/server")
    assert "install the papers on that server" in iccmatch(cups, "printer", "refresh").stderr
    assert "a CUPS server" in iccmatch(cups, "printer", "enable", "q", "--raster", status=2).stderr
    assert cups.ppd_of("q").decode() == takes_pdf
