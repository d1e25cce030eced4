"""What install and uninstall do to a queue's papers."""
import pytest
from support.archives import zipped
from support.icc import profile
from support.printing import photo_ppd, ppd

RAG = "Epson SC-P900 Acme Rag Matte"


def install(world, source, *settings, queue="q", text=None):
    words = ["--queue", queue, "--ppd", world.write("q.ppd", text or photo_ppd()), "--yes"]
    return world.json("install", source, *words, *(f"--set={setting}" for setting in settings))


def measured(world, file, gamma, *settings, **options):
    """Installs one more measurement of the paper My Rag."""
    source = world.write(file, profile(f"{RAG} {file}", gamma=gamma))
    return install(world, source, "paper=My Rag", "medium=Matte", "offer=yes", *settings, **options)


def papers(world, queue="q"):
    """The files of each paper, by its keyword."""
    return {
        paper["keyword"]: [(one["path"] or "away").rpartition("/")[2] for one in paper["profiles"]]
        for paper in world.json("paper", "list", "--queue", queue, "--ppd", "q.ppd")
    }


def settings(world):
    return {paper["name"]: paper["settings"] for paper in world.json("paper", "list")}


def is_empty(world):
    nothing_stored = world.run("export").stdout.splitlines()[1:] == [] and world.json("uninstall") == []
    return nothing_stored and not list(world.profiles.iterdir())


@pytest.mark.parametrize("order", ["cba", "abc", "bac", "bca", "acb", "cab"])
def test_a_paper_that_is_measured_again_and_again_is_undone_in_any_order(world, order):
    for number, name in enumerate("abc"):
        measured(world, f"{name}.icc", 1.5 + number)
        assert papers(world) == {"MyRag": [f"{name}.icc"]}

    for count, name in enumerate(order[:2], 1):
        world.run("uninstall", f"{name}.icc")
        assert papers(world) == {"MyRag": [f"{max(order[count:])}.icc"]}
    world.run("uninstall", f"{order[2]}.icc")
    assert is_empty(world)


def test_measurements_that_were_saved_over_each_other_are_undone_one_by_one(world):
    def installed():
        return [paper["profiles"][0]["id"] for paper in world.json("paper", "list")]

    earlier = []
    for gamma in (1.5, 2, 2.5):
        earlier.append(installed())
        measured(world, "rag.icc", gamma)

    for expected in reversed(earlier):
        said = world.run("uninstall", "rag.icc").stderr
        assert installed() == expected and said.count("uninstall it again") == len(expected)
        assert len(list(world.profiles.iterdir())) == earlier.index(expected)
    assert is_empty(world)


def test_a_profile_that_was_left_out_later_is_no_earlier_measurement(world):
    source = world.write("a.zip", zipped({"a.icc": profile("a"), "b.icc": profile("b")}))
    install(world, source, "icc:medium=Matte")
    install(world, source, "a.icc:offer=no")
    world.run("uninstall", source)
    assert is_empty(world)


def test_installing_the_old_download_again_does_not_bring_its_profile_back(world):
    measured(world, "a.icc", 1.5)
    measured(world, "b.icc", 2)
    (row,) = measured(world, "a.icc", 1.5)["profiles"]
    assert "keeps b.icc" in row["remark"] and papers(world) == {"MyRag": ["b.icc"]}

    world.run("paper", "set", "My Rag", "name=Portfolio")
    assert install(world, "a.icc")["profiles"][0]["paper"] == "Portfolio"


def test_other_settings_or_another_name_make_a_second_paper(world):
    measured(world, "a.icc", 1.5)
    measured(world, "b.icc", 2, "medium=Velvet")
    install(world, world.write("heavy.icc", (world.root / "a.icc").read_bytes()), "paper=Heavy")
    assert papers(world) == {"MyRag": ["a.icc"], "MyRagVelvet": ["b.icc"], "Heavy": ["a.icc"]}
    assert settings(world)["Heavy"]["media-type"] == "Matte"

    # The same download corrects its own paper.
    install(world, "heavy.icc", "paper=Heavier")
    assert set(settings(world)) == {"My Rag", "Heavier"}
    world.run("uninstall", "heavy.icc")
    assert papers(world) == {"MyRag": ["a.icc"], "MyRagVelvet": ["b.icc"]}


