"""Tables, and hints at what was meant."""
import unicodedata

import pytest
from support import documents, samples
from support.icc import facts, profile, profile_id

LONG = "写真用紙 " + "A description that goes on " * 5 + "and ends"


def width(line):
    return sum(2 if unicodedata.east_asian_width(character) == "W" else 1 for character in line)


@pytest.mark.parametrize(
    "command", ["list", "registry", "registry finish", "show long.icc", "values paper", "status"]
)
def test_tables_fit_the_terminal_and_lose_nothing(world, command):
    world.install("long", profile(LONG, facts(paper=LONG, printer="Epson SC-P900")))
    piped = world.run(*command.split()).stdout
    for columns in (40, 80):
        status, shown = world.at_terminal(*command.split(), columns=columns)
        assert status == 0 and max(map(width, shown.splitlines())) <= columns
        assert sorted("".join(shown.split())) == sorted("".join(piped.split()))
    assert LONG in piped or command.startswith(("registry", "status"))


def test_the_registry_starts_with_what_people_ask_for(world):
    assert [line.split()[1] for line in world.run("registry").stdout.splitlines()[1:3]] == ["printer", "queue"]


def test_none_says_why(world):
    world.install("one", profile("one", facts(queue="q", paper="Premium Glossy"), space="CMYK"))
    for name in ("a", "b"):
        world.install(name, queue="tied")
    for conditions, hint in (
        ("queue=tide", "did you mean queue=tied?"),
        ("queue=q colorspace=RGB", "without the condition colorspace=RGB, the answer would be"),
        ("--unattended queue=tied", "none: several fit"),
    ):
        assert hint in world.run("select", *conditions.split(), status=1).stderr
    assert "glossy" in world.run("select", "paper=Glosy", status=None).stderr.lower()


def test_words_that_people_use(world):
    data = profile("pearl", facts(finish="st"))
    world.install("pearl", data)
    assert world.select("finish=pearl") == ("exact", ["pearl"]) and world.select("finish=baryta")[1] == [
        "pearl"
    ]
    assert "did you mean colorspace=RGB?" in world.error("select", "color=RGB")
    assert "did you mean finish=glossy?" in world.error("list", "glossy")
    assert world.json("show", f"icc-{profile_id(data)}")["description"] == "pearl"


@pytest.mark.parametrize(
    "command, name, meant",
    [
        ("show", "photo.png", "source"),
        ("source", "x.icc", "show"),
        ("import", "x.icc", "install"),
        ("show", "a.zip", "install"),
    ],
)
def test_a_file_for_another_command(world, command, name, meant):
    world.write(name, {"png": documents.png(), "icc": profile(), "zip": samples.download()}[name[-3:]])
    assert f"try 'iccmatch {meant} {name}'" in world.error(command, name)
