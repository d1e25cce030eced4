"""The Paper menu, through a real cupsd."""
import re
import signal
import subprocess

import pytest
from support import documents, samples
from support.archives import zipped
from support.icc import profile
from support.printing import PWG, Cups, driver_ppd, photo_ppd, ppd
from support.studio import (
    ETCHED,
    ETCHING,
    GREEN,
    PDF,
    PEARL,
    PEARLY,
    iccmatch,
    outcome,
    printed,
    recording,
    set_up_studio,
)


@pytest.fixture
def cups(root_world):
    root_world.service = root_world.start()
    return Cups(root_world)


@pytest.fixture
def studio(cups):
    return set_up_studio(cups)


@pytest.mark.parametrize("document", [PDF, documents.png()], ids=["pdf", "png"])
def test_a_paper_sets_the_rest(studio, document):
    settings = {"MediaType": "Velvet", "InkType": "Mat", "EPIJ_CMat": "3", "cupsPrintQuality": "High"}
    for name in (ETCHING, "iccmatch-paper='Hahnemühle German Etching 310'", "iccmatch-paper='german etching'"):
        assert printed(studio, name, "MediaType=Glossy", document=document) == (ETCHED, "Velvet", settings)
    # A profiling target.
    assert printed(studio, ETCHING, "iccmatch-profile=none", document=document) == (GREEN, "Velvet", settings)
    assert printed(studio, "iccmatch-paper=None", "MediaType=Luster", document=document) == (
        GREEN,
        "Luster",
        {"MediaType": "Luster", "EPIJ_CMat": "3"},
    )
    for untouched in (["MediaType=Plain"], ["MediaType=Luster", "EPIJ_CMat=1"]):
        told = printed(studio, "iccmatch-paper=None", *untouched, document=document)[2]
        assert told == dict(option.split("=") for option in untouched)
    assert printed(studio, "iccmatch-paper=Auto", "iccmatch-intent=Auto", document=document) == (
        GREEN,
        "Plain",
        {},
    )


def test_a_name_with_spaces_arrives_whole_where_cupsd_does_not_escape_them(studio):
    """As in CUPS 2.4.17 to 2.4.19. A stray word could also be taken for an option."""
    real = studio.world.bin / "real"
    (studio.world.bin / "iccmatch-cups").rename(real)
    unescape = studio.program(
        "unescape", f'exec -a "$PRINTER" {real} "${{@:1:4}}" "${{5//\\\\ / }}" "${{@:6}}"'
    )
    unescape.rename(studio.world.bin / "iccmatch-cups")
    assert printed(studio, "iccmatch-paper='German Etching'")[:2] == (ETCHED, "Velvet")
    iccmatch(studio, "--system", "assign", "HFA_EpsSC-P900_PK_FineArtPearl285", "paper=Jo's cm-calibration Rag")
    assert printed(studio, 'iccmatch-paper="Jo\'s cm-calibration Rag"')[:2] == (PEARLY, "Luster")


def test_settings_find_the_paper_and_the_correction_goes_with_the_profile(studio):
    assert printed(studio, "MediaType=Luster", "EPIJ_CMat=0") == (
        PEARLY,
        "Luster",
        {"MediaType": "Luster", "EPIJ_CMat": "3"},
    )
    assert printed(studio, "MediaType=Luster", "EPIJ_CMat=1")[2]["EPIJ_CMat"] == "1"
    assert printed(studio, "MediaType=Velvet") == (GREEN, "Velvet", {"MediaType": "Velvet"})
    iccmatch(
        studio,
        "--system",
        "assign",
        "HFA_EpsSC-P900_PK_FineArtPearl285",
        "correction=on",
        "quality=high",
        "intent=absolute",
    )
    assert printed(studio, PEARL)[2] == {"MediaType": "Luster", "InkType": "Photo", "cupsPrintQuality": "High"}
    assert "intent absolute" in studio.said()
    studio.print("q", PDF, PEARL, "iccmatch-intent=perceptual")
    assert "intent perceptual" in studio.said()


