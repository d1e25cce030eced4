"""Papers as the service keeps them."""
import dbus
import pytest
from support.icc import facts, profile, profile_id
from support.papers import add, listed, set_papers, start_with_profiles
from support.world import NAME, PATH

UNATTENDED = {"unattended": True}


def loaded(service):
    return [key for key, paper in listed(service).items() if paper.get("loaded")]


@pytest.fixture
def service(world):
    return start_with_profiles(world)


def test_papers_that_share_a_profile_have_their_own_settings(world, service):
    # With more files than a few, the search trusts the index's terms.
    for number in range(6):
        add(service, f"Filler {number}", world.install(f"f{number}").name, media_type="Plain", ink="MK")
    add(service, "Rag", media_type="Velvet", ink="MK")
    add(service, "Heavy", media_type="Matte")
    add(service, "Rag", queue="roll", media_type="Glossy")

    def papers(**conditions):
        matches = service.call("Select", conditions, UNATTENDED)[1]
        return [match["papers"] for match in matches]

    assert papers(queue="q", MediaType="Velvet", ink="MK") == [["q/Rag"]]
    assert papers(queue="q", MediaType="Matte", ink="PK") == [["q/Heavy"]]
    assert papers(queue="q", MediaType="Velvet", ink="PK") == papers(queue="q", MediaType="Glossy") == []
    assert papers(queue="roll", MediaType="Glossy") == [["roll/Rag"]]
    assert service.select({"paper": "q/Rag"}, queue="q", ink="PK") == ("none", [])
    assert [one["value"] for one in service.call("Values", "paper", {"queue": "roll"}, {})] == ["Rag"]

    before = listed(service)
    set_papers(service, {"id": "q/Rag", "remove": True})
    assert listed(service) == {key: paper for key, paper in before.items() if key != "q/Rag"}


def test_a_keyword_never_changes(world, service):
    assert add(service, "Rag", ink="MK") == "q/Rag"
    assert add(service, "Rag", "other", ink="PK") == "q/RagPK"
    assert listed(service)["q/Rag"]["label"] == "Rag (MK)"
    set_papers(
        service,
        {"id": "q/Rag", "name": "Old", "profiles": ["other", "grey"]},
        {"id": "q/RagPK", "remove": True},
    )
    assert add(service, "Rag") == "q/Rag2"
    (world.profiles / "other.icc").unlink()
    grey, other = listed(service)["q/Rag"]["profiles"]
    assert grey["colorspace"] == "GRAY" and other["missing"].endswith("other.icc")


def test_a_listed_paper_can_be_sent_back(service):
    add(service, "Rag", ink="MK")
    (paper,) = service.bus.call_blocking(NAME, PATH, NAME, "ListPapers", "sa{sv}", ("q", {}))
    assert set_papers(service, paper)["changes"] == []
    paper["settings"]["ink"] = "PK"
    assert set_papers(service, paper)["changes"] == [
        {"paper": "q/Rag", "name": "PRINT_ink", "before": ["MK"], "after": ["PK"]}
    ]


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"id": "q/Gone", "name": "x"}, "NotFound.*no paper has the ID"),
        ({"id": "q/Rag", "nmae": "x"}, "no key 'nmae' .did you mean 'name'"),
        ({"id": "q/Rag", "name": 1}, "wrong type"),
        ({"id": "q/Rag", "name": " "}, "needs a name"),
        ({"id": "q/Rag", "name": "a\nb"}, "one line"),
        ({"id": "q/Rag", "queue": "roll"}, "keeps its queue"),
        ({"id": "q/Rag", "settings": {"intent": "perceptal"}}, "perceptual"),
        ({"id": "q/Rag", "settings": {"itent": "absolute"}}, "did you mean 'intent'"),
        ({"id": "q/Rag", "settings": {"weight": "90"}}, "weight is not one of a paper's settings"),
        ({"id": "q/Rag", "profiles": ["rag", "other"]}, "both for RGB"),
        ({"id": "q/Rag", "profiles": ["11" * 16]}, "no installed profile"),
        ({"name": "New"}, "needs a profile"),
        ({"name": "New", "queue": "q", "keyword": "rag", "profiles": ["rag"]}, "has the keyword"),
        ({"name": "New", "keyword": 'a"b', "profiles": ["rag"]}, "cannot be a keyword"),
    ],
)
def test_one_faulty_change_stops_all(service, change, cause):
    add(service, "Rag")
    before = listed(service)
    with pytest.raises(dbus.DBusException, match=cause):
        set_papers(service, {"name": "Sound", "profiles": ["other"]}, change)
    assert listed(service) == before


@pytest.mark.parametrize("source", ["assigned", "table", "declared"])
def test_changing_a_derived_paper_leaves_its_siblings(world, service, source):
    stated = {"queue": "q\nroll", "paper": "One\nTwo", "media-type": "Matte"}
    if source == "assigned":
        service.call("Assign", "rag", stated | {"printer": "Epson SC-P900"})
    elif source == "table":
        world.write(
            "etc/assignments.d/a.csv",
            "file,queue,paper,media-type,printer\nrag.icc,q|roll,One|Two,Matte,Epson SC-P900\n",
        )
        service.call("Rescan")
    else:
        world.install(
            "rag", profile("rag", facts(queue="q\nroll", paper="One\nTwo") | {"PRINT_media_type": "Matte"})
        )
    service.call("LoadPaper", "q", "One", {})

    def media():
        return {key: paper["settings"]["media-type"] for key, paper in listed(service).items()}

    set_papers(service, {"id": "q/One", "name": "First", "settings": {"media-type": "Velvet"}})
    assert media() == {"q/One": "Velvet", "q/Two": "Matte", "roll/One": "Matte", "roll/Two": "Matte"}
    assert loaded(service) == ["q/One"]

    set_papers(service, *({"id": key, "remove": True} for key in media()))
    job = {"queue": "q", "printer": "Epson SC-P900", "MediaType": "Matte"}
    assert listed(service) == {} and service.select(UNATTENDED, **job) == ("none", [])


