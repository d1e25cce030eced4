"""The matching rules, one by one."""
import pytest
from support import icc
from support.icc import facts, profile

P900 = "Epson SC-P900"


def test_verdicts_streams_and_exit_status(world):
    path = world.install("a", printer=P900, finish="gl", weight=260)
    world.install("b", printer=P900, finish="mt", weight=200)
    result = world.run("select", "printer=p900", "finish=glossy")
    assert result.stdout == f"{path}\n" and result.stderr.startswith("exact") and "declared" in result.stderr
    assert world.select("finish=glossy", "quality=high", status=0) == ("closest", ["a"])
    assert world.run("select", "printer=p900", status=3).stdout == ""
    answer = world.json("select", "finish=satin", "weight=200", status=1)
    assert answer["matches"] == [] and answer["rejected"][0]["description"] == "b"
    assert (
        answer["rejected"][0]["reasons"][0].items()
        >= {
            "name": "MediaFinish",
            "asked": "st",
            "stated": "mt",
            "outcome": "conflict",
            "origin": "declared",
        }.items()
    )


@pytest.mark.parametrize(
    "condition",
    [
        " MEDIAFINISH = GL ",
        "media-front-coating=Glossy",
        "finish=glänzend",
        "media-color=white",
        "weight=260gsm",
        "weight=260 g/m²",
        "media-weight-metric=260",
        "print-quality=5",
        "cupsPrintQuality=High",
        "OutputMode=Best",
        "printer-resolution=1200x600dpi",
        "printer-name=STUDIO",
        "printer-make-and-model=EPSON SC-P900 Series",
        "ink=photo black",
        "Shelf=ÄB",
        "MediaType=photographic-glossy",
        "ColorModel=RGB",
        "print-color-mode=color",
        "class=prtr",
    ],
)
def test_aliases(world, condition):
    world.install(
        "a",
        printer=P900,
        queue="studio",
        finish="gl",
        color="wht",
        weight=260,
        quality="high",
        resolution=1200,
        ink="PK",
        Shelf="äb",
    )
    world.install("b", profile("b", kind="mntr", space="GRAY"))
    assert world.select(condition) == ("exact", ["a"])


def test_wrong_calls_suggest_the_nearest(world):
    world.install("a", finish="gl")
    assert "did you mean 'finish'" in world.error("select", "finsh=gl")
    assert "did you mean 'glossy'" in world.error("select", "finish=glosy")
    assert "did you mean 'white'" in world.error("select", "color=whte")
    assert "two values" in world.error("select", "finish=gl", "coating=matte")
    assert "without a value" in world.error("select", "paper=")
    assert "did you mean 'select'" in world.error("slect")
    assert world.select("--ignore-unknown", "copies=2", "quality=Superb", "finish=gl") == ("exact", ["a"])
    assert world.select("--ignore-unknown", "copies=2") == ("none", [])
    assert world.select("--ignore-unknown", "finish=gl", *(f"o{n}=1" for n in range(255))) == ("exact", ["a"])
    assert "limit of 256" in world.error("select", "--ignore-unknown", *(f"o{n}=1" for n in range(257)))


def test_near_is_bounded_and_ordered(world):
    for name, weight in (("a", 180), ("b", 215), ("c", 221)):
        world.install(name, weight=weight, finish="sg")
    assert world.select("weight=200", "--limit", "9") == ("closest", ["b", "a"])
    assert world.select("finish=satin", "weight=221") == ("closest", ["c"])
    assert world.select("finish=matte") == world.select("weight=163") == ("none", [])


def test_the_more_direct_fact_settles_it(world):
    world.install("art", queue="studio", printer="Canon PRO-1000", media_type="Glossy", finish="mt")
    world.install("implied", printer=P900, finish="gl")
    world.install("other", printer=P900, finish="mt")
    assert world.select("queue=studio", f"printer={P900}", "media-type=Glossy", "--limit", "9") == (
        "exact",
        ["art", "implied"],
    )
    assert world.select(f"printer={P900}", "media-type=PMPHOTO") == ("exact", ["implied"])
    assert world.select("queue=studio", "finish=gl") == ("closest", ["implied"])


def test_a_media_type_implies_finish_and_quality_both_ways(world):
    world.install("a", finish="gl", quality="high")
    world.install("b", finish="gl", quality="draft")
    world.install("c", media_type="PhotopaperMatte")
    assert world.select("media-type=PMPHOTO_HIGH") == ("exact", ["a"])
    assert world.select("finish=matte") == ("exact", ["c"])


