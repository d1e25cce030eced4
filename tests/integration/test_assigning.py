"""assign, unassign, drop-ins, and the CSV table."""
import csv
import io
import shutil

import pytest
from support import icc
from support.icc import profile
from support.world import SOURCE


def test_assignments_outlive_names_and_indexes(world):
    path = world.install("P900 Glossy", profile("P900 Glossy", size=9000))
    world.run("assign", path, "--confirm", "queue=a", "queue=b", "finish=satin")
    expected = {"printer": "Epson SC-P900", "queue": "a,b", "finish": "st"}
    path.rename(world.root / "away")
    assert world.select("queue=a") == ("none", [])
    (world.root / "away").rename(world.profiles / "renamed.icc")
    (world.state / "index.db").unlink()
    assert world.select("--unattended", "queue=b", "finish=satin") == ("exact", ["renamed"])
    assert world.facts("P900 Glossy") == (expected, dict.fromkeys(expected, "assigned"))
    world.run("unassign", "renamed.icc", "queue=A", "finish")
    assert world.facts("P900 Glossy")[0] == expected | {"queue": "b", "finish": "gl"}
    world.run("assign", "renamed.icc", "finish=")
    assert "finish" not in world.facts("P900 Glossy")[0]
    world.run("unassign", "renamed.icc", "--all")
    assert set(world.facts("P900 Glossy")[1].values()) == {"inferred"}


def test_refusals_change_nothing(world):
    world.install("a", profile("same"))
    world.install("b", profile("same", year=2001))
    assert "fits 2 profiles" in world.error("assign", "same", "finish=gl")
    assert "allowed: cm" in world.error("assign", "a.icc", "queue=q", "finish=shiny")
    assert "header" in world.error("assign", "a.icc", "class=output")
    assert "not installed" in world.error("assign", world.write("c.icc", profile("c")), "finish=gl")
    assert not (world.state / "assignments.db").exists()


def test_layers(world):
    world.install("a", profile("a", size=9000))
    world.write(
        "etc/assignments.d/10.csv",
        f"id,queue,ink,color\n{icc.profile_id(profile('a', size=9000))},shipped,PK,white",
    )
    world.write("etc/assignments.d/20.csv", "file;ink\na.icc;MK")
    world.write("etc/assignments.d/30.csv", "file,finish\na.icc,shiny")
    assert world.select("queue=shipped", "ink=MK") == ("exact", ["a"])
    assert "30.csv: row 2" in world.json("status")["problems"][0]["message"]
    system = world.start(
        "--dir", world.profiles, "--state", world.root / "system-state", "--config", world.config
    )
    user = world.start("--user", *world.daemon_options(), kind="session")
    system.call("Assign", "a", {"queue": "system", "finish": "gl"})
    world.wait_for(lambda: user.select(queue="system", finish="gl", color="wht")[0] == "exact")
    user.call("Assign", "a", {"queue": "mine\nalso"})
    assert user.select(queue="also", finish="gl")[0] == system.select(queue="system")[0] == "exact"
    assert "stays in force" in world.run("--user", "unassign", "a", "finish", private=False).stderr


def test_the_example_dropin(world):
    world.install("HFA_EpsSC-P900_MK_PhotoRag308", profile("x"))
    world.write("etc/assignments.d/a.csv", (SOURCE / "docs/examples/assignments-dropin.csv").read_bytes())
    assert world.select("--unattended", "queue=studio-roll", "media-type=Matte")[0] == "exact"


def test_a_round_trip_changes_nothing(world):
    texts = [
        "=SUM(A1)",
        "+1",
        "-x",
        "@x",
        "'quoted",
        'a|b\\c, "d"; e',
        "007",
        "1/2",
        "(none)",
        "Büttenpapier 紙",
        "#N/A",
        "Err:502",
    ]
    world.install("=cmd", profile("=HYPERLINK() P900 Glossy"))
    gone = world.install("gone")
    world.run(
        "assign",
        "=cmd.icc",
        "--force",
        "--prefer",
        "finish=shiny",
        "ink=",
        "Shelf=3",
        *(f"queue={text}" for text in texts),
    )
    for number, text in enumerate(texts):
        world.run("assign", world.install(f"p{number}"), f"queue={text}")
    world.run("assign", gone, "weight=90")
    gone.unlink()
    before, table = world.json("list"), world.run("export").stdout
    cells = [cell for row in csv.reader(io.StringIO(table)) for cell in row]
    assert not [cell for cell in cells if cell[:1] in tuple("=+-@") or cell in ("007", "1/2")]
    assert sum(cell.startswith("id:") for cell in cells) == 14
    assert world.json("import", world.write("t.csv", table))["changes"] == []
    shutil.rmtree(world.state)
    world.run("import", "t.csv")
    assert world.json("list") == before and world.run("export").stdout == table


