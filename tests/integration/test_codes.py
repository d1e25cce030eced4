"""The codes and arguments that come with each refusal, caveat, problem and piece of evidence."""
import contextlib
import re
import sqlite3

import dbus
import pytest
from support import icc
from support.world import NAME, NOBODY, SOURCE

MANUAL = (SOURCE / f"docs/man/{NAME}.5").read_text()
UNATTENDED = {"unattended": True}


def explanation(item, key):
    """The text, the code and the arguments. A refusal, a caveat or evidence must be in the manual."""
    code, arguments = item[f"{key}_code"], item.get(f"{key}_arguments", {})
    assert re.search(rf"^\.BR? {re.escape(code)}( |$)", MANUAL.replace("\\-", "-"), re.M)
    return item[key], code, arguments


def evidence(service, profile, name):
    (fact,) = [fact for fact in service.call("Get", profile, {})["facts"] if fact["name"] == name]
    return explanation(fact, "evidence")


def codes(problems):
    return {problem["code"]: problem.get("arguments", {}) for problem in problems}


def test_evidence_is_the_same_from_a_new_and_from_a_stored_index(world):
    destination = icc.profile("Epson SC-P900 Luster")
    world.install("destination", destination)
    world.install("link", icc.link("link", [("11" * 16, "source"), (icc.profile_id(destination), "end")]))
    world.install("Canon PRO-1000", icc.profile("untitled"))
    world.install("tagged", icc.profile("tagged", icc.facts(finish="gl", MAPPING_device_id="cups-office")))
    world.install("srgb", icc.srgb("display"))
    world.install("plain")
    table = world.write("etc/assignments.d/site.csv", "file,ink\nother.icc,MK\nplain.icc,PK\n")
    world.run("--state", world.root / "system-state", "assign", "plain", "weight=200")
    world.run("assign", "plain", "queue=q")

    words = {"place": "description", "words": "Epson SC-P900"}
    quoted = 'description: "Epson SC-P900"'
    expected = {
        ("plain", "PRINT_queue"): ("assigned", "assigned", {}),
        ("plain", "MediaWeight"): ("assigned for the system", "assigned-for-system", {}),
        ("plain", "PRINT_ink"): (f"{table}, row 3", "table", {"path": str(table), "row": "3"}),
        ("tagged", "MediaFinish"): ("meta tag", "meta-tag", {}),
        ("tagged", "PRINT_queue"): ("MAPPING_device_id", "implied", {"name": "MAPPING_device_id"}),
        ("srgb.icc", "STANDARD_space"): ("its colours", "colors", {}),
        ("destination.icc", "PRINT_device"): (quoted, "words", words),
        ("untitled", "PRINT_device"): (
            'file name: "Canon PRO-1000"',
            "words",
            {"place": "file-name", "words": "Canon PRO-1000"},
        ),
        ("link", "PRINT_device"): (
            f"from the destination ({quoted})",
            "destination",
            {"evidence": quoted, "evidence_code": "words"} | words,
        ),
    }
    generations = []
    for _ in range(2):
        service = world.start("--user", *world.daemon_options(), kind="session")
        assert {key: evidence(service, *key) for key in expected} == expected
        generations.append(service.get("Generation"))
        world.stop(world.daemon)
    assert generations[0] == generations[1]


def test_reasons_and_unread_words_have_evidence(world):
    world.install("typed", media_type="photographic-glossy", ManufacturerName="Acme", DeviceModel="100")
    world.install("unread", icc.profile("Qwzx 4711"))
    service = world.start()

    conditions = {"printer": "Acme 100", "finish": "gl", "ink": "PK"}
    (match,) = service.call("Select", conditions, {"locale": "en"})[1]
    reasons = {reason["name"]: reason for reason in match["reasons"]}
    assert explanation(reasons["PRINT_device"], "evidence") == ("", "printer-parts", {})
    assert explanation(reasons["MediaFinish"], "evidence")[1:] == ("implied", {"name": "PRINT_media_type"})
    assert reasons["PRINT_ink"]["evidence"] is None and "evidence_code" not in reasons["PRINT_ink"]

    unread = [explanation(item, "evidence") for item in service.call("Get", "unread.icc", {})["unread"]]
    assert ('description: "4711"', "words", {"place": "description", "words": "4711"}) in unread


@pytest.mark.parametrize(
    "conditions, code, command",
    [
        ({"queue": "twice"}, "tie", "iccmatch --system assign --prefer PROFILE"),
        ({"finish": "mt"}, "not-for-printer", "iccmatch --system assign"),
        ({"queue": "matte"}, "medium-not-given", "iccmatch --system assign PROFILE media-type=..."),
        ({"printer": "Epson P900"}, "inferred-facts", "iccmatch --system assign --confirm PROFILE"),
    ],
)
def test_refusals_of_a_profile(world, conditions, code, command):
    world.install("one", queue="twice")
    world.install("two", queue="twice")
    world.install("three", queue="matte", finish="mt")
    world.install("Epson SC-P900")

    verdict, _, rejected = world.start().call("Select", conditions, UNATTENDED)
    text, found_code, arguments = explanation(rejected[0], "refusal")
    assert (verdict, found_code, arguments["command"]) == ("none", code, command)
    assert all(f"'{argument}'" in text for argument in arguments.values())