def test_the_menu_follows_assignments_and_outlasts_the_driver(studio):
    world = studio.world
    assert list(studio.choices("q", "iccmatch-paper")) == ["Auto", PEARL[15:], ETCHING[15:], "None"]
    names = ['Rag: "<41>" / ü', "None", "Фотобумага", "x" * 300, "Twin", "Twin"]
    for number, name in enumerate(names):
        path = world.install(f"p{number}", profile(f"p{number}", gamma=1 + number / 4))
        iccmatch(
            studio,
            "--system",
            "assign",
            path,
            "queue=q",
            f"paper={name}",
            "media-type=Velvet",
            f"ink={'PM'[number % 2]}K",
        )
    menu = studio.choices("q", "iccmatch-paper")
    assert len(menu) == 10 and {names[0], "Twin (PK)", "Twin (MK)", "Hahnemühle German Etching 310"} < set(
        menu.values()
    )
    for keyword in list(menu)[1:-1]:
        assert printed(studio, f"iccmatch-paper={keyword}")[0] != GREEN and "printing with" in studio.said()
    checked = subprocess.run(
        ["cupstestppd", "-I", "filters", "-W", "translations", studio.root / "etc/ppd/q.ppd"],
        capture_output=True,
    )
    assert checked.returncode == 0, checked.stdout

    world.service.call("Unassign", "p0.icc", ["*"])
    studio.run("lpadmin", "-p", "q", "-o", ETCHING, "-o", "iccmatch-intent=saturation")
    iccmatch(studio, "printer", "refresh", "--wait")
    studio.add("q", studio.original + "*% A newer driver")
    iccmatch(studio, "printer", "refresh")
    assert len(studio.choices("q", "iccmatch-paper")) == 9
    assert printed(studio)[:2] == (ETCHED, "Velvet") and "intent saturation" in studio.said()
    iccmatch(studio, "printer", "disable", "q")
    assert studio.ppd_of("q").decode() == studio.original + "*% A newer driver"


def test_the_default_follows_a_drop_ins_paper_through_other_keywords(cups):
    world = cups.world
    cups.add("q", photo_ppd())
    world.install("a"), world.install("b", profile("b", gamma=2))

    def default_with(rows):
        world.write("etc/assignments.d/a.csv", "file,queue,paper,ink\n" + rows)
        iccmatch(cups, "rescan")
        iccmatch(cups, "printer", "enable", "q")
        return re.search(rb"Defaulticcmatch-paper: (\w+)", cups.ppd_of("q"))[1].decode()

    assert default_with("a.icc,q,Rag,MK\n") == "Auto"
    cups.run("lpadmin", "-p", "q", "-o", "iccmatch-paper=Rag")
    assert default_with("a.icc,q,Rag 308,MK\n") == "Rag308"
    assert default_with("a.icc,q,Rag 308,MK\nb.icc,q,Rag 308,PK\n") == "Rag308MK"
    assert default_with("a.icc,q,Rag 308|Heavy,MK\n") == "Auto"
    cups.run("lpadmin", "-p", "q", "-o", "iccmatch-paper=Rag308")
    assert default_with("a.icc,q,Heavy,MK\n") == "Auto"


def test_uninstall_leaves_the_queue_as_it_was(studio):
    again = iccmatch(studio, "install", "papers.zip", "--queue", "q")
    assert "nothing was changed" in again.stdout and "--set 2:medium=" in again.stderr
    iccmatch(studio, "uninstall", "papers.zip", "--queue", "q")
    assert studio.ppd_of("q").decode() == studio.original and not list(studio.world.profiles.iterdir())


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_file_that_stays_for_another_queue_does_not_keep_this_one_enabled(cups, order):
    cups.add("q", photo_ppd()), cups.add("roll", photo_ppd())
    for name in "ab":
        source = cups.world.write(f"{name}.icc", profile(name))
        iccmatch(cups, "install", source, "--queue=q", "--set=medium=Matte", "--yes")
    iccmatch(cups, "paper", "add", "Roll", f"--profile={cups.world.profiles}/{order[0]}.icc", "--queue=roll")

    for name in order:
        assert b"iccmatch" in cups.ppd_of("q")
        iccmatch(cups, "uninstall", f"{name}.icc")
    assert cups.ppd_of("q").decode() == photo_ppd()


