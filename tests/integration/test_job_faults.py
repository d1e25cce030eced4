"""A job prints as on the stock queue or stops with the reason, and the log says only what is true."""
import hashlib
import random

import pytest
from support import charts, documents
from support.icc import facts, profile
from support.printing import PWG, Cups, ppd

PDF = documents.Pdf().data()
GREEN = pytest.approx((51, 179, 77), abs=1)
DARKER = pytest.approx((8, 115, 19), abs=3)


@pytest.fixture
def cups(root_world):
    root_world.install("linear", profile("linear", facts(printer="SC-P900"), gamma=1, size=300_000))
    root_world.start()
    cups = Cups(root_world)
    for queue in ("stock", "q"):
        cups.add(queue, ppd())
    root_world.run("printer", "enable", "q", private=False)
    return cups


def wrap_renderer(cups, script):
    """Runs the script wherever gstoraster runs Ghostscript for a raster, with the arguments in "$@"."""
    cups.program("path/gs", f'PATH=${{PATH#*:}}\ncase "$*" in *DEVICE=cups*) {script};; esac\nexec gs "$@"')
    folder = cups.world.root / "filters"
    cups.program("gstoraster", f'PATH={folder}/path:$PATH exec -a "$PRINTER" {folder}/stock "$@"')
    cups.run("cp", "/usr/lib/cups/filter/gstoraster", folder / "stock")
    cups.restart_with(f"mount --bind {folder}/gstoraster /usr/lib/cups/filter/gstoraster")


def wrap_ghostscript(cups, script):
    """The same in the place of the real Ghostscript, where the arguments are the filter's."""
    real = cups.world.root / "bin/gs"
    wrapper = cups.program("gs", f'case "$*" in *DEVICE=cups*) {script};; esac\nexec {real} "$@"')
    cups.run("cp", "/usr/bin/gs", real)
    cups.restart_with(f"mount --bind {wrapper} /usr/bin/gs")


def test_the_jobs_folder_has_only_what_selinux_allows(cups):
    wrap_renderer(cups, 'find "${PATH%%:*}" -printf "DEBUG: kind %y\\n" >&2')
    assert cups.pixel("q", PDF) == DARKER
    assert {kind for kind in "dflpsbc" if f"kind {kind}\n" in cups.log} == set("dflp")


@pytest.mark.parametrize(
    "before, after, applied",
    [
        ("stocht.ps", "", True),
        ("-c 1 pop -f stocht.ps", "-dUseFastColor=true -SOutputICCProfile#srgb.icc", True),
        ("-sProofProfile=sgray.icc -dUsePDFX3Profile=1", "", True),
        ("@ROOT/arguments", "", False),
        ("", "-c '<</OutputICCProfile(srgb.icc)>>setpagedevice'", False),
    ],
)
def test_the_log_names_a_profile_only_if_it_was_applied(cups, before, after, applied):
    """The words come in front of gstoraster's PostScript, and after it."""
    cups.world.write("arguments", "-dUseFastColor\n")
    before = before.replace("ROOT", str(cups.world.root))
    insert = f'-c) words+=({before} -c);; -f) words+=({after} -f);; *) words+=("$word");;'
    wrap_renderer(cups, f'for word; do case $word in {insert} esac; done; set -- "${{words[@]}}"')
    stock = cups.pixel("stock", PDF)
    assert cups.pixel("q", PDF) == (DARKER if applied else stock) and stock != DARKER
    assert ("printing with" in cups.said()) == applied


def set_room(cups, kibibytes):
    remount = ["mount", "-o", f"remount,size={kibibytes}k", cups.root / "tmp"]
    cups.run("nsenter", "--mount", "--root", "--target", str(cups.process.pid), *remount)


def scribble(lines):
    draw = random.Random(0).random
    return " ".join(
        f"{draw():.2f} {draw():.2f} 0 RG {144 * draw():.1f} 0 m {144 * draw():.1f} 144 l S"
        for _ in range(lines)
    )