def test_the_profiles_of_one_download_join_or_stand_side_by_side(world):
    files = {
        "rgb.icc": profile("one", year=2021),
        "old.icc": profile("one", year=2019, gamma=2.5),
        "grey.icc": profile("one in grey", space="GRAY"),
        "two.icc": profile("two"),
    }
    source = world.write("a.zip", zipped(files))
    words = ["paper=Rag", "medium=Matte", "offer=yes"]
    install(world, source, *(f"icc:{word}" for word in words))
    assert sorted(map(sorted, papers(world).values())) == [["grey.icc", "rgb.icc"], ["two.icc"]]
    assert not install(world, source, *(f"icc:{word}" for word in words))["changed"]

    install(world, source, "grey.icc:offer=no")
    assert sorted(papers(world).values()) == [["rgb.icc"], ["two.icc"]]
    world.run("uninstall", source)
    assert is_empty(world)


def test_corrections_outlast_the_download_and_the_machine(world):
    source = world.write("a.icc", profile(RAG))
    install(world, source)
    (name,) = settings(world)
    world.run("paper", "set", name, "--ppd=q.ppd", "name=Portfolio", "medium=Velvet", "intent=perceptual")
    corrected = settings(world)
    assert not install(world, source)["changed"] and settings(world) == corrected

    world.run("export", "backup.csv")
    world.run("uninstall", source)
    assert is_empty(world)
    world.run("import", "backup.csv")
    assert install(world, source)["profiles"][0]["paper"] == "Portfolio" and settings(world) == corrected


def test_facts_that_wait_for_a_profile_become_its_papers(world):
    path = world.install("a", profile(RAG))
    world.run("assign", path, "paper=Portfolio", "media-type=Velvet")
    install(world, path.rename(world.root / "a.icc"))
    assert settings(world)["Portfolio"]["media-type"] == "Velvet"


def test_a_profile_stays_while_somebody_elses_paper_has_it(world):
    measured(world, "a.icc", 1.5)
    world.run("paper", "add", "Heavy", "--profile=a.icc", "--queue=q", "--ppd=q.ppd")
    assert "because the paper Heavy uses it" in world.run("uninstall", "a.icc").stderr
    assert papers(world) == {"Heavy": ["a.icc"]}
    world.run("paper", "remove", "Heavy")
    world.run("uninstall", "a.icc")
    assert is_empty(world)


def test_a_paper_that_a_person_has_given_another_profile_stays(world):
    measured(world, "a.icc", 1.5)
    measured(world, "b.icc", 2)
    world.run("paper", "set", "My Rag", f"profile={world.install('own')}")
    world.run("uninstall", "b.icc", "a.icc")
    assert papers(world) == {"MyRag": ["own.icc"]} and settings(world)["My Rag"]["media-type"] == "Matte"


def test_facts_that_a_person_has_kept_of_a_paper_keep_its_profile(world):
    measured(world, "a.icc", 1.5)
    world.run("unassign", "a.icc", "paper")
    assert "because the queue q uses it" in world.run("uninstall", "a.icc").stderr
    assert world.select("queue=q", "media-type=Matte") == ("exact", ["a"])


def test_each_queue_has_its_own_paper(world):
    world.install("a", profile(f"{RAG} a.icc", gamma=1.5))
    measured(world, "a.icc", 1.5)
    measured(world, "a.icc", 1.5, "medium=Velvet", queue="roll")
    assert world.select("--unattended", "queue=q", "media-type=Velvet")[0] == "none"
    world.run("uninstall", "a.icc", "--queue=q")
    assert papers(world) == {} and settings(world)["My Rag"]["media-type"] == "Velvet"


