"""iccmatch paper, with a real cupsd."""
import json

import pytest
from support.icc import profile
from support.printing import Cups, option, photo_ppd, ppd
from support.studio import ETCHED, GREEN, PEARLY, iccmatch, printed, set_up_studio

ETCHING, PEARL = "Hahnemühle German Etching 310", "Hahnemühle FineArt Pearl 285"


@pytest.fixture
def studio(root_world):
    root_world.service = root_world.start()
    trays = option("InputSlot", {"Main": "", "Rear": "", "Roll": ""})
    return set_up_studio(Cups(root_world), trays)


def paper(studio, *arguments):
    return json.loads(iccmatch(studio, "--json", "paper", *arguments).stdout)


def listed(studio):
    return {one["label"]: one for one in paper(studio, "list")}


def path_of(studio, name):
    return listed(studio)[name]["profiles"][0]["path"]


def test_load_and_unload(studio):
    assert printed(studio)[:2] == (GREEN, "Plain")
    assert iccmatch(studio, "paper", "load", ETCHING, "--queue", "Q").stdout == f"Loaded in q: {ETCHING}\n"
    assert printed(studio)[:2] == (ETCHED, "Velvet")
    assert [one["name"] for one in paper(studio, "load", "hahnemuhle fineart pearl 285")] == [PEARL]
    assert printed(studio)[:2] == (PEARLY, "Luster")
    assert "loaded" in next(
        line for line in iccmatch(studio, "paper", "list").stdout.splitlines() if PEARL in line
    )

    paper(studio, "set", ETCHING, "InputSlot=roll")
    assert iccmatch(studio, "paper", "load", ETCHING).stdout.endswith(f"{PEARL}, {ETCHING} (in Roll)\n")
    assert [one["name"] for one in paper(studio, "unload", PEARL)] == [ETCHING]
    assert paper(studio, "unload", "--queue", "q") == []
    assert printed(studio)[:2] == (GREEN, "Plain")


def test_a_second_paper_on_a_profile_leads_its_own_life(studio):
    before = listed(studio)
    name = 'Heavy "Rag" <b>/50%: \\ é'
    words = ["medium=archival matte paper", "ink=pk", "quality=Normal"]
    added = paper(studio, "add", name, "--queue", "q", "--profile", path_of(studio, ETCHING), *words)
    assert added["name"] == name and added["keyword"] in studio.choices("q", "iccmatch-paper")
    choice = f"iccmatch-paper={added['keyword']}"
    told = {"MediaType": "Matte", "InkType": "Photo", "EPIJ_CMat": "3", "cupsPrintQuality": "Normal"}
    assert printed(studio, choice) == (ETCHED, "Matte", told)

    changed = paper(studio, "set", name, "name=Light", f"profile={path_of(studio, PEARL)}", "quality=")
    assert changed["id"] == added["id"] and set(changed["settings"]) == {"media-type", "ink", "correction"}
    assert printed(studio, choice)[:2] == (PEARLY, "Matte") and b"/Light:" in studio.ppd_of("q")

    paper(studio, "remove", "Light")
    assert listed(studio) == before and added["keyword"] not in studio.choices("q", "iccmatch-paper")


def test_namesakes(studio):
    def add(file, *settings):
        return paper(studio, "add", "Rag", "--queue", "q", "--profile", file, *settings)

    first = add(path_of(studio, ETCHING), "medium=Matte")
    assert add(path_of(studio, PEARL), "medium=Matte")["id"] == first["id"]
    grey = studio.world.install("grey", profile("grey", space="GRAY"))
    assert [one["colorspace"] for one in add(grey, "medium=Matte")["profiles"]] == ["RGB", "GRAY"]
    assert printed(studio, "iccmatch-paper=Rag")[0] == PEARLY

    assert add(path_of(studio, ETCHING), "medium=Velvet")["id"] != first["id"]
    refusal = iccmatch(studio, "paper", "load", "Rag", "--queue", "q", status=2).stderr
    assert "'Rag (MK)' or 'Rag (PK)'" in refusal
    assert paper(studio, "load", "Rag (PK)")[0]["id"] == first["id"]


