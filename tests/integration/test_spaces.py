"""Which profiles are the same space, and which no colour engine can use. Little CMS is the judge of both."""
import itertools
import random
import struct
import subprocess
import zipfile
from pathlib import Path

import pytest
from support import documents, icc, lcms
from support.icc import link, profile, profile_id
from support.world import LONG

SYSTEM = Path("/usr/share/color")


def links(world, *arguments):
    return world.select(*arguments, command="links")


def space_of(world, name):
    return [fact["value"] for fact in world.json("show", name)["facts"] if fact["name"] == "STANDARD_space"]


def test_a_space_is_named_by_its_colours(world):
    world.install("gimp", icc.srgb("GIMP built-in sRGB"))
    world.install("sampled", icc.srgb("whatever", sampled=True, version=2))
    world.install("linear", profile("sRGB IEC61966-2.1", kind="mntr", gamma=1))
    world.install("simplified", profile("sRGB", kind="mntr", gamma=2.2))
    world.install("liar", profile("x", {"STANDARD_space": "srgb"}, kind="mntr", gamma=1.8))
    found = [space_of(world, f"{name}.icc") for name in ("gimp", "sampled", "linear", "simplified", "liar")]
    assert found == [["srgb"], ["srgb"], [], [], []]
    assert "has other colours" in world.run("check").stdout


def test_a_site_can_name_a_space(world):
    colours = '{"white": [0.3127, 0.329], "primaries": [0.64, 0.33, 0.3, 0.6, 0.15, 0.06], "curve": [1]}'
    entry = '{"entries": [{"name": "STANDARD_space", "values": [{"value": "linear", "colors": %s}]}]}'
    world.install("a", profile("a", kind="mntr", gamma=1))
    world.write("etc/registry.d/linear.json", entry % colours)
    assert space_of(world, "a") == ["linear"]
    world.write("etc/registry.d/linear.json", entry % colours.replace("[1]", "[0]"))
    assert "the space 'linear'" in world.run("status").stdout


def test_a_link_serves_every_copy_of_its_source_space(world):
    source, target = icc.srgb("one"), profile("target")
    world.install("one", source)
    world.install("target", target)
    world.install("l", link("l", [(profile_id(source), "one"), (profile_id(target), "target")]))
    other = icc.srgb("another", sampled=True, version=2)
    image = world.write("photo", documents.png(other))
    for asked in (image, world.write("loose.icc", other), "sRGB"):
        (match,) = world.json("links", "--unattended", "--from", asked, status=0)["matches"]
        assert (match["source"]["resolved_by"], match["reasons"][0]["via"]) == ("colors", "colors")
    for impostor in (
        profile("one", kind="mntr", gamma=1),
        profile("x", {"ICCMATCH_former_ids": profile_id(source)}),
    ):
        assert links(world, "--from", world.write("fake", documents.png(impostor))) == ("none", [])

    world.install("another", other)
    assert links(world, "--from", "another") == ("exact", ["l"])
    world.install("own", link("own", [(profile_id(other), "another"), (profile_id(target), "target")]))
    assert links(world, "--unattended", "--from", image) == ("exact", ["own"])
    (world.profiles / "one.icc").unlink()
    assert links(world, "--from", image) == ("exact", ["own"])


def test_a_destination_is_never_taken_for_one_of_the_same_colours(world):
    made_for, twin = (world.install(name, finish=name) for name in ("gl", "mt"))
    world.install("l", link("l", [("11" * 16, "s"), (profile_id(made_for.read_bytes()), "gl")]))
    assert (links(world, "--to", made_for), links(world, "--to", twin)) == (("exact", ["l"]), ("none", []))


def test_a_guessed_destination_lends_no_facts(world):
    world.install("matte", profile("P800", icc.facts(finish="mt")))
    world.install("l", link("l", [(None, "source"), (None, "P800")]))
    assert world.json("show", "l")["steps"][1]["resolved_by"] == "description"
    assert links(world, "finish=matte") == ("none", [])


