"""The paper that is in the printer, through a real cupsd."""
import pytest
from support import documents
from support.printing import Cups, option
from support.studio import ETCHED, ETCHING, GREEN, PDF, PEARL, PEARLY, iccmatch, printed, set_up_studio

ON_ETCHING = {"MediaType": "Velvet", "InkType": "Mat", "EPIJ_CMat": "3", "cupsPrintQuality": "High"}


def load(studio, paper):
    studio.world.service.call("LoadPaper", "q", paper.partition("=")[2], {})


@pytest.fixture
def studio(root_world):
    root_world.service = root_world.start()
    cups = set_up_studio(Cups(root_world), option("InputSlot", {"Main": "", "Rear": "", "Roll": ""}))
    load(cups, ETCHING)
    return cups


def as_printed_and_foreseen(studio, *options):
    """The colour and the medium, after checking that the dry run says the same."""
    colour, medium, _ = printed(studio, *options)
    words = [f"-o{option}" for option in options]
    recipe = studio.world.json("select", "--printer", "q", *words, private=False)["recipe"]
    assert (recipe["profile"] is None) == (colour == GREEN) and (recipe["profile"] or "") in studio.said()
    return colour, medium


def test_a_job_without_intention_gets_it(studio):
    studio.run("lpadmin", "-p", "q", "-o", PEARL)
    for options in (
        [],
        ["iccmatch-paper=Auto", "MediaType=Plain", "InkType=Photo", "InputSlot=Main"],
        [PEARL],
        ["MediaType=Velvet"],
        ["media-type=auto"],
        ["media-type=stationery"],
    ):
        assert (
            as_printed_and_foreseen(studio, *options) == (ETCHED, "Velvet") and "is loaded" not in studio.said()
        )
    assert printed(studio, document=documents.png())[0] == ETCHED

    # A default that cupsd adds to each job is no intention either.
    studio.run("lpadmin", "-p", "q", "-o", "iccmatch-paper=Auto", "-o", PEARL.replace("=", "-default="))
    assert as_printed_and_foreseen(studio) == (ETCHED, "Velvet")
    load(studio, "")
    assert as_printed_and_foreseen(studio) == (PEARLY, "Luster")


def test_another_medium_or_tray_gets_what_it_got_before(studio):
    for options, outcome in (
        (["MediaType=Glossy"], (GREEN, "Glossy")),
        (["MediaType=Luster"], (PEARLY, "Luster")),
        (["media-type=envelope"], (GREEN, "Plain")),
        (["InputSlot=Rear"], (GREEN, "Plain")),
    ):
        assert as_printed_and_foreseen(studio, *options) == outcome


@pytest.mark.parametrize("option", ["iccmatch-paper=None", "cm-calibration", "iccmatch-profile=none"])
def test_a_job_that_manages_its_colours_gets_only_the_settings(studio, option):
    assert printed(studio, option) == (GREEN, "Velvet", ON_ETCHING)


def test_a_job_with_its_own_profile_gets_that_and_the_settings(studio):
    assert printed(studio, "iccmatch-profile=HFA_EpsSC-P900_PK_FineArtPearl285") == (
        PEARLY,
        "Velvet",
        ON_ETCHING,
    )


def test_an_old_darktable_is_still_not_converted_twice(studio):
    document = PDF + b"% /Producer (darktable 4.2.1)\n"
    assert printed(studio, "cm-calibration=false", document=document)[:2] == (GREEN, "Velvet")
    assert printed(studio, "cm-calibration=false")[:2] == (ETCHED, "Velvet")


def test_a_named_paper_wins_and_says_what_is_loaded(studio):
    assert as_printed_and_foreseen(studio, PEARL) == (PEARLY, "Luster")
    assert "is for Hahnemühle FineArt Pearl 285, but Hahnemühle German Etching 310 is loaded" in studio.said()
    iccmatch(studio, "printer", "enable", "q", "--strict")
    job = studio.submit("q", PDF, PEARL)
    assert (job.state, job.output) == ("held", b"") and "is loaded" in studio.said()
    assert printed(studio, ETCHING)[0] == ETCHED and printed(studio, PEARL, "InputSlot=Roll")[0] == PEARLY


def test_each_tray_serves_its_own_jobs(studio):
    change = {"id": "q/" + PEARL.partition("=")[2], "settings": {"InputSlot": "Rear"}}
    studio.world.service.call("SetPapers", [change], {"force": True})
    load(studio, PEARL)
    assert as_printed_and_foreseen(studio) == (ETCHED, "Velvet")
    assert as_printed_and_foreseen(studio, "InputSlot=Rear") == (PEARLY, "Luster")
    assert as_printed_and_foreseen(studio, "InputSlot=Roll") == (GREEN, "Plain")
    assert printed(studio, PEARL)[2]["InputSlot"] == "Rear" and "is loaded" not in studio.said()


def test_a_change_asks_cups_only_for_the_queues_that_it_touches(studio):
    studio.add("other", studio.original)
    iccmatch(studio, "printer", "enable", "other")
    stale = studio.ppd_of("other").replace(b"Auto (as loaded", b"Auto (as before")
    studio.run("lpadmin", "-p", "other", "-P", studio.world.write("stale.ppd", stale))

    etching = iccmatch(studio, "select", "queue=q", "paper=German Etching").stdout.strip()
    iccmatch(studio, "assign", etching, "paper=Renamed")
    assert b"/Renamed:" in studio.ppd_of("q") and b"as before" in studio.ppd_of("other")
    iccmatch(studio, "import", studio.world.write("table.csv", f"file,paper\n{etching},Imported\n"))
    assert b"/Imported:" in studio.ppd_of("q") and b"as before" in studio.ppd_of("other")


def test_a_refresh_that_remembers_misses_no_change(studio):
    def refreshed():
        env = studio.world.env | {"RUNTIME_DIRECTORY": str(studio.world.root)}
        said = [iccmatch(studio, "printer", "refresh", env=env).stdout for _ in range(2)]
        return said[0], (studio.world.root / "up-to-date").read_text()

    said, state = refreshed()
    load(studio, PEARL)
    assert state and refreshed() == ("", state)

    change = {"id": "q/" + PEARL.partition("=")[2], "name": "Renamed"}
    studio.world.service.call("SetPapers", [change], {})
    assert "up to date again" in refreshed()[0] and b"/Renamed:" in studio.ppd_of("q")

    studio.run("lpadmin", "-p", "q", "-P", studio.world.write("new.ppd", studio.original))
    assert "up to date again" in refreshed()[0] and b"/Renamed:" in studio.ppd_of("q")
