"""Kills, damaged state, full disks and churn."""
import itertools
import os
import random
import re
import shutil
import signal
import sqlite3
import struct
import subprocess
import threading
import time
from pathlib import Path

import dbus
import pytest
from support import icc, papers
from support.icc import facts, profile
from support.world import LONG, SOURCE, is_sanitized


def test_sigkill_loses_no_acknowledged_assignment(world):
    rng = random.Random(1)
    for number in range(150):
        world.install(f"{number}", profile(f"{number}", facts(finish="gl"), size=9000))
    for number in range(10):
        world.install(f"link{number}", icc.link(f"link{number}", [(None, "0"), (None, f"{number}")]))
    acknowledged, attempts = {}, 0
    for _ in range(200 if LONG else 15):
        if rng.random() < 0.3:
            (world.state / "index.db").unlink(missing_ok=True)
            (world.state / "index.db-journal").unlink(missing_ok=True)
        world.install(f"extra{rng.randrange(9)}", profile(f"e{rng.random()}", size=9000))
        service = world.start()
        # The kill comes at once, or at any point of a later assignment.
        killer, spared = threading.Timer(rng.uniform(0, 0.05), world.daemon.kill), rng.randrange(4)
        with pytest.raises(dbus.DBusException, match="NoReply|ServiceUnknown"):
            for done in itertools.count():
                if done == spared:
                    killer.start()
                name, attempts = f"{rng.randrange(150)}", attempts + 1
                service.call("Assign", name, {"queue": f"{attempts}"})
                acknowledged[name] = attempts
        world.daemon.wait()
        service.bus.close()
    listed = world.json("list")
    stored = {
        item["description"]: int(fact["value"])
        for item in listed
        for fact in item["facts"]
        if fact["short"] == "queue"
    }
    # A later assignment may have been stored without its acknowledgement.
    assert acknowledged and all(stored[name] >= value for name, value in acknowledged.items())
    terms = terms_of_paths(world)
    (world.state / "index.db").unlink()
    assert world.json("list") == listed and world.json("status")["problems"] == []
    assert terms and terms_of_paths(world) == terms


def test_sigkill_loses_no_acknowledged_paper_and_halves_no_change(world):
    rng = random.Random(1)
    world.install("a")
    ids = [papers.add(service, name, "a") for service in [world.start()] for name in ("one", "two")]
    world.stop(world.daemon)

    acknowledged = attempts = 0
    for _ in range(200 if LONG else 15):
        service = world.start()
        killer, spared = threading.Timer(rng.uniform(0, 0.05), world.daemon.kill), rng.randrange(1, 4)
        with pytest.raises(dbus.DBusException, match="NoReply|ServiceUnknown"):
            for done in itertools.count():
                if done == spared:
                    killer.start()
                attempts += 1
                papers.set_papers(service, *({"id": id, "name": f"{id} {attempts}"} for id in ids))
                service.call("LoadPaper", "q", ids[attempts % 2], {})
                acknowledged = attempts
        world.daemon.wait()
        service.bus.close()

        listed = world.json("paper", "list")
        (stored,) = {int(paper["name"].split()[1]) for paper in listed}
        assert stored >= acknowledged > 0 and [paper["loaded"] for paper in listed].count(True) == 1


def terms_of_paths(world):
    with sqlite3.connect(world.state / "index.db") as index:
        paths = dict(index.execute("SELECT number, path FROM file"))
        return {
            (key, paths[(block * 256 + place) * 64 + bit])
            for key, block, files in index.execute("SELECT key, block, files FROM term")
            for place, bits in struct.iter_unpack("=BQ", files)
            for bit in range(64)
            if bits >> bit & 1
        }


def make_newer(path):
    with sqlite3.connect(path) as database:
        database.execute("PRAGMA user_version = 99")