def test_same_space_is_what_little_cms_converts_alike(world, corpus):
    """Each real profile is the source of a link, and must find the links of just those that are like it."""
    listed = world.json("list", "--dir", corpus / "profiles", "--dir", SYSTEM)
    real = {
        item["id"]: Path(item["path"]).read_bytes()
        for item in listed
        if item["colorspace"] in ("RGB", "GRAY", "CMYK") and item["class"] not in ("link", "named")
        if not item["damaged"] and not {"D2B0", "D2B1"} & set(icc.read_tags(Path(item["path"]).read_bytes()))
    }
    draw, colours = random.Random(1), {}
    levels = [
        [draw.choice((0, 255, draw.randrange(32), draw.randrange(256))) for _ in range(4)] for _ in range(300)
    ]
    for identifier, data in list(real.items()):
        space = data[16:20].decode().strip()
        values = [level[: {"GRAY": 1, "RGB": 3, "CMYK": 4}[space]] for level in levels]
        lab = [lcms.convert(values, data, lcms.LAB_2, intent) for intent in (lcms.PERCEPTUAL, lcms.RELATIVE)]
        if all(lab):
            colours[identifier] = (space, lab[0] + lab[1])
            world.install(f"p{identifier}", data)
            world.install(identifier, link("l", [(identifier, "s"), ("11" * 16, "t")], space=space))
    service, alike = world.start(), 0
    for one, (space, lab) in colours.items():
        found = {Path(match["path"]).stem for match in service.call("FindLinks", one, "", {}, {})[1]}
        for other, (other_space, other_lab) in colours.items():
            apart = max(lcms.differences(lab, other_lab)) if space == other_space else 100
            assert other in found if apart < 0.8 else apart < 2.5 or other not in found, (one, other, apart)
        alike += len(found) - 1
    assert len(colours) > 60 and alike > 50


def engine_can_use(data):
    """In every intent, each way that the class needs or that the profile has tables for."""
    kind, tags = data[12:16], icc.read_tags(data)
    if kind == b"nmcl":
        return lcms.reads_tag(data, "ncl2")
    ways = [(data, False)] if kind == b"link" else [(lcms.LAB, data) if kind == b"prtr" else (data, lcms.LAB)]
    for stem, way in (("A2B", (data, lcms.LAB)), ("B2A", (lcms.LAB, data))):
        intents = [i for i in range(3) if f"{stem}{i}" in tags] if kind != b"link" else []
        if any(lcms.convert([], *way, intent) is None for intent in intents):
            return False
    return all(lcms.convert([], *ways[0], intent) is not None for intent in range(4))


def sound_profiles():
    plain, staged = {}, {}
    for intent in "012":
        plain |= {f"A2B{intent}": icc.wide_table(4, 3, intent), f"B2A{intent}": icc.wide_table(3, 4, intent)}
        staged |= {
            f"A2B{intent}": icc.staged_table("mAB ", 4, 3),
            f"B2A{intent}": icc.staged_table("mBA ", 3, 4),
        }
    press = {"space": "CMYK", "pcs": "Lab"}
    return [
        (plain, press),
        (staged, press),
        (icc.colour_tags("CMYK", 2), press),
        (icc.colour_tags("RGB", 2), {}),
        (icc.read_tags(icc.srgb("s")), {"kind": "mntr"}),
        (icc.colour_tags("GRAY", 2), {"space": "GRAY"}),
        ({"A2B0": icc.staged_table("mAB ", 3, 4)}, {"kind": "link", "pcs": "CMYK"}),
    ]


def spoil(draw, tags, header):
    """Changes structure only, and keeps every tag as long as it says it is."""
    tags, header = dict(tags), dict(header)
    name = draw.choice([name for name in tags if name not in ("desc", "cprt", "wtpt")])
    data, how = tags[name], draw.randrange(7)
    if how == 0:
        tags = {other: data for other, data in tags.items() if not other.startswith(name[: draw.randrange(5)])}
    elif how == 1:
        tags[name] = (
            draw.choice([b"text", b"mAB ", b"mBA ", b"mpet", bytes(4)]).replace(data[:4], b"data") + data[4:]
        )
    elif how == 2:
        tags[name] = tags[draw.choice(list(tags))]
    elif how == 3 and data[:1] == b"m":
        at = draw.choice((8, 9))
        tags[name] = data[:at] + bytes([draw.choice((0, 1, 2, 16, 200))]) + data[at + 1 :]
    elif how == 4 and data[:3] == b"mft":
        tags[name] = data[:10] + bytes([draw.choice((0, 1))]) + data[11:]
    elif how == 4 and data[:1] == b"m":
        at = 12 + 4 * draw.randrange(5)
        tags[name] = data[:at] + icc.u32(draw.choice((0, 1 << 24))) + data[at + 4 :]
    elif how == 5:
        choices = {"space": ("RGB", "CMYK", "GRAY", "none"), "pcs": ("XYZ", "Lab", "RGB"), "version": (2, 6)}
        field = draw.choice(list(choices))
        header[field] = draw.choice(choices[field])
    elif "rXYZ" in tags:
        tags["rXYZ"] = tags["gXYZ"]
    return icc.assemble(tags | {"desc": icc.mluc("x")}, **header)


