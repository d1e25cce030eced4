"""A change to a queue keeps what others do meanwhile, restarts no job, and happens whole or not at all."""
import os
import random
import re
import subprocess
import threading

import pytest
from support import documents, samples
from support.printing import APPLE, PWG, REAL_DRIVERS, Cups, driver_ppd, photo_ppd, ppd
from support.relay import HastyRelay, Relay
from support.world import LONG, NOBODY, as_user

PDF = documents.Pdf().data()
COMMANDS = {
    "enable": ["printer", "enable", "q", "--strict"],
    "disable": ["printer", "disable", "q"],
    "refresh": ["printer", "refresh"],
    "install": ["install", "papers.zip", "--queue=q", "--yes"],
    "uninstall": ["uninstall", "papers.zip"],
}


@pytest.fixture
def cups(root_world):
    root_world.service = root_world.start()
    root_world.write("papers.zip", samples.download())
    return Cups(root_world)


def iccmatch(cups, *arguments, **options):
    return cups.world.run(*arguments, private=False, **options)


class Scene:
    """A queue that a command is about to change, and what others may do to it."""

    def __init__(self, cups, command):
        self.cups, self.world, self.command = cups, cups.world, command
        self.go = self.world.root / "go"
        self.go.unlink(missing_ok=True)
        driver = cups.program("slow", f"cat; until [ -e {self.go} ]; do sleep 0.02; done")
        self.driver = photo_ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"')
        self.medium, self.job, self.deleted = "Plain", None, False

        cups.run("lpadmin", "-x", "q", check=False)
        iccmatch(cups, *COMMANDS["uninstall"], status=None)
        self.output = cups.add_kept("q", self.driver)
        if command not in ("enable", "install"):
            iccmatch(cups, *COMMANDS["install"])
        if command == "refresh":
            cups.add_kept("q", self.driver)
        self.before = self.state()

    def state(self):
        """Whether it has our lines and our mark, the papers in its menu, and the installed files."""
        text = self.cups.ppd_of("q").decode("latin-1")
        mark = self.cups.run("lpoptions", "-p", "q")
        papers = len(re.findall(r"(?m)^\*iccmatch-paper Hahn", text))
        return "iccmatch-begin" in text, " iccmatch=" in mark, papers, len(list(self.world.profiles.iterdir()))

    def after(self):
        files = self.before[3]
        return {
            "enable": (True, True, 0, 0),
            "disable": (False, False, 0, files),
            "refresh": (True, True, 2, files),
            "install": (True, True, 2, 4),
            "uninstall": (False, False, 0, 0),
        }[self.command]

    def set_default(self):
        if not (self.deleted or self.job):
            self.medium = "Luster" if self.medium != "Luster" else "Velvet"
            self.cups.run("lpadmin", "-p", "q", "-o", f"MediaType={self.medium}")

    def start_job(self):
        if not (self.deleted or self.job):
            self.job = self.cups.begin("q", [PDF], "iccmatch-strict=no")
            self.world.wait_for(self.output.read_bytes)

    def delete(self):
        self.cups.run("lpadmin", "-x", "q", check=False)
        self.deleted = True

    def crash(self):
        if not self.job:
            self.cups.crash()

    def play(self, script):
        """script lists (point, deed). Each is done once, when the command's next change reaches that point."""
        script, faults = list(script), []

        def act(point):
            try:
                if script and script[0][0] == point:
                    getattr(self, script.pop(0)[1])()
            except Exception as fault:
                faults.append(fault)

        with Relay(self.cups, act) as relay:
            result = iccmatch(self.cups, *COMMANDS[self.command], status=None, env=relay.env)
            relay.wait()
        assert not faults
        return result

    def check(self, result):
        self.world.write("go", "")
        if self.deleted:
            assert "q" not in self.cups.connect().getPrinters(), result
            return
        if self.job:
            assert self.cups.settled(self.job)["state"] == "completed"
            assert self.output.read_bytes().count(b"3SaR") == 1, result
        assert f"*DefaultMediaType: {self.medium}\n".encode() in self.cups.ppd_of("q"), result
        assert self.state() == (self.after() if result.returncode == 0 else self.before), result


@pytest.mark.parametrize("command", COMMANDS)
def test_each_deed_at_the_last_moment(cups, command):
    cups.use_backend()
    for point, deed, succeeds in [
        ("begun", "set_default", True),
        ("begun", "start_job", False),
        ("finishing", "delete", command in ("refresh", "uninstall")),
        ("finishing", "crash", True),
        ("answered", "crash", True),
        ("answered", "set_default", True),
    ]:
        scene = Scene(cups, command)
        result = scene.play([(point, deed)])
        assert (result.returncode == 0) == succeeds, (point, deed, result)
        scene.check(result)