@pytest.mark.parametrize("kind", ["pdf", "picture", "text"])
def test_a_full_disk_loses_nothing(cups, kind):
    """At each size of CUPS's temporary folder, from room for nothing to room for all."""
    three_pages = charts.assemble_pdf([charts.squares(charts.RGB), scribble(900), scribble(20)])
    document = {"pdf": three_pages, "picture": documents.png(), "text": b"Words\n"}[kind]
    whole = {False: cups.print("stock", document), True: cups.print("q", document)}
    cups.restart_with(f"mount -t tmpfs -o mode=1777 tmpfs {cups.root}/tmp")
    seen = set()
    for room in [4, 8, 16, 48, 64, 80, 128, 256, *range(296, 400, 16), 2000]:
        set_room(cups, room)
        job = cups.submit("q", document)
        if job.state == "completed":
            seen.add(converted := "printing with" in cups.said())
            assert job.output == whole[converted], (room, cups.said())
        else:
            assert job.state == "stopped" and "\nE [" in cups.log and room < 256, room
    assert seen == {False, True}


def test_a_disk_without_room_for_the_ppd_loses_nothing(cups):
    cups.add("q", ppd(extra="*% A long PPD\n" * 20_000))
    cups.world.run("printer", "enable", "q", private=False)
    document = charts.assemble_pdf([scribble(900), scribble(20)])
    whole = cups.print("stock", document)
    cups.restart_with(f"mount -t tmpfs -o mode=1777 tmpfs {cups.root}/tmp")
    states = []
    for room in range(8, 160, 12):
        set_room(cups, room)
        job = cups.submit("q", document)
        assert job.state == "stopped" or job.output == whole, room
        states.append(job.state)
    assert states[-1] == "completed"


def test_a_full_disk_cuts_no_later_page_short(cups):
    """The second page is so large that Ghostscript renders it in bands, from a list of more than the room."""
    cups.add("q", ppd(size="720 720"))
    cups.world.run("printer", "enable", "q", private=False)
    job = (charts.assemble_pdf([scribble(1), scribble(3000)]), "Resolution=300dpi", "fit-to-page")
    whole = hashlib.md5(cups.print("q", *job)).digest()
    cups.restart_with(f"mount -t tmpfs -o mode=1777,size=640k tmpfs {cups.root}/tmp")
    assert hashlib.md5(cups.print("q", *job)).digest() == whole


def test_a_renderer_that_is_killed_stops_the_job(cups):
    wrap_renderer(cups, 'gs "$@" -dLastPage=1; kill -KILL $PPID; exit')
    assert cups.submit("q", PDF).state == "stopped" and "gstoraster was ended by signal 9" in cups.said()


def test_a_filter_that_is_told_to_end_stops_the_job(cups):
    """The driver's parent is the filter."""
    driver = cups.program("driver", "kill -TERM $PPID; exec sleep 60")
    cups.add("q", ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"'))
    cups.world.run("printer", "enable", "q", private=False)
    assert cups.submit("q", PDF).state == "stopped"


def test_a_renderer_that_makes_no_page_stops_the_job(cups):
    assert cups.submit("q", PDF, "page-ranges=9").state == cups.submit("stock", PDF, "page-ranges=9").state
    wrap_ghostscript(cups, "cat >/dev/null; exit")
    for options in ([], ["iccmatch-profile=none"], ["iccmatch-profile=absent"]):
        assert cups.submit("q", PDF, *options).state == "stopped" and "made no page" in cups.said()


def test_a_job_that_is_rendered_again_is_counted_once_and_shows_no_error(cups):
    for queue in ("stock", "q"):
        cups.add(queue, ppd(PWG, {"RGB": 19}))
    cups.world.run("printer", "enable", "q", private=False)
    wrap_ghostscript(cups, 'case "$*" in *profile.icc*) echo "ERROR: refused" >&2; exit 1; esac')
    stock = cups.submit("stock", PDF, copies=2)
    assert cups.submit("q", PDF, copies=2) == stock and stock.accounting == ["total 2"]
    assert "makes no page with the profile" in cups.said() and "\nE [" not in cups.log