def test_refusal_of_a_file_that_the_reader_cannot_open(root_world):
    root_world.install("a", queue="q").chmod(0o600)

    rejected = root_world.start().call("Select", {"queue": "q"}, {"reader": dbus.UInt32(NOBODY)})[2]
    assert explanation(rejected[0], "refusal")[1:] == ("not-readable", {})


def test_refusals_of_links(world):
    first, last = "11" * 16, "44" * 16
    for middle in ("22" * 16, "33" * 16):
        world.install(f"in{middle}", icc.link(f"in{middle}", [(first, "first"), (middle, middle)]))
        world.install(f"out{middle}", icc.link(f"out{middle}", [(middle, middle), (last, "last")]))
    world.install("open", icc.link("open", [("55" * 16, "source"), ("00" * 16, "unknown")]))
    service = world.start()

    rejected = service.call("FindLinks", first, last, {}, UNATTENDED | {"chain": True})[2]
    assert {explanation(match, "refusal")[1] for match in rejected} == {"several-chains"}

    rejected = service.call("FindLinks", "55" * 16, "", {}, UNATTENDED)[2]
    assert explanation(rejected[0], "refusal")[1:] == ("link-ends-uncertain", {})


def test_a_caveat_is_a_refusal_when_unattended(world):
    world.install("a", queue="q")
    service = world.start()
    assert "caveat_code" not in service.call("Select", {"queue": "q"}, {})[1][0]

    table = world.write("etc/assignments.d/site.csv", "no header\n")
    service.call("Rescan")
    caveat = explanation(service.call("Select", {"queue": "q"}, {})[1][0], "caveat")
    text, code, arguments = caveat
    assert code == "assignments-unavailable" and arguments["cause"].startswith(f"{table}: ")
    assert text == f"assignments are unavailable: {arguments['cause']}"
    assert explanation(service.call("Select", {"queue": "q"}, UNATTENDED)[2][0], "refusal") == caveat
    assert codes(service.call("Status", {})["problems"]) == {"assignments-dropin-invalid": arguments}


def test_caveat_of_a_faulty_registry(world):
    world.install("a", queue="q")
    world.write("etc/registry.d/site.json", "{")
    service = world.start()

    (match,) = service.call("Select", {"queue": "q"}, {"ignore-unknown": True})[1]
    assert explanation(match, "caveat")[1:] == ("condition-maybe-ignored", {})
    assert list(codes(service.call("Status", {})["problems"])) == ["registry-dropin-invalid"]


def test_caveat_of_a_profile_that_is_being_written(world):
    world.install("a", queue="q")
    path = world.install("b", queue="r")
    service = world.start()
    assert service.files() == ["a", "b"]

    with open(path, "wb"):
        (match,) = service.call("Select", {"queue": "q"}, {})[1]
    assert explanation(match, "caveat")[1:] == ("profile-being-written", {"path": str(path)})


def test_problems_are_the_same_from_a_new_and_from_a_stored_index(world):
    world.install("a", icc.profile("a", {"MediaFinsh": "gl", "MediaFinish": "shiny"}))
    world.install("text", b"This is no profile. " * 10)

    generations = []
    for _ in range(2):
        service = world.start()
        found = codes(service.call("Get", "a", {})["problems"])
        assert found["name-not-in-registry"] == {"name": "MediaFinsh", "suggestion": "MediaFinish"}
        assert found["value-not-in-registry"] == {
            "value": "shiny",
            "name": "MediaFinish",
            "command": "iccmatch registry MediaFinish",
        }

        (problem,) = service.call("Status", {"wait": True})["unusable"][0]["problems"]
        assert problem["code"] == "not-a-profile"
        assert problem["message"] == f"{problem['arguments']['cause']}; replace or remove the file"
        generations.append(service.get("Generation"))
        world.stop(world.daemon)
    assert generations[0] == generations[1]


def test_an_index_without_codes_is_built_again(world):
    world.install("a", icc.profile("a", {"MediaFinish": "shiny"}))
    world.run("list")
    with contextlib.closing(sqlite3.connect(world.state / "index.db")) as index:
        index.executescript(
            "ALTER TABLE problem DROP COLUMN code; UPDATE setting SET value = 1 WHERE name = 'edition'"
        )

    assert "value-not-in-registry" in codes(world.start().call("Get", "a", {})["problems"])
    assert "index-failed" not in world.log()