def test_a_refresh_that_is_told_to_end_finishes_its_change(cups):
    cups.use_backend()
    scene = Scene(cups, "refresh")
    started = threading.Event()

    def terminate(point):
        if point == "begun" and started.wait():
            refresh.terminate()

    with Relay(cups, terminate) as relay:
        command = [cups.world.bin / "iccmatch", "printer", "refresh", "--wait"]
        refresh = subprocess.Popen(command, env=relay.env, stdout=subprocess.PIPE, text=True)
        started.set()
        output = refresh.communicate()[0]

    assert (refresh.returncode, output) == (0, "q is up to date again\n")
    assert scene.state() == scene.after()


@pytest.mark.parametrize("seed", range(3))
def test_seeded_interleavings(cups, seed):
    """Between the last look at the queue and the last byte, only deleting can be guarded against."""
    draw = random.Random(f"{seed}{os.environ.get('ICCMATCH_SEED', '')}")
    steps = [(point, deed) for point in ("begun", "answered") for deed in ("set_default", "start_job")] * 2
    steps += [(point, "crash") for point in ("begun", "finishing", "sent", "answered")]
    steps += [(point, "delete") for point in ("begun", "finishing", "answered")]
    if seed > 0:
        cups.use_stock_policy()
    cups.use_backend()
    for _ in range(60 if LONG else 6):
        scene, script = Scene(cups, draw.choice(list(COMMANDS))), draw.choices(steps, k=draw.randint(1, 4))
        print(scene.command, script)
        scene.check(scene.play(script))


def play_until_cupsd_ends(cups, command, point):
    cups.use_backend()
    scene = Scene(cups, command)
    scene.end_cupsd = lambda: cups.crash(for_good=True)
    result = scene.play([(point, "end_cupsd")])
    cups.start(*cups.prefix)
    assert result.returncode == 2
    return scene, result


@pytest.mark.parametrize("command", ["install", "uninstall"])
def test_nothing_is_done_if_cupsd_ends_before_the_change(cups, command):
    scene, result = play_until_cupsd_ends(cups, command, "begun")
    assert re.search("nothing was installed|papers stay installed", result.stderr)
    scene.check(result)


@pytest.mark.parametrize("point", ["finishing", "answered"])
def test_an_installation_stays_if_cupsd_ends_with_the_change_in_hand(cups, point):
    """Whether the queue has the papers cannot be known, so they must exist."""
    scene, result = play_until_cupsd_ends(cups, "install", point)
    assert "are installed, but CUPS stopped" in result.stderr and scene.state()[3] == 4
    scene.check(iccmatch(cups, *COMMANDS["install"]))
    iccmatch(cups, *COMMANDS["uninstall"])
    assert scene.state() == scene.before


def test_an_installation_stays_if_cupsd_ends_again_while_it_is_being_finished(cups):
    cups.use_backend()
    scene = Scene(cups, "install")
    scene.end_cupsd = lambda: cups.crash(for_good=True)
    scene.lose_mark = lambda: cups.run("lpadmin", "-p", "q", "-R", "iccmatch-default")
    result = scene.play([("answered", "lose_mark"), ("begun", "end_cupsd")])
    cups.start(*cups.prefix)
    assert "are installed, but CUPS stopped" in result.stderr and scene.state() == (True, False, 2, 4)


def test_uninstalling_for_two_queues_is_undone_if_the_second_begins_to_print(cups):
    cups.use_backend()
    cups.add_kept("first", photo_ppd())
    scene = Scene(cups, "install")
    for queue in ("first", "q"):
        iccmatch(cups, "install", "papers.zip", f"--queue={queue}", "--yes")
    iccmatch(cups, "printer", "enable", "first", "--strict")
    scene.command, scene.before, first = "uninstall", scene.state(), cups.ppd_of("first")
    result = scene.play([("answered", "start_job")])
    assert result.returncode == 2 and cups.ppd_of("first") == first
    scene.check(result)


def test_a_change_is_sent_again_if_cupsd_asks_for_credentials_in_the_middle_of_it(cups):
    cups.add("q", photo_ppd())
    with HastyRelay(cups) as relay:
        iccmatch(cups, "printer", "enable", "q", env=relay.env)
    assert relay.refusals > 0 and b"iccmatch-cups" in cups.ppd_of("q")


def test_papers_are_not_installed_for_another_machines_queue(cups):
    """This spelling of the loopback address is not known to be this machine."""
    cups.add("q", photo_ppd())
    with Relay(cups, host="0x7f000001") as remote:
        assert "run this there" in iccmatch(cups, *COMMANDS["install"], status=2, env=remote.env).stderr
        iccmatch(cups, *COMMANDS["install"])
        assert "run this there" in iccmatch(cups, *COMMANDS["uninstall"], status=2, env=remote.env).stderr
    assert len(cups.choices("q", "iccmatch-paper")) == 4