ROWS = [
    ["Profiles, spring"],
    [],
    ["FILE", " Paper ", "Weight", "Finish", "Prefer", ""],
    ["a.icc", "Bütten; weiß", "90,4", "GLOSSY", "TRUE", ""],
    ["", "", ""],
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator, end", [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_tables_as_spreadsheets_save_them(world, encoding, separator, end):
    world.install("a")
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(ROWS)
    world.run("import", world.write("t.csv", text.getvalue().encode(encoding)))
    assert world.facts("a")[0] == {"paper": "Bütten; weiß", "weight": "90", "finish": "gl"}


@pytest.mark.parametrize(
    "table, cause",
    [
        ("file,finish\na.icc,gl\n\nb.icc,shiny", "row 4: 'shiny'"),
        ("file,finish\na.icc,gl\nc.icc,gl", "row 3: no installed profile"),
        ("file,finsh\na.icc,gl", "row 1: unknown name 'finsh' (did you mean 'finish'?)"),
        ("id,finish\n1.23E+31,gl", "row 2: '1.23E+31' is not a profile ID"),
        ('file,paper\na.icc,"open', "row 2: a quotation mark"),
        ("file;resolution\na.icc;1.440", "row 2: '1.440' may be"),
        ("file,paper\na.icc,x\na.icc,y", "same profile as row 2"),
        ("file,weight\na.icc,90,5", "column 3"),
        ("file,weight\na.icc,#DIV/0!", "row 2: '#DIV/0!' is what a failed formula"),
        ("file,paper\na.icc,#N/A", "row 2: '#N/A' is what a failed formula"),
        ("id,paper\n#REF!,x", "row 2: '#REF!' is what a failed formula"),
        ("file,finish\na.icc,shiny!", "row 2: 'shiny!'"),
        (b"file,paper\na.icc,B\xc3\xbctten\nb.icc,wei\xdf", "line 3 is not UTF-8"),
        ("PK\3\4", "workbook"),
        ("", "no header"),
    ],
)
def test_import_is_all_or_nothing(world, table, cause):
    world.install("a")
    world.install("b")
    assert cause in world.error("import", world.write("t.csv", table))
    assert world.facts("a")[0] == {}


@pytest.mark.parametrize("weight", ["90,5", "90,200"])
def test_an_exported_list_of_numbers_is_not_read_as_a_fraction(world, weight):
    world.run("assign", world.install("a"), f"weight={weight}")
    table = world.write("table.csv", world.run("export").stdout)
    assert world.json("import", table)["changes"] == []


def test_dry_run_and_cleared_cells(world):
    world.run("assign", world.install("a"), "queue=q", "ink=PK", "weight=90")
    world.write("t.csv", "description,queue,ink\na,,MK")
    changes = world.json("import", "t.csv", "--dry-run")["changes"]
    assert [(change["before"], change["after"]) for change in changes] == [(["q"], []), (["PK"], ["MK"])]
    assert world.facts("a")[0]["queue"] == "q"
    world.run("import", "t.csv")
    assert world.facts("a")[0] == {"ink": "MK", "weight": "90"}


def test_check_finds_duplicates_and_rivals(world):
    for name in ("a", "b"):
        world.install(name, queue="q", finish="gl")
    world.install("c", queue="q", finish="mt")
    shutil.copy(world.profiles / "c.icc", world.profiles / "d.icc")

    def findings():
        return [
            " ".join(problem["message"] for problem in item["problems"])
            for item in world.json("check", status=0)
        ]

    a, b, c, d = findings()
    assert "apart from" in a and "b.icc" in a and "a.icc" in b and c == "" and "duplicate of" in d
    (rivalry,) = world.json("check", status=0)[0]["problems"]
    assert rivalry["arguments"] == {"path": str(world.profiles / "b.icc"), "command": "iccmatch assign"}
    world.run("assign", "b", "--prefer")
    assert findings()[:2] == ["", ""]