def test_a_paper_takes_nothing_from_the_printers_that_have_the_profile(service):
    service.call("Assign", "rag", {"printer": "Epson SC-P900", "media-type": "Glossy", "intent": "absolute"})
    add(service, "Rag", media_type="Matte")
    assert listed(service)["q/Rag"]["settings"]["intent"] == "absolute"
    job = {"printer": "Epson SC-P900", "MediaType": "Glossy"}
    assert service.select(UNATTENDED, queue="roll", **job)[1] == ["rag"]
    assert service.select(UNATTENDED, queue="q", **job)[1] == []


def test_a_paper_follows_its_profile_through_tagging(world, service):
    add(service, "Rag")
    world.run("tag", "profiles/rag.icc", "--in-place", "weight=308", private=False)
    (only,) = listed(service)["q/Rag"]["profiles"]
    assert only["id"] == profile_id((world.profiles / "rag.icc").read_bytes())
    assert service.select(UNATTENDED, queue="q", paper="Rag")[1] == ["rag"]


def test_a_tray_holds_one_paper(world, service):
    for name, settings in (("Main", {}), ("Spare", {}), ("Rear", {"InputSlot": "Rear"})):
        add(service, name, **settings)
    add(service, "Main", queue="roll")
    for queue, paper in (("roll", "Main"), ("q", "Main"), ("q", "Rear"), ("Q", "q/Spare")):
        generation = service.get("Generation")
        service.call("LoadPaper", queue, paper, {})
        assert service.get("Generation") > generation

    world.stop(world.daemon)
    service = world.start()
    assert loaded(service) == ["q/Rear", "q/Spare", "roll/Main"]
    with pytest.raises(dbus.DBusException, match="NotFound.*did you mean 'Spare'"):
        service.call("LoadPaper", "q", "Spar", {})
    service.call("LoadPaper", "q", "Rear", {"unload": True})
    assert loaded(service) == ["q/Spare", "roll/Main"]
    service.call("LoadPaper", "q", "", {})
    set_papers(service, {"id": "roll/Main", "remove": True})
    add(service, "Main", queue="roll")
    assert loaded(service) == []


def test_assign_and_unassign_see_one_paper_as_facts(world, service):
    def after(command, *words):
        said = world.run(command, "rag.icc", *words, private=False).stderr
        assert "papers that have" not in said
        return {key: (paper["name"], paper.get("settings")) for key, paper in listed(service).items()}

    def assigned():
        values, origins = world.facts("rag.icc", private=False)
        return {name: value for name, value in values.items() if origins[name] == "assigned"}

    add(service, "Rag", ink="MK")
    assert after("assign", "paper=Silk", "ink=PK", "weight=90") == {"q/Rag": ("Silk", {"ink": "PK"})}
    assert assigned() == {"queue": "q", "paper": "Silk", "ink": "PK", "weight": "90"}
    assert after("unassign", "queue") == {"/Rag": ("Silk", {"ink": "PK"})}
    assert after("assign", "queue=q") == {"q/Rag": ("Silk", {"ink": "PK"})}
    assert after("unassign", "paper") == {}
    assert assigned() == {"queue": "q", "ink": "PK", "weight": "90"}

    # Now it is derived, and keeps that keyword.
    assert list(after("assign", "paper=Rag")) == ["q/Rag"]
    assert after("assign", "paper=Etching") == {"q/Rag": ("Etching", {"ink": "PK"})}
    assert after("unassign", "--all") == {} == assigned()


def test_assign_changes_all_of_several_papers_and_says_so(world, service):
    add(service, "Rag", media_type="Matte"), add(service, "Rag", queue="roll", media_type="Velvet")
    said = world.run(
        "assign", "rag.icc", "intent=absolute", "queue=q", "queue=roll", "queue=new", private=False
    )
    assert "all 2 papers that have the profile: Rag on q, Rag on roll" in said.stderr
    media = {key: paper["settings"]["media-type"] for key, paper in listed(service).items()}
    assert media["q/Rag"] == "Matte" and media["roll/Rag"] == "Velvet" and "new/Rag" in media
    world.run("unassign", "rag.icc", "queue=new", "media-type=Matte", private=False)
    assert {key: paper["settings"] for key, paper in listed(service).items()} == {
        "q/Rag": {"intent": "absolute"},
        "roll/Rag": {"intent": "absolute", "media-type": "Velvet"},
    }


def test_further_queues_and_names_make_no_paper_twice(service):
    def after(table):
        service.call("Import", "file,queue,paper\nrag.icc," + table, {})
        return sorted((one["queue"], one["name"], one["settings"]["ink"]) for one in listed(service).values())

    add(service, "One", ink="MK"), add(service, "One", queue="roll", ink="MK")
    assert after("third,One") == [("third", "One", "MK")]
    add(service, "Two", queue="third", ink="PK")
    assert after("q,One|Two") == [("q", "One", "MK"), ("q", "Two", "PK")]
    assert after("q,One|Two|Three") == [("q", "One", "MK"), ("q", "Three", "MK"), ("q", "Two", "PK")]
    assert after("q,Two|Three") == [("q", "Three", "MK"), ("q", "Two", "PK")]
    assert [name for _, name, _ in after("q,Two|Four")] == ["Four", "Two"]