def test_unusable_is_what_little_cms_cannot_use(world):
    draw, sound = random.Random(2), sound_profiles()
    assert all(engine_can_use(icc.assemble(tags, **header)) for tags, header in sound)
    made = {str(n): spoil(draw, *draw.choice(sound)) for n in range(5000 if LONG else 600)}
    for name, data in made.items():
        world.install(name, data[:52] + struct.pack(">I", int(name)) + data[56:])
    errors = {
        Path(item["path"]).stem: [
            problem["message"] for problem in item["problems"] if problem["severity"] == "error"
        ]
        for item in world.json("check")
    }
    damaged = {Path(item["path"]).stem: item["damaged"] for item in world.json("list")}
    for name, data in made.items():
        assert damaged[name] == bool(errors[name]) == (not engine_can_use(data)), (
            name,
            errors[name],
            data[:24],
        )
    assert len(made) / 4 < sum(damaged.values()) < len(made) * 0.9


def test_real_profiles_are_unusable_just_if_little_cms_says_so(world, corpus):
    listed = world.json("list", "--dir", corpus / "profiles", "--dir", SYSTEM)
    for item in listed:
        data = Path(item["path"]).read_bytes()
        whole = len(data) >= struct.unpack(">I", data[:4])[0]
        assert item["damaged"] == (not whole or not engine_can_use(data)), item["path"]
    assert len(listed) > 100


def test_a_table_shorter_than_it_says_is_unusable(world):
    """Little CMS would read on into the next tag."""
    table = icc.wide_table(3, 3, "0")
    world.install(
        "cut", icc.assemble({"B2A0": table[:-20], "fill": bytes(900), "desc": icc.mluc("P900 Glossy")})
    )
    assert "is shorter than its own sizes require" in world.run("check", status=1).stdout
    assert world.select("finish=glossy") == ("none", [])


def test_check_is_silent_about_the_systems_own_profiles(world):
    if not (SYSTEM / "icc/colord").is_dir() or not (SYSTEM / "icc/ghostscript").is_dir():
        pytest.skip("needs the profiles of colord and Ghostscript")
    folders = itertools.chain(*(("--dir", SYSTEM / "icc" / name) for name in ("colord", "ghostscript")))
    assert world.run("check", *folders).stdout.endswith(" checked, 0 with findings\n")


def test_a_truncated_file_is_one_finding(world):
    world.install("cut", profile("cut")[:300])
    assert [len(item["problems"]) for item in world.json("check")] == [1]


def test_an_archive_in_a_scanned_folder_is_pointed_out(world):
    with zipfile.ZipFile(world.profiles / "papers.ZIP", "w") as archive:
        archive.writestr("a.icc", profile("a"))
    for command in ("check", "status"):
        assert "papers.ZIP" in world.run(command).stdout


@pytest.mark.parametrize("version", ["2.4", "4.3"])
@pytest.mark.parametrize(
    "texts", [{}, {"dmnd": "Odd", "dmdd": "Even"}, {"dmnd": "Müller & Söhne", "dmdd": "Ü"}]
)
def test_a_written_sequence_is_read_by_others(world, version, texts):
    ends = [
        world.install(
            name, profile(name, kind="mntr", tags={tag: icc.mluc(text) for tag, text in texts.items()})
        )
        for name in ("odd", "even")
    ]
    path = world.root / "link.icc"
    subprocess.run(["linkicc", f"-o{path}", f"-r{version}", "-n3", *ends], check=True, capture_output=True)
    shown = world.json("tag", path, "--in-place", "--sequence", *ends)
    assert [step["description"] for step in shown["psid"]] == ["odd", "even"]
    assert shown["pseq"] == 2 * [{"manufacturer": texts.get("dmnd", ""), "model": texts.get("dmdd", "")}]
    assert lcms.reads_tag(path.read_bytes(), "pseq") and lcms.reads_tag(path.read_bytes(), "psid")
    assert icc.read_tags(path.read_bytes())["pseq"][32:36] == (b"desc" if version < "4" else b"mluc")
