"""A job on a strict queue is one thing, however many files and banners it has."""
import pytest
from support import charts, documents, raster
from support.icc import facts, profile
from support.pictures import from_chart
from support.printing import PWG, Cups, ppd

PDF, PICTURE, TEXT = documents.Pdf().data(), documents.png(), b"Plain words\n"
OLD_DARKTABLE = PDF + b"% /Producer (darktable 4.2.1)\n"
SINGLE_FILE = "*cupsSingleFile: True\n"


@pytest.fixture
def cups(root_world):
    root_world.install("gloss", profile("gloss", facts(printer="SC-P900", finish="gl"), gamma=1))
    root_world.start()
    cups = Cups(root_world)
    cups.use_stock_policy()
    cups.use_backend()
    return cups


def strict_queue(cups, extra="", filters=PWG):
    """Its renderer counts the pages, as on a driverless queue."""
    text = ppd(filters, {"RGB": 19}, extra, size="288 288", media=("Glossy", "Matte"))
    outputs = [cups.add_kept(queue, text) for queue in ("stock", "q")]
    cups.world.run("printer", "enable", "q", "--strict", private=False)
    return outputs


def pages(output):
    return output.read_bytes().count(b"PwgRaster")


def release(cups, job):
    cups.run("lp", "-i", str(job), "-H", "resume")
    return cups.settled(job)


@pytest.mark.parametrize("extra", ["", SINGLE_FILE], ids=["together", "apart"])
@pytest.mark.parametrize(
    "files, options",
    [([PDF], []), ([PDF] * 3, []), ([TEXT, PICTURE, PDF], ["job-sheets=standard,standard"])],
    ids=["one", "three", "banners"],
)
def test_a_held_job_uses_no_paper_and_prints_once_when_released(cups, extra, files, options):
    stock_output, output = strict_queue(cups, extra)
    stock = cups.settled(cups.begin("stock", files, "MediaType=Matte", *options))
    job = cups.begin("q", files, "MediaType=Matte", *options)
    cups.world.wait_for(lambda: "held, because no profile matches" in cups.run("lpstat", "-l", "-o", "q"))
    held = cups.settled(job)
    assert (held["state"], held["job-impressions-completed"], output.read_bytes()) == ("held", 0, b"")
    assert "held, because no profile matches" in held["job-printer-state-message"]

    assert cups.settled(cups.begin("q", [PDF]))["state"] == "completed" and pages(output) == 1
    output.write_bytes(b"")
    released = release(cups, job)
    assert released["state"] == "completed" and pages(output) == pages(stock_output) >= len(files)
    assert released["job-impressions-completed"] == stock["job-impressions-completed"]


@pytest.mark.parametrize("doubtful", ["darktable", "tiff"])
def test_a_later_file_in_doubt_holds_the_whole_job(cups, doubtful):
    _, output = strict_queue(cups, SINGLE_FILE)
    last = OLD_DARKTABLE
    if doubtful == "tiff":
        last = from_chart(cups.world, "16.tif", charts.CMYK, bits=16).read_bytes()[:-9000]
    job = cups.begin("q", [PDF, last], "cm-calibration=false", "job-sheets=standard")
    held = cups.settled(job)
    assert (held["state"], output.read_bytes()) == ("held", b"")
    assert {"darktable": "darktable", "tiff": "the picture cannot be printed"}[doubtful] in held[
        "job-printer-state-message"
    ].lower()


def test_a_job_that_has_begun_prints_to_its_end_and_is_judged_anew_when_restarted(cups):
    world = cups.world
    driver = cups.program("driver", f"cat; until [ -e {world.root}/go ]; do sleep 0.02; done")
    output = cups.add_kept("q", ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"', media=["Glossy"]))
    world.run("printer", "enable", "q", "--strict", private=False)
    job = cups.begin("q", [PDF, PDF])
    world.wait_for(output.read_bytes)
    world.stop(world.daemon)
    world.write("go", "")
    assert cups.settled(job)["state"] == "completed" and output.read_bytes().count(b"3SaR") == 2

    output.write_bytes(b"")
    cups.run("lp", "-i", str(job), "-H", "restart")
    assert (cups.settled(job)["state"], output.read_bytes()) == ("held", b"")


@pytest.mark.parametrize("position", [0, 1])
def test_a_job_with_the_printers_own_raster_is_not_held_in_part(cups, position):
    driver = cups.program("driver", 'cat "${6:--}"')
    stock_output, output = strict_queue(cups, filters=PWG.replace("0 -", f"0 {driver}"))
    cups.settled(cups.begin("stock", [PDF]))
    files = [PDF, PDF]
    files.insert(position, stock_output.read_bytes())
    assert (
        cups.settled(cups.begin("q", files, "MediaType=Matte"))["state"] == "completed" and pages(output) == 3
    )


def test_every_file_of_a_sure_job_gets_the_profile(cups):
    _, output = strict_queue(cups)
    assert cups.settled(cups.begin("q", [PDF, PDF], "fit-to-page"))["state"] == "completed"
    centres = [raster.pages(b"RaS2" + stream)[0].centre for stream in output.read_bytes().split(b"RaS2")[1:]]
    assert centres == [pytest.approx((8, 115, 19), abs=3)] * 2
