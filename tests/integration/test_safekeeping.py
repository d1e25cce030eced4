"""assignments.db while it is locked, half restored or damaged, and backups of it."""
import contextlib
import csv
import io
import os
import shutil
import sqlite3
import subprocess

import dbus
import pytest
from support import icc
from support.icc import facts, profile, profile_id
from support.world import NOBODY, SOURCE, as_user

UNATTENDED = {"unattended": True}


@pytest.fixture
def assignments_db(world):
    """Without its assignments, the wrong profile is the one for the queue."""
    world.run("assign", world.install("wrong", queue="q"), "queue=other")
    world.run("assign", world.install("right"), "queue=q")
    return world.state / "assignments.db"


def execute(path, script):
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def problems(world):
    return " ".join(problem["message"] for problem in world.json("status")["problems"])


@pytest.mark.parametrize(
    "spoil, cause",
    [
        (lambda path: execute(path, "PRAGMA user_version = 99"), "newer iccmatch"),
        (lambda path: os.truncate(path, path.stat().st_size // 2), "cut short"),
        (lambda path: os.truncate(path, path.stat().st_size - 100), "cut short"),
        (lambda path: execute(path, "ALTER TABLE assignment RENAME TO other"), "no such table"),
        (lambda path: execute(path, "PRAGMA user_version = 0"), "another program's"),
    ],
    ids=["newer", "half", "nearly-whole", "query-fails", "foreign"],
)
def test_what_is_not_proven_corrupt_is_only_unavailable(world, assignments_db, spoil, cause):
    world.run("export", "backup.csv")
    sound, backup = assignments_db.read_bytes(), (world.root / "backup.csv").read_bytes()
    spoil(assignments_db)
    spoilt = assignments_db.read_bytes()
    answer = world.json("select", "--unattended", "queue=q")
    assert answer["verdict"] == "none" and cause in answer["rejected"][0]["refusal"]
    assert cause in world.run("select", "queue=q").stderr and cause in problems(world)
    for command in (["export", "backup.csv"], ["assign", "right", "ink=MK"], ["import", "backup.csv"]):
        assert cause in world.error(*command)
    assert assignments_db.read_bytes() == spoilt and (world.root / "backup.csv").read_bytes() == backup
    assert not list(world.state.glob("*.damaged"))
    assignments_db.write_bytes(sound)
    assert world.select("--unattended", "queue=q") == ("exact", ["right"])


def test_a_lock_is_waited_out(world, assignments_db):
    with contextlib.closing(sqlite3.connect(assignments_db, isolation_level=None)) as database:
        database.execute("BEGIN EXCLUSIVE")
        service = world.start()
        assert service.select(UNATTENDED, queue="q") == ("none", [])
        assert "locked" in service.call("Status", {})["problems"][0]["message"]
    world.wait_for(lambda: service.select(UNATTENDED, queue="q") == ("exact", ["right"]))
    assert service.call("Status", {})["problems"] == []


@pytest.mark.parametrize("start", [b"", b"SQLite fo", bytes(8192)], ids=["empty", "header", "reserved"])
def test_a_file_that_is_being_restored_is_left_alone(world, assignments_db, start):
    service, sound = world.start(), assignments_db.read_bytes()
    assert service.select(queue="q") == ("exact", ["right"])
    assignments_db.unlink()
    with open(assignments_db, "wb", buffering=0) as file:
        file.write(start)
        assert service.select(UNATTENDED, queue="q") == ("none", [])
        assert service.select(queue="q") == ("exact", ["right"]), "what was last read stays in force"
        file.seek(0)
        file.write(sound)
    world.wait_for(lambda: service.select(UNATTENDED, queue="q") == ("exact", ["right"]))
    assert not list(world.state.glob("*.damaged"))


@pytest.mark.parametrize("kept", [0, 8192], ids=["garbage", "holed"])
def test_a_corrupt_file_is_set_aside_and_no_backup_is_made_of_nothing(world, assignments_db, kept):
    world.run("export", "backup.csv")
    corrupt = assignments_db.read_bytes()[:kept].ljust(assignments_db.stat().st_size, b"\xff")
    assignments_db.write_bytes(corrupt)
    assert world.select("--unattended", "queue=q") == ("none", [])
    assert "set aside" in world.error("export", "backup.csv") and "set aside" in problems(world)
    world.run("import", "backup.csv")
    assert world.select("--unattended", "queue=q") == ("exact", ["right"])
    assert next(world.state.glob("*.damaged")).read_bytes() == corrupt


def test_a_sound_file_that_was_set_aside_is_taken_back(world):
    shutil.copy(SOURCE / "tests/formats/sample.icc", world.profiles)
    world.run("assign", "sample.icc", "paper=Newer")
    world.write("state/assignments.db.100.damaged", (SOURCE / "tests/formats/assignments-1.db").read_bytes())
    world.write("state/assignments.db.200.damaged", b"")
    assert world.facts("sample.icc")[0] == {"queue": "one,two", "paper": "Newer"} and problems(world) == ""
    world.run("unassign", "sample.icc", "queue")
    assert world.facts("sample.icc")[0] == {"paper": "Newer"}
    assert [path.name for path in world.state.glob("assignments.db.*")] == ["assignments.db.100.taken-back"]


def test_an_unreadable_dropin_is_not_an_empty_one(root_world):
    world = root_world
    world.install("a", queue="q")
    dropin = world.write("etc/assignments.d/a.csv", "file,queue\na.icc,other")
    dropin.chmod(0o600)
    service = world.start(*world.daemon_options(), "--no-index", **as_user(NOBODY))
    assert service.select(UNATTENDED, queue="q") == ("none", [])
    dropin.chmod(0o644)
    world.wait_for(lambda: service.select(UNATTENDED, queue="other") == ("exact", ["a"]))


def claimant(original, how, gamma=1.0):
    """Another profile that gives the original's ID as its own."""
    if how == "header":
        return profile("edited", gamma=gamma, header_id=profile_id(original))
    return profile("edited", {"ICCMATCH_former_ids": profile_id(original)}, gamma=gamma, header_id=True)


@pytest.mark.parametrize("how", ["header", "former"])
@pytest.mark.parametrize("present", [True, False])
def test_a_claim_moves_no_assignment(world, how, present):
    original = profile("original")
    path = world.install("original", original)
    world.run("assign", path, "queue=q")
    world.run("assign", world.install("edited", claimant(original, how)), "ink=MK")
    world.run("export", "backup.csv")
    if not present:
        path = path.rename(world.root / "original.icc")
        assert "not installed" in world.error("assign", path, "weight=90")
        world.error("assign", profile_id(original), "weight=90")
    assert world.facts("edited")[0] == {"ink": "MK"}
    shutil.rmtree(world.state)
    world.run("import", "backup.csv")
    assert world.facts("edited")[0] == {"ink": "MK"}
    world.install("original", original)
    assert world.facts("original")[0] == {"queue": "q"}


def test_an_original_that_arrives_refutes_a_claim(world):
    original = profile("original", size=9000)
    world.write("etc/assignments.d/a.csv", f"id,queue\n{profile_id(original)},q")
    world.install("edited", claimant(original, "former"))
    service = world.start()
    assert service.select(queue="q") == ("exact", ["edited"]), "nothing speaks against it yet"
    world.install("original", original)
    assert service.select(queue="q") == ("exact", ["original"])
    assert "edited after it was tagged" in service.call("Get", "edited", {})["problems"][0]["message"]


def test_tagging_does_not_vouch_for_an_edited_file(world):
    world.write("etc/assignments.d/a.csv", f"id,queue\n{'12' * 16},q")
    path = world.install("a", profile("a", {"ICCMATCH_former_ids": "12" * 16}, header_id="34" * 16))
    assert world.facts("a")[0] == {}
    world.run("tag", path, "--in-place", "ink=MK")
    assert world.facts("a")[0] == {"ink": "MK"}


def test_what_tag_writes_outranks_what_the_copy_inherits(world):
    original, copy = world.install("original", finish="gl", ink="PK"), world.profiles / "copy.icc"
    world.run("assign", original, "queue=q", "finish=mt", "ink=MK", "weight=90")
    world.run("tag", original, "-o", copy, "queue=lab", "ink=PK")
    original.unlink()
    assert world.facts(copy)[0] == {"queue": "lab", "ink": "PK", "finish": "mt", "weight": "90"}
    world.run("assign", copy, "queue=q")
    world.run("tag", copy, "--in-place", "weight=120")
    assert world.facts(copy)[0] == {"queue": "q", "ink": "PK", "finish": "mt", "weight": "120"}


def test_a_copy_in_the_first_format_is_held_against_its_original(world):
    original = profile("a", facts(finish="gl"))
    world.run("assign", world.install("original", original), "queue=q", "finish=mt")
    meta = facts(finish="gl", queue="lab", ICCMATCH_former_ids=profile_id(original))
    copy = world.install("copy", profile("a", meta, header_id=True))
    assert world.facts(copy)[0] == {"queue": "lab", "finish": "mt"}


@pytest.mark.parametrize("at_export", ["original", "copy", "original copy", ""])
@pytest.mark.parametrize("at_import", ["original", "copy", "original copy", ""])
def test_a_backup_restores_whole_whatever_is_installed(world, at_export, at_import):
    world.run("assign", world.install("original"), "queue=q", "ink=MK", "weight=90")
    world.run("tag", "profiles/original.icc", "-o", "profiles/copy.icc", "finish=gl")
    world.run("assign", "copy.icc", "weight=120")
    world.run("unassign", "copy.icc", "ink")
    before, files = world.json("list"), {path.stem: path.read_bytes() for path in world.profiles.iterdir()}

    def keep(names):
        for name, data in files.items():
            path = world.install(name, data)
            if name not in names:
                path.unlink()

    keep(at_export)
    world.run("export", "backup.csv")
    shutil.rmtree(world.state)
    keep(at_import)
    world.run("import", "backup.csv")
    keep(files)
    assert world.json("list") == before
    assert world.facts("copy.icc")[0] == {"queue": "q", "weight": "120", "finish": "gl"}


def test_texts_survive_a_spreadsheet(world):
    texts = [
        "001",
        "1/2",
        "1e5",
        "=1+1",
        "+5",
        "true",
        "Mar 5",
        "5 pm",
        "$5",
        "50%",
        "1,000",
        "12345678901234567890",
    ]
    for number, text in enumerate(texts):
        world.run("assign", world.install(f"p{number}"), f"queue={text}")
    world.run("export", "0.csv")
    for number in range(2):
        command = ["ssconvert", f"{number}.csv", f"{number + 1}.csv"]
        subprocess.run(command, cwd=world.root, env=world.env, check=True, capture_output=True)
    assert world.json("import", "2.csv")["changes"] == []
    assert "dropped the zeros" in world.error("import", world.write("t.csv", "file,queue\np0.icc,1"))


@pytest.mark.parametrize(
    "encoding, paper",
    [
        ("gbk", "光面相纸"),
        ("cp1251", "Глянцевая"),
        ("cp949", "광택지"),
        ("shift_jis", "写真用紙"),
        ("cp1250", "Błyszczący"),
    ],
)
def test_other_code_pages_are_not_garbled_in_silence(world, encoding, paper):
    world.install("a")
    table = world.write("t.csv", f"file,paper\na.icc,{paper}".encode(encoding))
    assert "line 2 is neither UTF-8" in world.error("import", table)
    world.run("import", table, "--encoding", encoding)
    assert world.facts("a")[0] == {"paper": paper}
    world.write("etc/assignments.d/a.csv", f"file,queue,note\na.icc,q,{paper}".encode(encoding))
    world.write("etc/registry.d/a.json", f'{{"about": "{paper}"}}'.encode(encoding))
    assert problems(world).count("reads garbled") == 2 and world.select("queue=q") == ("exact", ["a"])


def test_western_text_is_not_doubted(world):
    world.install("a")
    paper = "Größe «Impressão» – l’été 90 g/m² päällystetty ®"
    world.run("import", world.write("t.csv", f"file,paper\na.icc,{paper}".encode("cp1252")))
    assert world.facts("a")[0] == {"paper": paper}


def test_import_keeps_the_limit_on_values(world):
    world.install("a")
    table = world.write("t.csv", "file,queue\na.icc," + "|".join(f"q{number}" for number in range(257)))
    assert "limit of 256 values" in world.error("import", table)
    world.run("import", table, "--force")
    world.run("export", table)
    world.run("import", table)


def test_tables_and_reports_of_any_size(world):
    long, rows = "x" * 60000, 600
    table = "id,paper\n" + "".join(f"id:{number + 1:032x},{number}{long}\n" for number in range(rows))
    service = world.start()
    report = world.json("--system", "import", world.write("t.csv", table), private=False, status=0)
    assert [len(report[key]) for key in ("changes", "not_installed")] == [rows, rows]
    with pytest.raises(dbus.DBusException, match="LimitsExceeded.*ExportFile"):
        service.call("Export", {})
    csv.field_size_limit(len(long) * 2)
    assert len(list(csv.reader(io.StringIO(world.run("--system", "export", private=False).stdout)))) == rows + 1
    report = service.call("Import", "".join(line[:36] + "\n" for line in table.splitlines()), {})
    assert report["change_count"] == rows > len(report["changes"]) > 0 and world.daemon.poll() is None


def test_a_long_report_is_cut_for_the_table_and_whole_as_json(world):
    rows = 10_001
    table = world.write("t.csv", "id,paper\n" + "".join(f"id:{n + 1:032x},Stock {n}\n" for n in range(rows)))
    shown = world.run("import", table, "--dry-run").stdout
    assert "Stock 9999" in shown and "Stock 10000" not in shown
    assert "--json lists them all" in shown and f"{rows} rows, {rows} changes" in shown
    report = world.json("import", table, status=0)
    assert [change["after"] for change in report["changes"]] == [[f"Stock {n}"] for n in range(rows)]
    assert [absent["row"] for absent in report["not_installed"]] == list(range(2, rows + 2))
    assert (report["rows"], report["change_count"], report["dry_run"]) == (rows, rows, False)
    again = world.start().call("Import", "id,paper\n" + f"id:{1:032x},A\nid:{2:032x},B\n", {"report-limit": 1})
    assert (len(again["changes"]), again["change_count"]) == (1, 2)


def test_the_exit_status_tells_what_was_stored(world):
    world.install("a")
    with open("/dev/full", "w") as full:
        result = world.run("assign", "a", "queue=q", capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert "the change is stored" in result.stderr and world.facts("a")[0] == {"queue": "q"}


def test_a_change_for_one_user_says_so_and_is_private(world):
    world.write("home/.local/share/icc/a.icc", icc.profile("a"))
    (world.root / "home/.cache/iccmatch").mkdir(parents=True)
    world.write("t.csv", "file,queue\na.icc,q")
    world.start("--user", kind="session")
    for command in (["assign", "a", "queue=p", "--json"], ["import", "t.csv"], ["unassign", "a", "queue"]):
        assert "use --system" in world.run(*command, private=False).stderr
    for folder in (".cache", ".local/state"):
        assert (world.root / "home" / folder / "iccmatch").stat().st_mode & 0o777 == 0o700


def refusal(service):
    verdict, _, rejected = service.call("Select", {"queue": "q"}, UNATTENDED)
    return rejected[0].get("refusal") if verdict == "none" and rejected else None


def test_a_volume_that_is_not_mounted_is_no_empty_database(world, assignments_db):
    world.state.rename(world.root / "volume")
    world.state.symlink_to(world.root / "elsewhere/volume")
    assert world.select("--unattended", "queue=q") == ("none", [])
    assert "not there" in world.error("export", "backup.csv")


def test_an_emptied_file_is_no_empty_database(world, assignments_db):
    service = world.start()
    assert service.select(UNATTENDED, queue="q") == ("exact", ["right"])
    os.truncate(assignments_db, 0)
    world.wait_for(lambda: "emptied" in (refusal(service) or ""))


def test_a_drop_in_that_cannot_be_read_whole_stops_unattended_answers(world):
    world.install("wrong", queue="q")
    table = world.write("etc/assignments.d/a.csv", "file,queue,weight\nwrong.icc,other,\nb.icc,,heavy!\n")
    assert "heavy!" in refusal(world.start())
    world.stop(world.daemon)
    with open(table, "w") as file:
        file.write("file,queue\n")
        file.flush()
        assert "being written" in world.json("select", "--unattended", "queue=q")["rejected"][0]["refusal"]
    shutil.rmtree(table.parent)
    table.parent.symlink_to("nowhere")
    assert world.select("--unattended", "queue=q") == ("none", []) and "not there" in problems(world)


def test_a_profile_that_is_being_overwritten_yields_to_no_other(world):
    right = world.install("right", profile("right", facts(queue="q", finish="mt"), size=9000))
    world.install("other", queue="q")
    service, data = world.start(), right.read_bytes()
    assert service.select(UNATTENDED, queue="q", finish="mt") == ("exact", ["right"])
    with open(right, "wb", buffering=0) as file:
        file.write(data[:2000])
        assert service.select(UNATTENDED, queue="q", finish="mt") == ("none", [])
        file.write(data[2000:])
    assert service.select(UNATTENDED, queue="q", finish="mt") == ("exact", ["right"])


def test_a_sites_own_names_restore_before_their_drop_in(world):
    text = (SOURCE / "docs/examples/registry-dropin.json").read_text()
    dropin = world.write("etc/registry.d/shop.json", text)
    world.run("assign", world.install("a"), "laminate=soft")
    world.run("export", "backup.csv")
    dropin.write_text("{")
    answer = world.json("select", "--unattended", "--ignore-unknown", "laminate=gloss", "class=output")
    assert "drop-in is faulty" in answer["rejected"][0]["refusal"]
    dropin.unlink()
    shutil.rmtree(world.state)
    world.run("import", "backup.csv")
    dropin.write_text(text)
    assert world.select("laminate=soft") == ("exact", ["a"])
