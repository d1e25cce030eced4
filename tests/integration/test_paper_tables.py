"""Papers in exported tables and in drop-ins."""
import csv
import io

import dbus
import pytest
from support.icc import profile
from support.papers import add, listed, set_papers, start_with_profiles

ODD = '=Jo\'s "Rag" | 1,5 \\ (none) 和紙'


@pytest.fixture
def service(world):
    return start_with_profiles(world)


@pytest.fixture
def shop(service):
    service.call("Assign", "rag", {"weight": "308", "queue": "press", "finish": "matte"})
    add(service, ODD, media_type="Velvet\nMatte", Density="Heavy", resolution="")
    add(service, "Rag", queue="roll", ink="MK")
    add(service, "Lab", "other", queue="")
    set_papers(service, {"id": "roll/Rag", "name": "Renamed", "profiles": ["rag", "grey"]})
    return service


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def table_of(rows):
    out = io.StringIO()
    writer = csv.DictWriter(out, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue()


def whole(service):
    papers = listed(service)
    for paper in papers.values():
        paper["profiles"].sort(key=lambda one: one["id"])
    return papers, service.select({"unattended": True}, queue="press", finish="matte")


@pytest.mark.parametrize("way", ["import", "import without profiles", "drop-in"])
def test_an_export_brings_the_papers_to_another_machine(world, shop, way):
    before, table = whole(shop), shop.call("Export", {})
    assert shop.call("Import", table, {})["changes"] == []
    world.stop(world.daemon)
    (world.state / "assignments.db").unlink()
    if way == "drop-in":
        world.write("etc/assignments.d/shop.csv", table)
    if way == "import without profiles":
        world.profiles.rename(world.root / "away")
    fresh = world.start()
    if way != "drop-in":
        fresh.call("Import", table, {})
    if way == "import without profiles":
        (world.root / "away").rename(world.profiles)
    assert whole(fresh) == before and len(before[0]) == 3
    assert fresh.call("Export", {"all-sources": True}) == table


def test_a_profile_with_one_paper_has_one_row_as_any_other(service):
    add(service, "Rag", ink="MK")
    service.call("Assign", "rag", {"weight": "308"})
    (row,) = [row for row in rows_of(service.call("Export", {})) if row["description"] == "rag"]
    assert (row["queue"], row["paper"], row["ink"], row["paper id"]) == ("q", "Rag", "MK", "q/Rag")

    report = service.call("Import", "file,paper,ink\nrag.icc,Silk,\n", {})
    assert [(change["name"], change["before"]) for change in report["changes"]] == [
        ("PRINT_paper", ["Rag"]),
        ("PRINT_ink", ["MK"]),
    ]
    assert [(key, paper["name"], paper.get("settings")) for key, paper in listed(service).items()] == [
        ("q/Rag", "Silk", None)
    ]


def test_rows_are_changed_copied_and_cleared(shop):
    rows = {row["paper id"]: row for row in rows_of(shop.call("Export", {})) if row["description"] != "grey"}
    lab = rows["/Lab"]
    shop.call("Import", table_of([lab | {"queue": "q", "ink": "PK"}, lab | {"queue": "roll"}]), {})
    papers = listed(shop)
    assert "/Lab" not in papers and papers["q/Lab"]["settings"] == {"ink": "PK"} and "roll/Lab" in papers

    shop.call("Import", table_of([rows["roll/Rag"] | {"paper": ""}]), {})
    assert listed(shop) == {key: paper for key, paper in papers.items() if key != "roll/Rag"}


@pytest.mark.parametrize("order", [1, -1])
def test_a_whole_export_gives_a_paper_a_profile_that_has_a_row_already(service, order):
    add(service, "Rag", ink="MK")
    rows = rows_of(service.call("Export", {}))[::order]
    edited = [row | {"id": "", "file": "other.icc"} if row["paper id"] else row for row in rows]
    service.call("Import", table_of(edited), {})
    assert service.select(queue="q", paper="Rag", ink="MK") == ("exact", ["other"])


def test_a_file_that_the_id_overrules_is_pointed_out(world, shop):
    def imported(**cells):
        return world.run("import", world.write("t.csv", table_of([row | cells])), private=False).stderr

    (row,) = [row for row in rows_of(shop.call("Export", {})) if row["paper id"] == "/Lab"]
    assert imported() == imported(file="elsewhere/unknown.icc") == ""
    assert "row 2: its id and its file are different profiles" in imported(file="rag.icc")
    assert imported(file="rag.icc", id="") == ""
    assert listed(shop)["/Lab"]["profiles"][0]["path"] == str(world.profiles / "rag.icc")


@pytest.mark.parametrize("way", ["import", "drop-in"])
def test_a_profile_may_have_a_row_for_each_paper(world, service, way):
    table = "file,queue,paper,media-type,finish\nrag.icc,q,Rag,Velvet,matte\nrag.icc,q|roll,Heavy,Matte,\n"
    for _ in range(2):
        if way == "import":
            service.call("Import", table, {})
        else:
            world.write("etc/assignments.d/shop.csv", table)
            service.call("Rescan")
    media = {key: paper["settings"]["media-type"] for key, paper in listed(service).items()}
    assert media == {"q/Heavy": "Matte", "q/Rag": "Velvet", "roll/Heavy": "Matte"}
    assert service.select(queue="roll", finish="glossy") == ("none", [])


def test_rows_without_ids_rename_the_papers_that_no_row_names(service):
    def after(rows, **options):
        service.call("Import", "file,queue,paper\n" + "".join(f"rag.icc,{row}\n" for row in rows), options)
        return {key: paper["name"] for key, paper in listed(service).items()}

    add(service, "Rag"), add(service, "Rag", queue="roll")
    assert after(["q,Silk", "roll,Silk"]) == {"q/Rag": "Silk", "roll/Rag": "Silk"}
    assert after(["q,Heavy", "q,Silk"]) == {"q/Heavy": "Heavy", "q/Rag": "Silk", "roll/Rag": "Silk"}
    assert len(after(["q,One", "roll,Two"], merge=True)) == 5


def test_a_machine_overrules_a_drop_ins_paper(world, service):
    def ship(ink):
        world.write(
            "etc/assignments.d/shop.csv",
            "file,paper,ink,paper id\n" + "".join(f"rag.icc,{name},{ink},q/{name}\n" for name in "ABC"),
        )
        service.call("Rescan")

    ship("MK")
    service.call("LoadPaper", "q", "C", {})
    set_papers(service, {"id": "q/A", "name": "Mine"}, {"id": "q/B", "remove": True})
    ship("PK")
    assert [(one["name"], one["settings"]["ink"], "loaded" in one) for one in listed(service).values()] == [
        ("C", "PK", True),
        ("Mine", "MK", False),
    ]

    before, table = listed(service), service.call("Export", {})
    set_papers(service, {"queue": "q", "name": "B", "profiles": ["other"]})
    service.call("Import", table, {})
    assert listed(service) == before


@pytest.mark.parametrize(
    "rows, cause",
    [
        ("rag.icc,A,,,q/A\nrag.icc,B,,,q/A", "row 3: it is for the same paper as row 2"),
        ("rag.icc,A,MK,,q/A\ngrey.icc,A,PK,,q/A", "row 3: it is for the same paper as row 2"),
        ("rag.icc,A,,90,q/A\nrag.icc,B,,300,q/B", "row 3: its weight differs from that in row 2"),
        ("rag.icc,A,,,just words", "row 2: 'just words' is not a paper ID"),
        ("link.icc,A,,,q/A", "row 2: .* is not a profile that can be used for printing"),
    ],
)
def test_faulty_rows_change_nothing(world, service, rows, cause):
    world.install("link", profile("link", kind="abst"))
    with pytest.raises(dbus.DBusException, match=cause):
        service.call("Import", f"file,paper,ink,weight,paper id\n{rows}\n", {})
    assert listed(service) == {}


def test_a_change_on_one_queue_leaves_the_rest_to_the_drop_in(world):
    service = start_with_profiles(world)

    def ship(file, queues):
        world.write("etc/assignments.d/a.csv", f"file,queue,paper,media-type\n{file},{queues},Rag,Matte\n")
        service.call("Rescan")

    def chosen(queue, medium):
        return service.select({"unattended": True}, queue=queue, MediaType=medium)[1]

    ship("rag.icc", "q|roll")
    set_papers(service, {"id": "roll/Rag", "settings": {"media-type": "Velvet"}})
    assert (chosen("q", "Matte"), chosen("roll", "Matte"), chosen("roll", "Velvet")) == (["rag"], [], ["rag"])
    ship("rag.icc", "q|roll|third")
    assert set(listed(service)) == {"q/Rag", "roll/Rag", "third/Rag"}

    table = service.call("Export", {})
    assert "not-queue" in table and service.call("Import", table, {})["change_count"] == 0
    ship("other.icc", "q")
    assert (chosen("q", "Matte"), chosen("q", "Plain"), chosen("roll", "Velvet")) == (["other"], [], ["rag"])