def test_a_paper_that_is_no_longer_offered_leaves_the_menu(studio):
    before = list(studio.choices("q", "iccmatch-paper").values())
    again = ["install", "papers.zip", "--queue", "q", "--yes"]
    iccmatch(studio, *again, "--set=etching:offer=no")
    rest = [label for label in before if "Etching" not in label]
    assert list(studio.choices("q", "iccmatch-paper").values()) == rest != before
    iccmatch(studio, *again, "--set=etching:offer=no", "--set=pearl:offer=no")
    assert b"Pearl" not in studio.ppd_of("q")
    iccmatch(studio, "uninstall", "papers.zip", "--queue", "q")
    assert studio.ppd_of("q").decode() == studio.original


def test_a_queue_that_cannot_be_enabled_gets_nothing(cups):
    cups.add("q", photo_ppd('*cupsFilter2: "application/pdf application/pdf 0 -"'))
    result = iccmatch(
        cups, "install", cups.world.write("a.zip", samples.download()), "--queue", "q", "--yes", status=2
    )
    assert "PDF printer" in result.stderr and not list(cups.world.profiles.iterdir())
    assert "PDF printer" in iccmatch(cups, "printer", "list").stdout


def test_without_the_service_the_paper_still_sets_the_driver(studio):
    studio.world.stop(studio.world.daemon)
    told = {"MediaType": "Velvet", "InkType": "Mat", "cupsPrintQuality": "High"}
    assert printed(studio, ETCHING) == (GREEN, "Velvet", told)
    before = studio.ppd_of("q")
    assert (
        "may be out of date" in iccmatch(studio, "printer", "refresh").stderr and studio.ppd_of("q") == before
    )


