"""Papers that follow from a profile's facts."""
import dbus
import pytest
from support.icc import facts, profile, profile_id


def listed(service, queue="q"):
    return {paper["keyword"]: paper for paper in service.call("ListPapers", queue, {})}


def files(paper):
    return [one.get("path", "").rpartition("/")[2] for one in paper["profiles"]]


def test_facts_from_any_source_make_papers(world):
    world.install("declared", queue="q", paper="Declared")
    world.install("table"), world.install("assigned"), world.install("no paper", queue="q")
    world.write("etc/assignments.d/a.csv", "file,queue,paper,ink\ntable.icc,q|roll,Bütten,MK\n")
    service = world.start()
    service.call("Assign", "assigned", {"queue": "Q", "paper": "One\nTwo", "media-type": "Matte\nVelvet"})
    papers = listed(service)
    assert list(papers) == ["Butten", "Declared", "One", "Two"] and all(
        one["derived"] for one in papers.values()
    )
    assert papers["Two"]["settings"] == {"media-type": "Matte\nVelvet"}
    assert [paper["id"] for paper in service.call("ListPapers", "", {"offset": 4})] == ["roll/Butten"]


def test_namesakes_editions_and_colour_spaces(world):
    def add(file, name="Rag", ink="MK", **traits):
        world.install(file, profile(file[0], facts(queue="q", paper=name, ink=ink), **traits))

    add("a old", year=2019), add("a new", year=2021), add("grey", space="GRAY"), add("photo", ink="PK")
    add("twin", "Silk"), add("second twin", "Silk")
    papers = listed(world.start())
    assert {keyword: (paper["label"], files(paper)) for keyword, paper in papers.items()} == {
        "RagMK": ("Rag (MK)", ["a new.icc", "grey.icc"]),
        "RagPK": ("Rag (PK)", ["photo.icc"]),
        "Silksecondtwinicc": ("Silk (second twin.icc)", ["second twin.icc"]),
        "Silktwinicc": ("Silk (twin.icc)", ["twin.icc"]),
    }


def test_a_paper_is_listed_while_its_profile_is_away(world):
    path = world.install("rag")
    service = world.start()
    service.call("Assign", "rag", {"queue": "q", "paper": "Rag", "ink": "MK"})
    assert service.select({"paper": "q/rag"}) == ("exact", ["rag"])
    path.unlink()
    paper = listed(service)["Rag"]
    assert paper["profiles"][0]["missing"] == str(path) and paper["settings"] == {"ink": "MK"}
    assert service.select({"paper": "q/Rag"}, queue="q") == ("none", [])

    # What is left of it must not change the keyword of its successor.
    world.install("next", queue="q", paper="Rag", ink="PK")
    assert {keyword: files(paper) for keyword, paper in listed(service).items()} == {"Rag": ["next.icc"]}


def test_papers_that_cannot_be_read_are_not_none(world):
    world.write("etc/assignments.d/a.csv", "file,queue,papr\na.icc,q,Rag\n")
    with pytest.raises(dbus.DBusException, match="the papers are not known.*papr"):
        listed(world.start())


def test_papers_are_whole_before_the_other_profiles_are_hashed(world):
    for number in range(40):
        world.install(f"{number}", profile(f"{number}", size=1 << 20))
    namesakes = [profile(name, facts(queue="q", paper="Rag"), size=1 << 20) for name in "xy"]
    for name, data in zip("xy", namesakes):
        world.install(name, data)

    papers = world.start().call("ListPapers", "q", {})
    assert [paper["profiles"][0]["id"] for paper in papers] == [profile_id(data) for data in namesakes]


def test_a_loaded_paper_stays_so_under_another_name(world):
    world.install("a")
    world.write("etc/assignments.d/a.csv", "file,queue,paper\na.icc,q,Rag\n")
    service = world.start()
    service.call("LoadPaper", "q", "Rag", {})
    world.write("etc/assignments.d/a.csv", "file,queue,paper\na.icc,q,Rag 308\n")
    service.call("Rescan")
    assert listed(service)["Rag308"]["loaded"]
    service.call("LoadPaper", "q", "Rag 308", {"unload": True})
    assert "loaded" not in listed(service)["Rag308"]


@pytest.mark.parametrize("way", ["assign", "assign with the queues", "import", "edited export"])
def test_renaming_keeps_the_keyword_on_each_queue(world, way):
    world.install("a"), world.install("b")
    service = world.start()
    service.call("Assign", "a", {"queue": "q\nroll", "paper": "Rag", "ink": "MK", "weight": "308"})
    service.call("SetPapers", [{"queue": "q", "name": "Other", "profiles": ["b"]}], {})
    if way == "assign":
        service.call("Assign", "a", {"paper": "Silk"})
    elif way == "assign with the queues":
        service.call("Assign", "a", {"paper": "Silk", "queue": "roll\nq"})
    elif way == "import":
        service.call("Import", "file,queue,paper\na.icc,q|roll,Silk\n", {})
    else:
        report = service.call("Import", service.call("Export", {}).replace(",Rag,", ",Silk,"), {})
        assert [(change["before"], change["after"]) for change in report["changes"]] == [(["Rag"], ["Silk"])]

    papers = {one["id"]: (one["name"], one.get("settings")) for one in service.call("ListPapers", "", {})}
    silk = ("Silk", {"ink": "MK"})
    assert papers == {"q/Other": ("Other", None), "q/Rag": silk, "roll/Rag": silk}
    assert service.select(queue="roll", paper="Silk", weight=308) == ("exact", ["a"])
    assert service.call("Import", service.call("Export", {}), {})["changes"] == []


def test_a_profile_that_goes_to_another_queue_and_name_is_another_paper(world):
    world.install("a")
    service = world.start()
    service.call("Assign", "a", {"queue": "q", "paper": "Rag"})
    service.call("Import", "file,queue,paper\na.icc,roll,Silk\n", {})
    assert [paper["id"] for paper in service.call("ListPapers", "", {})] == ["roll/Silk"]


@pytest.mark.parametrize("way", ["assign", "drop-in"])
@pytest.mark.parametrize("stored_name", ["Rag", "Renamed"])
def test_a_paper_whose_keyword_is_taken_gets_another(world, way, stored_name):
    world.install("a"), world.install("b")
    service = world.start()
    service.call("SetPapers", [{"queue": "q", "name": "Rag", "profiles": ["a"]}], {})
    service.call("SetPapers", [{"id": "q/Rag", "name": stored_name}], {})
    if way == "assign":
        service.call("Assign", "b", {"queue": "q", "paper": "Rag"})
    else:
        world.write("etc/assignments.d/a.csv", "file,queue,paper\nb.icc,q,Rag\n")
        service.call("Rescan")

    (second,) = set(listed(service)) - {"Rag"}
    assert service.select({"paper": f"q/{second}"})[1] == ["b"]
    service.call("SetPapers", [{"id": f"q/{second}", "settings": {"ink": "PK"}}], {})
    assert {key: files(paper) for key, paper in listed(service).items()} == {
        "Rag": ["a.icc"],
        second: ["b.icc"],
    }
