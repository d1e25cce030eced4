"""What choosing a paper does to a job. The dry runs need neither root nor a cupsd."""
import pytest
from support import documents, icc, raster
from support.printing import PWG, Cups, option, photo_ppd, ppd


def dry_run(world, text, *options):
    return world.json(
        "select", "--printer", "q", "--ppd", world.write("q.ppd", text), *(f"-o{o}" for o in options)
    )


def papers(world, text):
    report = world.json("printer", "show", "q", "--ppd", world.write("q.ppd", text))
    return {paper["choice"]: paper["path"].rpartition("/")[2] for paper in report["papers"]}


def add_paper(world, name, *facts, paper="Rag", **profile):
    path = world.install(name, icc.profile(name, **profile))
    world.run("assign", path, "queue=q", f"paper={paper}", *facts, "--force")
    return str(path)


def test_a_fact_under_a_ppd_keyword_sets_that_option(world):
    text = ppd(extra=option("Density", {"Usual": "", "Heavy": ""}))
    path = add_paper(world, "rag", "media-type=Matte", "Density=Heavy")
    assert dry_run(world, text, "MediaType=Matte")["recipe"]["profile"] is None
    assert dry_run(world, text, "iccmatch-paper=Rag", "Density=Usual")["recipe"]["profile"] == path


def test_a_paper_switches_between_rgb_and_cmyk_but_keeps_grey(world):
    path = add_paper(world, "rag", space="CMYK", pcs="Lab")
    assert dry_run(world, ppd(), "iccmatch-paper=Rag", "ColorModel=RGB")["recipe"]["profile"] == path
    grey = dry_run(world, ppd(), "iccmatch-paper=Rag", "ColorModel=Gray")["recipe"]
    assert (grey["profile"], grey["reason_code"]) == (None, "monochrome")


@pytest.mark.parametrize("name", ["Büttenpapier & Co", "和紙"])
def test_a_keyword_from_before_a_namesake_still_finds_the_paper(world, name):
    matte = add_paper(world, "one", "ink=MK", "media-type=Velvet", paper=name)
    (keyword,) = papers(world, photo_ppd())
    add_paper(world, "two", "ink=PK", "media-type=Luster", paper=name, gamma=2)
    assert keyword not in papers(world, photo_ppd())
    options = [f"iccmatch-paper={keyword}", "InkType=Mat", "MediaType=Velvet"]
    assert dry_run(world, photo_ppd(), *options)["recipe"]["profile"] == matte


def test_a_tagged_copy_takes_its_originals_place_as_a_paper(world):
    original = add_paper(world, "rag")
    world.run("tag", original, "weight=308", "-o", world.profiles / "tagged.icc")
    assert papers(world, ppd()) == {"Rag": "tagged.icc"}


@pytest.mark.parametrize("kind", ["scnr", "abst"])
def test_only_a_profile_that_can_be_printed_with_is_taken(root_world, kind):
    root_world.install("other", icc.profile("other", kind=kind, gamma=1))
    root_world.start()
    cups = Cups(root_world)
    cups.add("q", ppd())
    root_world.run("printer", "enable", "q", private=False)
    pdf = documents.Pdf().data()
    assert cups.pixel("q", pdf) == cups.pixel("q", pdf, "iccmatch-profile=other")
    assert "is not a profile that can be used for printing" in cups.said()


def test_a_paper_overrules_a_medium_in_ipps_spelling(root_world):
    root_world.start()
    cups = Cups(root_world)
    cups.add("q", ppd(PWG, {"RGB": 19}, media=("Stationery", "Photographic")))
    facts = ["queue=q", "paper=Rag", "media-type=Photographic"]
    root_world.run("assign", root_world.install("rag"), *facts, private=False)
    root_world.run("printer", "enable", "q", private=False)
    output = cups.print("q", documents.Pdf().data(), "iccmatch-paper=Rag", "media-type=stationery")
    assert raster.pages(output)[0].header[128:192].rstrip(b"\0").lower() == b"photographic"


def test_papers_that_share_a_profile_keep_their_intents(world):
    world.install("rag")
    rows = "rag.icc,q,Proof,Matte,absolute\nrag.icc,q,Photo,Glossy,\nrag.icc,q,Vivid,Plain,saturation\nrag.icc,q,Soft,Plain,perceptual"
    world.run("import", world.write("t.csv", "file,queue,paper,media-type,intent\n" + rows))
    for chosen, intent in {
        "iccmatch-paper=Proof": "absolute",
        "iccmatch-paper=Photo": "relative-bpc",
        "MediaType=Matte": "absolute",
        "MediaType=Glossy": "relative-bpc",
        "MediaType=Plain": "relative-bpc",
    }.items():
        assert dry_run(world, ppd(), chosen)["recipe"]["intent"] == intent


def test_a_paper_whose_profile_is_away_says_so(world):
    add_paper(world, "rag")
    (world.profiles / "rag.icc").unlink()
    assert dry_run(world, ppd(), "iccmatch-paper=Rag")["recipe"]["reason_code"] == "profile-missing"
    shown = world.run("printer", "show", "q", "--ppd", "q.ppd").stdout
    assert "no papers yet" not in shown and "rag.icc, is not installed" in shown


def asked(answer):
    return {reason["short"]: reason["asked"] for reason in answer["matches"][0]["reasons"]}


def test_a_proposed_quality_gives_way_and_excludes_no_job(world):
    text = ppd(extra=option("StpQuality", {"Standard": "", "Draft": "", "Photo": ""})).replace(
        "cupsPrintQuality", "Other"
    )
    add_paper(world, "rag", "media-type=Matte", "proposed-quality=Photo")
    assert asked(dry_run(world, text, "iccmatch-paper=Rag", "StpQuality=Standard"))["quality"] == "high"
    assert asked(dry_run(world, text, "iccmatch-paper=Rag", "StpQuality=Draft"))["quality"] == "draft"
    assert asked(dry_run(world, text, "MediaType=Matte"))["quality"] == "normal"


def test_papers_that_cannot_be_read_are_not_shown_as_none(world):
    world.write("etc/assignments.d/a.csv", "file,queue,papr\na.icc,q,Rag\n")
    words = ["printer", "show", "q", "--ppd", world.write("q.ppd", ppd())]
    shown = world.run(*words).stdout
    assert "the papers are not known" in shown and "no papers yet" not in shown and "Loaded" not in shown
    assert "papr" in world.json(*words)["papers_error"]