def test_a_change_of_the_menu_never_restarts_a_job(cups):
    world = cups.world
    slow = world.write(
        "filters/slow", f"#!/bin/sh\nuntil [ -e {world.root}/go ]; do sleep 0.05; done\nexec cat\n"
    )
    slow.chmod(0o755)
    cups.add("q", photo_ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {slow}"'))
    iccmatch(cups, "printer", "enable", "q")

    def meddle():
        cups.run("lp", "-d", "q", world.write("job.pdf", PDF))
        world.wait_for(lambda: "now printing" in cups.run("lpstat", "-p", "q"))
        assert (
            "is updated afterwards"
            in iccmatch(cups, "install", world.write("a.zip", samples.download()), "--queue=q", "--yes").stderr
        )
        world.refresh = world.spawn(world.bin / "iccmatch", "printer", "refresh", "--wait")
        dismissed = world.spawn(world.bin / "iccmatch", "printer", "refresh", "--wait")
        assert "is printing" in iccmatch(cups, "printer", "refresh", status=2).stderr
        dismissed.terminate()
        assert dismissed.wait() == -signal.SIGTERM
        world.write("go", "")

    assert cups.follow("q", meddle).state == "completed" and "restarted" not in cups.log
    assert world.refresh.wait() == 0 and len(cups.choices("q", "iccmatch-paper")) == 4


@pytest.mark.parametrize("document", [PDF, documents.png()], ids=["pdf", "png"])
def test_a_strict_queue_holds_what_has_no_sure_profile(studio, document):
    iccmatch(studio, "printer", "enable", "q", "--strict")
    studio.add("q", studio.original)
    iccmatch(studio, "printer", "refresh")
    assert "enabled, strict" in iccmatch(studio, "printer", "list").stdout
    assert printed(studio, ETCHING, document=document)[0] == ETCHED
    assert printed(studio, "iccmatch-paper=None", document=document)[0] == GREEN
    studio.keep = True
    for mend, colour in (([], GREEN), (["-o", PEARL], PEARLY)):
        job = studio.submit("q", document)
        status = studio.world.wait_for(
            lambda: "idle" in studio.run("lpstat", "-p", "q") and studio.run("lpstat", "-l", "-o", "q")
        )
        assert (job.state, job.output) == ("held", b"") and re.search(
            "Status: .*no profile matches .*Plain", status
        )
        number = status.split()[0]
        if mend:
            studio.run("lp", "-i", number, *mend)
        job = studio.follow("q", lambda: studio.run("lp", "-i", number, "-H", "resume"))
        assert job.state == "completed" and outcome(studio, job.output)[0] == colour
    studio.world.stop(studio.world.daemon)
    assert studio.submit("q", document, ETCHING).state == "held"


def test_a_paper_that_is_none_of_the_queues_is_told(studio):
    assert printed(studio, "iccmatch-paper=Etching", "iccmatch-profile=none")[:2] == (GREEN, "Plain")
    assert "not one of the queue's papers" in studio.said() and "German Etching 310'?" in studio.said()
    iccmatch(studio, "printer", "enable", "q", "--strict")
    assert studio.submit("q", PDF, "iccmatch-paper=Etchng", "iccmatch-profile=none").state == "held"
    assert (
        studio.submit("q", PDF).state == "held"
        and "'Plain Paper' with the job's other settings; choose a paper" in studio.said()
    )
    assert re.search(
        "other settings: choose the paper +Velvet", iccmatch(studio, "printer", "show", "q").stdout
    )


def test_a_translated_ppd_stays_valid(cups):
    model = "escpr:0/cups/model/epson-inkjet-printer-escpr/Epson-L3250_Series-epson-escpr-en.ppd"
    cups.add("q", driver_ppd(cups, "/usr/lib/cups/driver/escpr", model))
    source = cups.world.write("a.icc", profile("HFA_EpsL3250_PhotoRag308"))
    iccmatch(cups, "install", source, "--queue=q", "--yes", "--set=medium=PMMATT_NORMAL")
    assert "Hahnemühle Photo Rag 308" in cups.choices("q", "iccmatch-paper").values()
    cups.run("cupstestppd", "-I", "filters", cups.root / "etc/ppd/q.ppd")


def test_where_holding_is_forbidden_the_job_stops(studio):
    config = studio.root / "etc/cupsd.conf"
    rule = (
        "<Limit Hold-Job Set-Job-Attributes>\nAuthType Basic\nRequire user nobody\nOrder deny,allow\n</Limit>\n"
    )
    iccmatch(studio, "printer", "enable", "q", "--strict")
    studio.world.stop(studio.process)
    config.write_text(config.read_text().replace("<Limit All>", rule + "<Limit All>"))
    studio.start()
    job = studio.submit("q", PDF)
    assert (job.state, job.output) == ("stopped", b"") and "-H restart" in studio.said()


def test_what_the_printer_cannot_be_told(cups):
    source = cups.world.write("papers.zip", samples.download())
    fitted = "*OpenGroup: InstallableOptions\n*OpenUI *InkType"
    cups.add(
        "fitted",
        photo_ppd()
        .replace("*OpenUI *InkType", fitted)
        .replace("*CloseUI: *InkType", "*CloseUI: *InkType\n*CloseGroup: InstallableOptions"),
    )
    cups.add("q", ppd(PWG, {"RGB": 19}))
    assert "approximation" not in iccmatch(cups, "install", source, "--queue", "fitted", "--yes").stderr
    assert iccmatch(cups, "install", source, "--queue", "q", "--yes").stderr.count("approximation") == 1
    assert cups.pixel("fitted", PDF, ETCHING) == GREEN and "it has PRINT_ink=MK" in cups.said()
    assert "would get no profile" in iccmatch(cups, "printer", "show", "fitted").stdout
    assert cups.pixel("q", PDF, ETCHING, "MediaType=Matte") == ETCHED and "driverless" not in cups.said()
    assert (
        cups.pixel("q", PDF, ETCHING, "MediaType=Plain") == ETCHED
        and "choose that too (MediaType=Matte)" in cups.said()
    )
    iccmatch(cups, "printer", "enable", "q", "--strict")
    assert cups.submit("q", PDF, ETCHING, "MediaType=Plain").state == "held"

    iccmatch(cups, "paper", "set", ETCHING[15:], "--queue=q", "quality=High")
    iccmatch(cups, "paper", "load", ETCHING[15:], "--queue=q")
    assert cups.pixel("q", PDF, "MediaType=Plain", "cupsPrintQuality=Normal") == ETCHED
    assert "choose that too (cupsPrintQuality=High)" in cups.said()


def test_gutenprint_gets_what_the_options_would_give_it(cups):
    text = driver_ppd(cups, "/usr/lib/cups/driver/gutenprint.5.3", "gutenprint.5.3://escp2-p800/expert")
    cups.add("q", text)
    names = ["HFA_EpsSC-P800_MK_PhotoRag308", "Epson SC-P800 Premium Luster Photo Paper 720dpi"]
    source = cups.world.write("a.zip", zipped({f"{name}.icc": profile(name, gamma=1.5) for name in names}))
    options = ["PageSize=w144h252", "MediaType=ArchivalMatte", "StpInkSet=ultra3matte"]

    def sent(*options):
        return cups.print("q", PDF, *options).partition(b"\x1b(G")[2]

    corrected, target = sent(*options), sent(*options, "StpColorCorrection=Uncorrected")
    assert "proposed-quality=Photo" in iccmatch(cups, "install", source, "--queue=q", "--dry-run").stdout
    assert (
        "Gutenprint their profiles are only an approximation"
        in iccmatch(cups, "install", source, "--queue=q", "--yes", "--set=proposed-quality=").stderr
    )
    paper = [options[0], "iccmatch-paper=HahnemuhlePhotoRag308"]
    assert sent(*paper, "iccmatch-profile=none") == target != corrected
    assert (
        sent(*paper)
        == sent(*options)
        == sent(*options, "StpColorCorrection=Uncorrected", f"iccmatch-profile={names[0]}")
        != target
    )
    iccmatch(cups, "--system", "assign", names[0], "StpQuality=HighPhoto")
    shown = cups.world.json("printer", "show", "q", private=False)["papers"]
    assert [(paper["medium"], paper["quality"], paper["trouble"]) for paper in shown] == [
        ("Archival Matte Paper", "Super Photo", None),
        ("Premium Luster Photo Paper", "Standard", None),
    ]
    for columns in (50, 80):
        shown = cups.world.at_terminal("printer", "show", "q", columns=columns, private=False)[1]
        assert max(map(len, shown.splitlines())) <= columns and "--prefer" not in shown, shown


@pytest.mark.parametrize(
    "program, model, expected",
    [
        (
            "escpr",
            "escpr:0/cups/model/epson-inkjet-printer-escpr/Epson-L3250_Series-epson-escpr-en.ppd",
            {
                "Epson L3250 Premium Glossy": "PMPHOTO_NORMAL",
                "Epson L3250 Acme Matte": "PMMATT_NORMAL",
                "Epson L3250 Acme Luster": "PSGLOS_NORMAL",
            },
        ),
        (
            "gutenprint.5.3",
            "gutenprint.5.3://bjc-PIXMA-Pro9500mk2/expert",
            {
                "Canon Pro9500 II PT1": "PhotoProPlat",
                "HFA_CanPro9500II_MK_PhotoRag308": "FineArtPhotoRag",
                "Canon Pro9500 II Acme Matte": "PhotopaperMatte",
            },
        ),
        ("gutenprint.5.3", "gutenprint.5.3://canon-cp1300/expert", {"Canon Selphy CP1300 Glossy": None}),
    ],
    ids=["escpr", "canon", "selphy"],
)
def test_media_of_real_drivers(cups, program, model, expected):
    cups.add("q", driver_ppd(cups, f"/usr/lib/cups/driver/{program}", model))
    source = cups.world.write("a.zip", zipped({f"{name}.icc": profile(name) for name in expected}))
    rows = cups.world.json("install", source, "--queue=q", "--yes", private=False)["profiles"]
    assert {row["file"][6:-4]: row["media_type"] for row in rows} == expected
    shown = cups.world.json("printer", "show", "q", private=False)["papers"]
    assert [paper["trouble"] for paper in shown] == [None] * len(expected)


def test_a_job_keeps_a_higher_quality_of_the_papers_medium(cups):
    cups.add(
        "q",
        ppd(
            recording(cups),
            media=["PLAIN_NORMAL", "PMMATT_DRAFT", "PMMATT_NORMAL", "PMMATT_HIGH", "PMPHOTO_HIGH"],
        ).replace("cupsPrintQuality", "Other"),
    )
    path = cups.world.install("a", profile("a", gamma=1))
    iccmatch(cups, "--system", "assign", path, "queue=q", "paper=Rag", "media-type=PMMATT_NORMAL")
    iccmatch(cups, "printer", "enable", "q")
    for asked, sent in (
        ("PMMATT_HIGH", "PMMATT_HIGH"),
        ("PMMATT_DRAFT", "PMMATT_NORMAL"),
        ("PMPHOTO_HIGH", "PMMATT_NORMAL"),
    ):
        assert printed(cups, "iccmatch-paper=Rag", f"MediaType={asked}")[:2] == (ETCHED, sent)