DAMAGE = {
    "zeros": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "truncated": lambda path: os.truncate(path, path.stat().st_size // 2),
    "holed": lambda path: path.write_bytes(path.read_bytes()[:8192].ljust(path.stat().st_size, b"\xff")),
    "newer": make_newer,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_index_is_rebuilt(world, damage):
    world.run("assign", world.install("a"), "queue=q")
    DAMAGE[damage](world.state / "index.db")
    assert world.select("queue=q") == ("exact", ["a"])
    assert world.json("status")["index"] == str(world.state / "index.db")


def reboot(world):
    seal = world.state / "index.db-seal"
    seal.write_bytes(b"0" * 32 + seal.read_bytes()[32:])


def test_after_a_reboot_only_a_whole_index_is_kept(world):
    world.install("a", queue="first")
    index = world.state / "index.db"
    assert world.select("queue=first") == ("exact", ["a"])
    kept = index.with_name("kept")
    kept.hardlink_to(index)
    reboot(world)
    assert world.select("queue=first") == ("exact", ["a"]) and index.samefile(kept)
    # As if one page had not reached the disk; SQLite itself finds nothing wrong.
    with sqlite3.connect(index) as database:
        database.execute("DELETE FROM term")
    database.close()
    reboot(world)
    assert world.select("queue=first") == ("exact", ["a"]) and not index.samefile(kept)


def test_an_index_that_was_open_when_the_machine_stopped_is_not_trusted(world):
    world.install("a", queue="first")
    service, kept = world.start(), world.state / "kept"
    assert service.select(queue="first") == ("exact", ["a"])
    world.daemon.kill()
    world.daemon.wait()
    kept.hardlink_to(world.state / "index.db")
    reboot(world)
    assert world.select("queue=first") == ("exact", ["a"]) and not kept.samefile(world.state / "index.db")


def test_only_assignments_are_flushed_to_the_disk(world):
    world.install("a", queue="first")
    trace = world.root / "trace"
    calls = "trace=fsync,fdatasync,sync,syncfs,sync_file_range"
    for arguments in (["list"], ["assign", "a", "finish=gl"]):
        command = ["strace", "-fy", "-e", calls, "-o", trace, world.bin / "iccmatch", *world.daemon_options()]
        # The leak checker cannot work under a tracer.
        env = world.env | {"ASAN_OPTIONS": world.env["ASAN_OPTIONS"] + ":detect_leaks=0"}
        subprocess.run(command + arguments, env=env, check=True, capture_output=True)
        assert "index.db" not in trace.read_text() and (world.state / "index.db").stat().st_size > 0
    assert "assignments.db" in trace.read_text()


@pytest.mark.parametrize("interruption", [None, signal.SIGHUP, signal.SIGTERM])
def test_no_call_waits_for_the_flush_of_an_assignment(world, interruption):
    world.install("a", queue="first")
    world.install("b", queue="second")
    trace, flushes = world.root / "trace", "fsync,fdatasync"
    # The disk takes until the tracer is gone.
    stall = ["strace", "-Df", "-o", trace, "-e", f"trace={flushes}", "-e", f"inject={flushes}:delay_enter=999s"]
    service = world.start(prefix=stall)
    status = Path(f"/proc/{world.daemon.pid}/status")
    tracer = re.search(r"TracerPid:\s*(\d+)", status.read_text())[1]
    try:
        first = world.spawn(world.bin / "iccmatch", "--system", "assign", "a", "finish=gl")
        world.wait_for(lambda: "sync(" in trace.read_text())
        second = (
            None
            if interruption
            else world.spawn(world.bin / "iccmatch", "--system", "assign", "b", "finish=mt")
        )
        world.install("c", queue="third")
        assert service.select(queue="third") == ("exact", ["c"]) and service.files() == ["a", "b", "c"]
        assert service.select(finish="gl") == ("none", []) and first.poll() is None
        if interruption:
            world.daemon.send_signal(interruption)
            world.wait_for(lambda: re.search(r"ShdPnd:\s*0+\n", status.read_text()))
    finally:
        os.kill(int(tracer), signal.SIGKILL)
    assert first.wait() == 0 and world.select("finish=gl") == ("exact", ["a"])
    if second:
        assert second.wait() == 0 and service.select(finish="mt") == ("exact", ["b"])


@pytest.mark.parametrize(
    "sample", sorted((SOURCE / "tests/formats").glob("assignments-[12].db")), ids=lambda path: path.name
)
def test_every_released_format_opens(world, sample):
    shutil.copy(SOURCE / "tests/formats/sample.icc", world.profiles)
    world.write("state/assignments.db", sample.read_bytes())
    world.run("assign", "sample.icc", "weight=90")
    assert (
        world.facts("sample.icc")[0] == {"queue": "one,two", "paper": "Bütten", "weight": "90"}
        and world.json("show", "sample.icc")["prefer"]
    )


def test_the_format_with_papers_opens(world):
    shutil.copy(SOURCE / "tests/formats/sample.icc", world.profiles)
    world.write("state/assignments.db", (SOURCE / "tests/formats/assignments-3.db").read_bytes())
    assert [
        (one["id"], one["name"], one["loaded"], one["settings"]) for one in world.json("paper", "list")
    ] == [
        ("one/Butten", "Bütten", True, {"ink": "MK"}),
        ("two/Butten", "Bütten", False, {}),
    ]
    assert world.json("show", "sample.icc")["prefer"]


def test_a_released_table_and_tagged_profile_open(world):
    shutil.copy(SOURCE / "tests/formats/tagged-1.icc", world.profiles)
    world.run("import", SOURCE / "tests/formats/export-1.csv")
    assert world.facts("tagged-1.icc")[0] == {"queue": "one,two", "paper": "Bütten", "printer": "P900,P700"}


@pytest.mark.parametrize(
    "setup", ["mount -o remount,ro .", "cat /dev/zero >filler; :", "head -c 300k /dev/zero >filler"]
)
def test_read_only_and_full_disks(root_world, setup):
    world = root_world
    world.run("assign", world.install("a"), "queue=q")
    for number in range(1500):
        world.install(f"{number}", queue=number)
    world.state.rename(world.root / "saved")
    world.state.mkdir()
    script = f'mount -t tmpfs -o size=512k none {world.state} && cd {world.state} && cp ../saved/* . && {setup} && cd / && exec "$@"'
    service = world.start(prefix=("unshare", "--mount", "sh", "-c", script, "sh"))
    assert service.select(queue="q") == ("exact", ["a"])
    world.wait_for(lambda: service.call("Status", {})["index"] is None)
    assert service.select(queue=1499) == ("exact", ["1499"])
    if "300k" not in setup:
        with pytest.raises(dbus.DBusException, match="nothing was assigned"):
            service.call("Assign", "a", {"queue": "lost"})
        with pytest.raises(dbus.DBusException, match="nothing was"):
            papers.add(service, "Lost", "a")
        assert papers.listed(service) == {}
        assert service.select(queue="q") == ("exact", ["a"])


def footprint(pid):
    status = dict(line.split(":") for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(status["RssAnon"].split()[0]), len(os.listdir(f"/proc/{pid}/fd"))


def test_queries_during_churn(world):
    def version(number, finish):
        return profile(f"{number}{finish}", facts(queue=number, finish=finish), size=5000)

    count = 1000 if LONG else 200
    truth = {
        icc.profile_id(version(number, finish)): (str(number), finish)
        for number in range(count)
        for finish in ("gl", "mt")
    }
    wanderer = world.install("w0", queue="always")
    service, stop, faults, answers = world.start(), threading.Event(), [], []

    def query(seed, client):
        rng = random.Random(seed)
        try:
            while not stop.is_set():
                asked = str(rng.randrange(count)), rng.choice(("gl", "mt"))
                verdict, matches, _ = client.call("Select", dict(zip(("queue", "finish"), asked)), {})
                assert verdict == "none" or (
                    verdict,
                    truth[matches[0]["id"]],
                    Path(matches[0]["path"]).stem,
                ) == ("exact", asked, asked[0])
                assert client.select(queue="always")[0] == "exact"
                answers.append(verdict)
                time.sleep(0.02)
        except Exception as fault:
            faults.append(fault)

    threads = [threading.Thread(target=query, args=(seed, world.connect())) for seed in range(32)]
    for thread in threads:
        thread.start()
    footprints = []
    try:
        for _ in range(8 if LONG else 3):
            for finish in ("gl", "mt", None):
                for number in range(count):
                    if finish:
                        world.write("new", version(number, finish)).rename(world.profiles / f"{number}.icc")
                    else:
                        (world.profiles / f"{number}.icc").unlink()
                    if number % 20 == 0:
                        wanderer = wanderer.rename(world.profiles / f"w{number + 1}.icc")
                world.wait_for(lambda: service.get("ProfileCount") == 1 + count * bool(finish))
            footprints.append(footprint(world.daemon.pid))
    finally:
        stop.set()
        for thread in threads:
            thread.join()
    assert faults == [] and {"exact", "none"} <= set(answers)
    assert footprint(world.daemon.pid)[1] <= footprints[0][1]
    # ASan holds freed memory back; its leak check at exit stands in.
    assert is_sanitized() or footprints[-1][0] <= footprints[0][0] + 1024


def test_a_killed_tag_leaves_the_old_file(world):
    path = world.install("a", profile("a", size=1 << 20))
    before = path.read_bytes()
    result = subprocess.run(
        [
            "prlimit",
            "--fsize=100000",
            "--core=0",
            world.bin / "iccmatch",
            *world.daemon_options(),
            "tag",
            path,
            "--in-place",
            "finish=gl",
        ],
        env=world.env,
    )
    assert result.returncode != 0 and path.read_bytes() == before and len(world.json("list")) == 1