def test_colord_and_registry_device_keys(world):
    world.install(
        "a",
        MAPPING_device_id="cups-Büro",
        MAPPING_qualifier="RGB.Plain.300dpi",
        MAPPING_format="ColorModel.OutputMode.OutputResolution",
    )
    world.install("b", ManufacturerName="EPSON", DeviceModel="900")
    world.install("c", ManufacturerName="CAJ", finish="gl")
    assert world.select("queue=büro", "media-type=stationery", "resolution=300") == ("exact", ["a"])
    assert world.select(f"printer={P900}") == ("exact", ["b"])
    assert world.select(f"printer={P900}", "finish=gl", "--limit", "9") == ("closest", ["b"])


def test_ties_are_broken_in_order(world):
    world.install("general", finish="gl")
    world.install("particular", finish="gl", weight=90)
    world.install("guessed", profile("Glossy"))
    assert world.select("finish=gl") == ("exact", ["general"])
    world.run("assign", "particular", "finish=gl")
    assert world.select("finish=gl") == ("exact", ["particular"])
    world.run("assign", "Glossy", "--prefer")
    assert world.select("finish=gl") == ("exact", ["guessed"])


def test_one_thing_profiled_twice_and_copies(world):
    for name, year, source in (("old", 2015, "calib"), ("new", 2020, "calib"), ("edid", 2025, "edid")):
        world.install(
            name, profile(name, facts(EDID_md5="ab" * 16, DATA_source=source), kind="mntr", year=year)
        )
    for name, year in (("v1", 2019), ("v2", 2021), ("v2-copy", 2021)):
        world.install(name, profile("same", facts(finish="mt"), year=year, size=9000))
    assert world.select("EDID_md5=" + "AB" * 16) == ("exact", ["new"])
    assert world.select("finish=mt") == ("exact", ["v2-copy"])
    assert len(world.json("list")) == 5


def test_real_displays(world, corpus):
    answer = world.json(
        "select", "--dir", corpus / "profiles", "EDID_md5=40cf706d53476076b828fb8a78af796d", status=0
    )
    assert answer["matches"][0]["description"].startswith("UP2516D")


def test_select_gives_no_link(world):
    world.install("l", icc.link("l", tags={"meta": icc.dictionary(facts(finish="gl"))}))
    assert world.select("finish=gl") == world.select("class=link") == ("none", [])


def test_unattended(world):
    def refusal(*conditions):
        return world.json("select", "--unattended", *conditions, status=1)["rejected"][0]["refusal"]

    world.install("any", finish="st")
    world.install("matte", queue="q", finish="mt", weight=200)
    world.install("guess", profile("P900 Glossy"))
    world.install("tie1", queue="t")
    world.install("tie2", queue="t")
    assert world.select("--unattended", "queue=q", "media-type=Matte") == ("exact", ["matte"])
    assert "this printer" in refusal("queue=other", "finish=satin")
    assert "particular medium" in refusal("queue=q") and "particular medium" in refusal("queue=q", "weight=190")
    assert "ties" in refusal("queue=t")
    assert "inferred" in refusal("printer=p900", "finish=gl")
    world.run("assign", "P900 Glossy", "queue=g")
    assert "inferred" in refusal("queue=g", "finish=gl")
    world.configure("AllowInferred = yes")
    assert world.select("--unattended", "printer=p900", "finish=gl") == ("exact", ["guess"])


def test_values_and_list(world):
    world.install("a", printer=P900, finish="gl", weight=90)
    world.install("b", printer=P900, finish="mt", weight=260)
    world.install("c", printer="Canon PRO-1000", finish="gl")
    assert world.json("values", "finish", "--locale", "de") == [
        {"value": "gl", "display": "glänzend", "count": 2},
        {"value": "mt", "display": "matt", "count": 1},
    ]
    assert [offer["value"] for offer in world.json("values", "weight", "printer=p900", "weight=90")] == [
        "90",
        "260",
    ]
    assert [item["description"] for item in world.json("list", "finish=gl")] == ["a", "c"]


def test_long_answers_are_paged_whole(world):
    for number in range(1100):
        world.install(f"p{number:04}", finish="gl", Serial=number)
    expected = [f"p{number:04}" for number in range(1100)]
    assert world.select("finish=gl") == ("ambiguous", expected)
    assert [item["description"] for item in world.json("list")] == expected
    assert len(world.json("values", "Serial")) == len(world.json("check")) == 1100