def test_a_lab_has_papers_without_a_queue(world):
    file = world.install("lab", profile("lab"))
    added = world.json("paper", "add", "Lab Lustre", "--profile", file, "intent=perceptual")
    assert added["queue"] is None and world.json("paper", "list") == [added]
    assert world.run("select", "paper=Lab Lustre").stdout == f"{file}\n"
    assert "no queue" in world.error("paper", "load", "Lab Lustre")


def test_what_is_refused_changes_nothing(studio):
    before, file = listed(studio), path_of(studio, PEARL)
    for words, cause in (
        (["load", "German Etching", "--queue", "q"], f"did you mean '{ETCHING}'?"),
        (["remove", PEARL.replace("Pearl", "Perl")], f"did you mean '{PEARL}'?"),
        (["load", PEARL, "--queue", "qq"], "no queue 'qq' (did you mean 'q'?)"),
        (["lode", PEARL], "did you mean 'load'?"),
        (["load", "German", "Etching"], "quote a name"),
        (["set", PEARL], "needs name=NEW"),
        (["set", PEARL, "name=New", "medium=Glosy"], "did you mean 'Glossy'?"),
        (["set", PEARL, "medium=Photo"], "'Premium Glossy Photo Paper' (Glossy) or 'Premium Luster"),
        (["set", PEARL, "InputSlt=Rear"], "no setting 'InputSlt' (did you mean 'InputSlot'?)"),
        (["set", PEARL, "qualty=high"], "did you mean 'quality'?"),
        (["set", PEARL, "InputSlot=Reer"], "did you mean 'Rear'?"),
        (["set", PEARL, "quality=Hihg"], "did you mean 'High'?"),
        (["set", PEARL, "intent=perceptal"], "perceptual"),
        (["set", PEARL, "ink=blue"], "PK or MK"),
        (["set", PEARL, "resolution=9600"], "9600 dpi"),
        (["set", PEARL, "finish=matte"], "iccmatch assign"),
        (["set", PEARL, "queue=other"], "--queue"),
        (["set", PEARL, "name="], "needs a name"),
        (["set", PEARL, "name=two\nlines"], "one line"),
        (["set", PEARL, "profile=absent.icc"], "absent.icc"),
        (["set", PEARL, f"name={ETCHING}", "medium=Velvet", "ink=MK"], "same settings"),
        (["add", "New", "--queue", "q"], "--profile"),
        (["add", PEARL, "--queue", "q", "--profile", file, "medium=Luster", "ink=PK"], "already"),
    ):
        assert cause in iccmatch(studio, "paper", *words, status=2).stderr, words
    assert listed(studio) == before


def test_a_queue_that_is_not_enabled_is_named(studio):
    iccmatch(studio, "printer", "disable", "q")
    assert "printer enable q" in iccmatch(studio, "paper", "load", PEARL).stderr


def test_a_new_paper_gets_a_medium_or_says_that_it_has_none(studio):
    def add(name, **facts):
        words = ["paper", "add", name, "--queue=q", "--profile", studio.world.install(name, **facts)]
        return iccmatch(studio, *words).stderr

    assert add("Shiny", finish="gl") == "" and listed(studio)["Shiny"]["settings"]["media-type"] == "Glossy"
    assert "has no medium" in add("Unknown")
    paper(studio, "set", "Shiny", "medium=")
    assert "a plain job would get no profile" in iccmatch(studio, "paper", "load", "Shiny").stderr