def test_a_profile_that_names_its_queue_and_paper_is_one_paper(world):
    source = world.write("a.icc", profile(RAG, meta={"PRINT_queue": "q", "PRINT_paper": "Own"}))
    install(world, source, "medium=Velvet")
    assert papers(world) == {"Own": ["a.icc"]} and settings(world)["Own"]["media-type"] == "Velvet"
    world.run("uninstall", source)
    assert is_empty(world)


def test_a_high_quality_is_proposed_for_coated_paper_alone(world):
    measured(world, "a.icc", 1.5)
    measured(world, "b.icc", 2, "paper=Copy", "medium=Plain")
    measured(world, "c.icc", 2.5, "paper=Quick", "quality=normal")
    forbidding = photo_ppd() + "*UIConstraints: *MediaType Matte *cupsPrintQuality High\n"
    measured(world, "d.icc", 3, "paper=Forbidden", text=forbidding)
    proposed = {name: one.get("proposed-quality") for name, one in settings(world).items()}
    assert proposed == {"My Rag": "High", "Copy": None, "Quick": None, "Forbidden": None}


def test_the_only_paper_of_a_driver_without_media_is_loaded(world):
    def loaded():
        return [paper["name"] for paper in world.json("paper", "list") if paper["loaded"]]

    without_media = ppd().replace("MediaType", "Lamination")
    measured(world, "a.icc", 1.5, queue="other")
    assert loaded() == []
    source = world.write("b.icc", profile("Epson SC-P900 Ribbon"))
    assert "is loaded" in install(world, source, "paper=Ribbon", text=without_media)["notes"][0]
    assert loaded() == ["Ribbon"]
    world.run("paper", "unload", "Ribbon")
    install(world, source, text=without_media)
    assert loaded() == []


def test_measuring_again_in_the_proposed_quality_is_the_same_paper(world):
    measured(world, "a.icc", 1.5)
    measured(world, "b.icc", 2, "quality=High")
    assert papers(world) == {"MyRag": ["b.icc"]}


def test_leaving_a_paper_out_is_remembered_and_spares_those_of_others(world):
    source = world.write("a.icc", profile(RAG))
    install(world, source, "offer=no")
    assert not install(world, source)["changed"] and papers(world) == {}

    install(world, source, "offer=yes", "paper=Rag")
    world.run("paper", "add", "Heavy", "--profile=a.icc", "--queue=q", "--ppd=q.ppd")
    install(world, source, "offer=no")
    assert papers(world) == {"Heavy": ["a.icc"]}


def test_uninstall_names_a_paper_that_has_been_renamed(world):
    measured(world, "a.icc", 1.5)
    world.run("paper", "set", "My Rag", "name=Portfolio")
    assert "the paper Portfolio came from there" in world.run("uninstall", "a.icc").stderr


def test_a_quality_that_is_part_of_the_medium_is_proposed_and_excludes_no_job(world):
    text = ppd(media=["PLAIN_NORMAL/Plain", "PMMATT_NORMAL/Matte-Standard", "PMMATT_HIGH/Matte-High"])
    text = text.replace("cupsPrintQuality", "Lamination")
    install(world, world.write("a.icc", profile(RAG)), "paper=Rag", "medium=PMMATT_NORMAL", text=text)
    assert settings(world)["Rag"]["proposed-quality"] == "PMMATT_HIGH"

    assert world.json("printer", "show", "q", "--ppd=q.ppd")["papers"][0]["medium"] == "Matte-High"
    for options in (["-oiccmatch-paper=Rag"], ["-oMediaType=PMMATT_NORMAL"]):
        assert world.json("select", "--printer=q", "--ppd=q.ppd", *options)["recipe"]["profile"]