def test_disabling_can_wait_for_the_job(cups):
    cups.use_backend()
    scene = Scene(cups, "disable")
    cups.add_kept("idle", ppd())
    iccmatch(cups, "printer", "enable", "idle")
    scene.start_job()
    assert "q is printing" in iccmatch(cups, "printer", "disable", "--all", status=2).stderr
    assert b"iccmatch" in cups.ppd_of("idle")

    waiting = cups.world.spawn(cups.world.bin / "iccmatch", "printer", "disable", "--all", "--wait")
    cups.world.wait_for(lambda: "waiting for q" in cups.world.log())
    cups.world.write("go", "")
    scene.check(subprocess.CompletedProcess([], waiting.wait()))
    assert waiting.returncode == 0 and b"iccmatch" not in cups.ppd_of("idle")


def test_a_ppd_that_cupsd_cannot_store_changes_nothing(cups):
    cups.add("q", ppd())
    (cups.root / "etc/ppd/q.ppd.N").mkdir()
    assert "Unable to copy PPD" in iccmatch(cups, "printer", "enable", "q", status=2).stderr
    cups.restart()
    assert " iccmatch=" not in cups.run("lpoptions", "-p", "q")


@pytest.mark.parametrize("driver", [*REAL_DRIVERS, "pwg", "apple", "pdf", "commands"])
def test_enabling_changes_nothing_that_cupsd_says(cups, driver):
    made = {
        "pwg": ppd(PWG, {"RGB": 19}),
        "apple": ppd(APPLE, {"RGB": 19}),
        "pdf": ppd(APPLE + '\n*cupsFilter2: "application/vnd.cups-pdf application/pdf 10 -"', {"RGB": 19}),
        "commands": ppd(extra='*cupsCommands: "Clean"\n'),
    }
    cups.add("q", made.get(driver) or driver_ppd(cups, *REAL_DRIVERS[driver][:2]))
    cups.run("lpadmin", "-p", "q", "-o", "ColorModel=Gray")
    cups.run("lpadmin", "-p", "q", "-o", "print-color-mode-default=color")
    cups.run("cupsdisable", "-r", "Out of ink", "q")
    cups.run("cupsdisable", "--hold", "q")

    def said():
        attributes = cups.attributes("q")
        media = cups.connect().getPrinterAttributes("q", requested_attributes=["media-col-database"])
        return {name: value for name, value in (attributes | media).items() if not name.endswith("-time")}

    before = said()
    assert set(before["printer-state-reasons"]) == {"paused", "hold-new-jobs"}
    iccmatch(cups, "printer", "enable", "q", "--raster")
    enabled = said()
    differences = {name for name in before | enabled if before.get(name) != enabled.get(name)}
    assert differences - {"document-format-supported"} == {"iccmatch-default"}, [
        (name, before.get(name), enabled.get(name)) for name in differences
    ]
    iccmatch(cups, "printer", "disable", "q")
    assert said() == before


@pytest.mark.parametrize("over_network", [False, True])
def test_a_server_without_the_filter_is_refused(cups, over_network):
    address = cups.listen_on_loopback()
    cups.restart_with(f"mount -t tmpfs tmpfs {cups.world.bin}")
    cups.add("q", ppd())
    before = cups.ppd_of("q"), cups.connect().getPrinters()
    env = cups.world.env | ({"CUPS_SERVER": address} if over_network else {})
    assert "cannot run the filter" in iccmatch(cups, "printer", "enable", "q", status=2, env=env).stderr
    assert cups.ppd_of("q") == before[0] and cups.connect().getPrinters() == before[1]
    assert (cups.root / "etc/ppd/q.ppd.O").exists() != over_network
    assert cups.print("q", PDF)


def test_a_local_queue_is_not_taken_for_another_servers(cups):
    """libcups would read the PPD from CUPS_SERVERROOT."""
    env = cups.world.env | {"CUPS_SERVER": cups.listen_on_loopback().replace("127.0.0.1", "localhost")}
    env["CUPS_SERVERROOT"] = str(cups.world.root / "local")
    cups.restart()
    cups.add("q", ppd(extra="*% theirs\n"))
    iccmatch(cups, "printer", "enable", "q", env=env)
    local = cups.world.write("local/ppd/q.ppd", cups.ppd_of("q").replace(b"theirs", b"ours"))
    assert (
        "this machine's files"
        in iccmatch(cups, "printer", "disable", "--all", "--offline", status=2, env=env).stderr
    )
    iccmatch(cups, "printer", "disable", "q", env=env)
    assert cups.ppd_of("q").decode() == ppd(extra="*% theirs\n") and b"iccmatch-begin" in local.read_bytes()


def test_a_user_without_the_right_changes_nothing(cups):
    cups.use_stock_policy()
    cups.restart()
    cups.add("q", ppd())
    refusal = iccmatch(cups, "printer", "enable", "q", status=2, **as_user(NOBODY)).stderr
    assert "it takes root or the group lpadmin" in refusal and cups.ppd_of("q").decode() == ppd()