def test_show_and_list_lead_with_what_a_plain_job_gets(studio):
    def told():
        shown = json.loads(iccmatch(studio, "--json", "printer", "show", "q").stdout)
        (row,) = json.loads(iccmatch(studio, "--json", "printer", "list").stdout)
        assert all(row[key] == shown[key] for key in ("loaded", "default_paper", "plain_job"))
        return (
            shown["loaded"],
            shown["default_paper"],
            shown["plain_job"]["paper"],
            shown["plain_job"]["reason_code"],
        )

    assert told() == ([], None, None, "none-for-medium")
    studio.run("lpadmin", "-p", "q", "-o", "iccmatch-paper=HahnemuhleFineArtPearl285")
    assert told() == ([], PEARL, PEARL, None)
    paper(studio, "load", ETCHING)
    assert told() == ([ETCHING], PEARL, ETCHING, None)

    lines = iccmatch(studio, "printer", "show", "q").stdout.splitlines()
    assert lines[1].split(None, 1) == ["Loaded", ETCHING] and "GermanEtching310.icc, intent" in lines[2]
    assert iccmatch(studio, "printer", "list").stdout.splitlines()[1].split(None, 1)[1].startswith(ETCHING)


def test_a_fleets_table_leads_to_enabled_queues(studio):
    def findings():
        files = json.loads(iccmatch(studio, "--json", "check", status=None).stdout)
        problems = [
            problem for file in files for problem in file["problems"] if problem["severity"] == "warning"
        ]
        return sorted(
            (one["code"], one["arguments"]["queue"]) for one in problems if "queue" in one["arguments"]
        )

    for queue in ("new", "bare"):
        studio.add(queue, studio.original)
    iccmatch(studio, "printer", "enable", "q", "--strict")
    assert findings() == []

    table = iccmatch(studio, "export").stdout.replace("q/", "new/").replace(",q,", ",new,")
    studio.world.write("etc/assignments.d/fleet.csv", table)
    iccmatch(studio, "rescan")
    assert findings() == [("queue-not-enabled", "new")]

    enabled = json.loads(iccmatch(studio, "--json", "printer", "enable", "--all").stdout)
    assert [one["queue"] for one in enabled] == ["new", "q"] and findings() == []
    states = {
        one["queue"]: (one["enabled"], one["strict"])
        for one in json.loads(iccmatch(studio, "--json", "printer", "list").stdout)
    }
    assert states == {"bare": (False, False), "new": (True, False), "q": (True, True)}
    assert studio.choices("new", "iccmatch-paper") == studio.choices("q", "iccmatch-paper")

    next(studio.world.profiles.glob("*Pearl*")).unlink()
    assert findings() == [("paper-without-profile", "new"), ("paper-without-profile", "q")]
    assert "Pearl285.icc (not installed)" in iccmatch(studio, "printer", "show", "q").stdout


def test_the_default_tray_holds_one_paper_and_changing_a_tray_moves_none(studio):
    paper(studio, "set", PEARL, "InputSlot=Main")
    for name in (PEARL, ETCHING):
        studio.world.service.call("LoadPaper", "q", name, {})
    assert printed(studio)[0] == ETCHED
    assert [one["name"] for one in paper(studio, "load", PEARL)] == [PEARL] and printed(studio)[0] == PEARLY

    paper(studio, "set", ETCHING, "InputSlot=Roll")
    assert len(paper(studio, "load", ETCHING)) == 2
    assert "no longer loaded" in iccmatch(studio, "paper", "set", ETCHING, "InputSlot=").stderr
    assert printed(studio)[0] == PEARLY


def test_a_setting_that_the_driver_has_no_option_for_is_pointed_out(world):
    def add(name, text):
        words = ["--queue=q", "--ppd", world.write("q.ppd", text), "medium=Matte", "ink=MK", "quality=high"]
        return world.run("paper", "add", name, "--profile", world.install("rag"), *words).stderr

    assert "no choice" not in add("Set", photo_ppd())
    said = add("Described", ppd().replace("cupsPrintQuality", "Lamination"))
    assert "no choice of ink" in said and "no choice of quality" in said


def test_import_points_out_a_queue_or_medium_that_is_not_there(studio):
    def imported(queue, medium):
        row = f"{path_of(studio, PEARL)},{queue},{PEARL},{medium}"
        return iccmatch(
            studio, "import", studio.world.write("t.csv", "file,queue,paper,media-type\n" + row)
        ).stderr

    assert imported("q", "Glossy") == ""
    assert "no medium 'Glosy' (did you mean 'Glossy'?)" in imported("q", "Glosy")
    assert "CUPS has no printer 'qq'" in imported("qq", "Glossy")
