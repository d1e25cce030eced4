"""Jobs in black and white, on papers that have no grey profile."""
import pytest
from support import documents, raster
from support.icc import profile
from support.printing import PWG, Cups, ppd
from support.studio import ETCHING, GREEN, PDF, iccmatch, outcome, printed, set_up_studio

MONOCHROME = "print-color-mode=monochrome"
# The documents' green has this luminance, and the paper's profile is linear.
LINEAR_GREY = pytest.approx((86, 86, 86), abs=2)


@pytest.fixture
def studio(root_world):
    root_world.service = root_world.start()
    return set_up_studio(Cups(root_world))


@pytest.mark.parametrize("document", [PDF, documents.png()], ids=["pdf", "png"])
@pytest.mark.parametrize("grey", [MONOCHROME, "ColorModel=Gray"])
def test_a_named_paper_gives_neutral_grey_through_its_profile(studio, document, grey):
    colour, medium, told = printed(studio, ETCHING, grey, document=document)
    assert (colour, medium, told["EPIJ_CMat"]) == (LINEAR_GREY, "Velvet", "3") and max(colour) - min(
        colour
    ) <= 1
    recipe = studio.world.json("select", "--printer=q", f"-o{ETCHING}", f"-o{grey}", private=False)["recipe"]
    assert "in neutral grey" in recipe["text"] and "in neutral grey" in studio.said()


def test_on_the_loaded_paper_it_stays_monochrome_and_is_not_held(studio):
    stock = printed(studio, MONOCHROME)[0]
    studio.world.service.call("LoadPaper", "q", ETCHING.partition("=")[2], {})
    iccmatch(studio, "printer", "enable", "q", "--strict")
    colour, medium, told = printed(studio, MONOCHROME)
    assert (colour, medium) == (stock, "Velvet") and "EPIJ_CMat" not in told

    grey = studio.world.install("grey", profile("grey", space="GRAY", gamma=1))
    change = {
        "id": "q/" + ETCHING.partition("=")[2],
        "profiles": ["HFA_EpsSC-P900_MK_GermanEtching310.icc", grey.name],
    }
    studio.world.service.call("SetPapers", [change], {})
    assert printed(studio, MONOCHROME)[0] != stock and f"printing with {grey}" in studio.said()


@pytest.mark.parametrize("document", [PDF, documents.png()], ids=["pdf", "png"])
def test_it_never_comes_out_in_colour_where_the_profile_fails(studio, document):
    stock = printed(studio, MONOCHROME, document=document)[0]
    job = studio.submit("q", document, ETCHING, MONOCHROME, "iccmatch-weight=80")
    assert outcome(studio, job.output)[:2] == (stock, "Velvet") and len(job.accounting) == 1
    assert "cannot give the greys" in studio.said()


def test_a_driverless_printer_makes_its_own_greys(root_world):
    root_world.start()
    cups = Cups(root_world)
    cups.add("q", ppd(PWG, {"RGB": 19, "Gray": 18}))
    root_world.run("assign", root_world.install("rag"), "queue=q", "paper=Rag", private=False)
    root_world.run("printer", "enable", "q", "--strict", private=False)
    assert len(raster.pages(cups.print("q", PDF, "iccmatch-paper=Rag", MONOCHROME))[0].centre) == 1


def test_a_driver_that_makes_greys_of_rgb_counts_as_monochrome(root_world):
    service = root_world.start()
    cups = Cups(root_world)
    cups.add("q", ppd(spaces={"CMYGray": 1, "KGray": 1, "RGB": 1}))
    root_world.install("rag", profile("rag", gamma=1))
    root_world.run("paper", "add", "Rag", "--profile", "rag.icc", "--queue", "q", private=False)
    root_world.run("printer", "enable", "q", "--strict", private=False)
    service.call("LoadPaper", "q", "Rag", {})
    assert cups.pixel("q", PDF, "ColorModel=KGray") == GREEN != cups.pixel("q", PDF, "ColorModel=RGB")
    assert cups.pixel("q", PDF, "ColorModel=KGray", "iccmatch-paper=Rag") == LINEAR_GREY

    root_world.run("paper", "set", "Rag", "ColorModel=KGray", private=False)
    assert cups.pixel("q", PDF, "ColorModel=KGray") == cups.pixel("q", PDF, "ColorModel=RGB") != GREEN
