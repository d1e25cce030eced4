"""iccmatch convert: how it chooses, and what it does to the files on the disk."""
import os
import resource
import signal
import struct
import subprocess

import pytest
from support import charts, documents, icc, pictures
from support.optional import needs
from support.pictures import chart_of, from_chart

SOURCE, LAB = icc.profile("Camera", kind="mntr", gamma=1.8), icc.profile(
    "Lab", icc.facts(finish="gl"), gamma=1.4
)
LINKED = (10, 20, 30)


@pytest.fixture(autouse=True)
def with_vips():
    needs("VIPS")


@pytest.fixture
def photo(world):
    world.install("lab", LAB)
    return from_chart(world, "in/photo.tif", charts.RGB, SOURCE)


def install_link(world, name="link", last=LAB, colour=LINKED):
    steps = [(icc.profile_id(SOURCE), "Camera"), (icc.profile_id(last), "end")]
    return world.install(name, icc.link(name, steps, colour))


def result_of(world, *arguments, **options):
    (item,) = world.json("convert", *arguments, "--force", "-o", "out.tif", status=0, **options)["files"]
    return item


def files_in(folder):
    return sorted(path.name for path in folder.iterdir()) if folder.exists() else []


def test_a_link_is_found_and_its_last_profile_embedded(world, photo):
    link = install_link(world)
    said = world.run("convert", photo, "-o", "out.tif", "--to", "lab.icc").stderr
    assert f"through the device link {link}, which leads from there to the profile" in said
    assert set(chart_of(world.root / "out.tif", 3)) == {LINKED}
    assert pictures.profile_of(world.root / "out.tif") == LAB

    item = result_of(world, photo, "--to", "lab.icc", "--link", "none", "--intent", "perceptual")
    assert (item["link"], item["intent"], item["source"]) == (None, "perceptual", "Camera")
    assert LINKED not in chart_of(world.root / "out.tif", 3)


def test_a_named_link_brings_its_own_destination(world, photo):
    other = icc.profile("Other lab", gamma=2.6)
    link = install_link(world, last=other).rename(world.root / "loose.icc")
    assert "is not installed; name it with --to" in world.error(
        "convert", photo, "-o", "out.tif", "--link", link
    )
    assert "lab.icc is embedded" in result_of(world, photo, "--link", link, "--to", "lab.icc")["warnings"][0]

    installed = world.install("other", other)
    assert result_of(world, photo, "--link", link)["profile"] == str(installed)
    assert (
        "the device link ends at" in result_of(world, photo, "--link", link, "--to", "lab.icc")["warnings"][0]
    )
    assert pictures.profile_of(world.root / "out.tif") == other


def test_a_link_that_may_not_do_what_was_meant_gets_a_warning(world, photo):
    link = install_link(world)
    assert result_of(world, photo, "--link", link)["warnings"] == []
    assert (
        "--intent has no effect"
        in result_of(world, photo, "--to", "lab.icc", "--intent", "relative")["warnings"][0]
    )

    other = from_chart(world, "other.png", charts.RGB)
    assert (
        "made for another profile than the file's, 'Camera'"
        in result_of(world, other, "--link", link)["warnings"][0]
    )


def test_a_link_that_does_not_fit_is_an_error(world, photo):
    link = install_link(world)
    grey = from_chart(world, "grey.png", charts.GREY)
    press = world.install("press", icc.profile("Press", space="CMYK"))

    assert "is from RGB" in world.error("convert", grey, "-o", "out.tif", "--link", link)
    assert "leads to RGB" in world.error("convert", photo, "-o", "out.tif", "--link", link, "--to", press)
    assert "name it with --link" in world.error("convert", photo, "-o", "out.tif", "--to", link)
    assert "is no device link" in world.error("convert", photo, "-o", "out.tif", "--link", press)
    assert not (world.root / "out.tif").exists()


def test_a_tie_or_no_match_writes_nothing(world, photo):
    assert "nothing is converted" in world.run("convert", photo, "-o", "out/", "finish=matte", status=1).stderr

    install_link(world, "one")
    install_link(world, "two", colour=(1, 2, 3))
    assert (
        "choose one with --link" in world.run("convert", photo, "-o", "out/", "finish=glossy", status=3).stderr
    )

    world.install("twin", icc.profile("Twin", icc.facts(finish="gl"), gamma=1.2))
    answer = world.json("convert", photo, "-o", "out/", "finish=glossy", status=3)
    assert (answer["verdict"], answer["files"]) == ("ambiguous", [])
    assert not (world.root / "out").exists()


def test_a_paper_gives_its_profile_intent_and_link(world, photo):
    needs("CUPS")
    link = install_link(world)
    world.run("paper", "add", "Lustre", "--profile", "lab.icc", "intent=perceptual", "link=none")
    world.run("paper", "add", "Metallic", "--profile", "lab.icc")

    item = result_of(world, photo, "paper=Lustre")
    assert (item["profile"], item["intent"], item["link"]) == (
        str(world.profiles / "lab.icc"),
        "perceptual",
        None,
    )
    assert result_of(world, photo, "paper=Lustre", "--intent", "relative")["intent"] == "relative"
    assert result_of(world, photo, "paper=Metallic")["link"] == str(link)


def test_a_private_link_serves_its_owner(root_world, photo):
    link = install_link(root_world)
    link.chmod(0o600)
    assert result_of(root_world, photo, "--to", "lab.icc")["link"] == str(link)


def test_files_go_to_a_folder_in_a_format_that_holds_them(world, photo):
    names = ["a.jpg", "b=c.png", "d [1].webp", "e.heic", "\udcff.tif"]
    originals = [
        from_chart(world, "photo." + name.rpartition(".")[2], charts.RGB).rename(world.root / "in" / name)
        for name in names
    ]
    press = world.write("press.icc", icc.profile("Press", space="CMYK"))

    for folder, options, wanted in (
        ("rgb", ["--to", "lab.icc"], ["a.jpg", "b=c.png", "d [1].tif", "e.tif", "\udcff.tif"]),
        ("inks", ["--to", press], ["a.jpg", "b=c.tif", "d [1].tif", "e.tif", "\udcff.tif"]),
        (
            "a/b",
            ["--to", "lab.icc", "--format", "jpeg"],
            ["a.jpg", "b=c.jpg", "d [1].jpg", "e.jpg", "\udcff.jpg"],
        ),
    ):
        said = world.run("convert", *originals, "-o", folder, *options)
        assert files_in(world.root / folder) == wanted and "converted 5 of 5 files" in said.stderr
        assert sorted(said.stdout.splitlines()) == [f"{folder}/{name}" for name in wanted]


def test_a_terminal_shows_the_progress(world, photo):
    other = from_chart(world, "in/other.png", charts.RGB)
    command = [
        "script",
        "-qec",
        f"{world.bin}/iccmatch --dir profiles convert {photo} {other} -o out --to lab.icc",
        "/dev/null",
    ]
    shown = subprocess.run(
        command, cwd=world.root, env=world.env, capture_output=True, text=True, check=True
    ).stdout
    assert "Converting [############............] 1 of 2 files" in shown


def test_nothing_is_overwritten_unasked_and_no_original_ever(world, photo):
    before = photo.read_bytes()
    os.link(photo, world.root / "hard.tif")
    (world.root / "soft.tif").symlink_to(photo)
    for output in photo, "in", "hard.tif", "soft.tif":
        assert "is an original" in world.error("convert", photo, "-o", output, "--to", "lab.icc", "--force")

    twin = from_chart(world, "in/photo.webp", charts.RGB)
    assert "is an original" in world.error("convert", twin, photo, "-o", "in", "--to", "lab.icc", "--force")
    assert photo.read_bytes() == before

    old = world.write("out/photo.tif", "earlier")
    assert "--force replaces it" in world.error("convert", photo, "-o", "out", "--to", "lab.icc")
    assert old.read_text() == "earlier"
    assert "result of another" in world.error("convert", photo, twin, "-o", "out", "--to", "lab.icc", "--force")
    assert pictures.profile_of(old) == LAB and files_in(old.parent) == ["photo.tif"]


@pytest.mark.parametrize("kind", pictures.FORMATS)
def test_a_damaged_file_leaves_nothing_and_stops_no_other(world, photo, kind):
    noise = [[((x * x * y) % 256, (x * y * y) % 251, x ^ y) for x in range(128)] for y in range(128)]
    whole = pictures.from_pixels(world, f"in/cut.{kind}", noise)
    whole.write_bytes(whole.read_bytes()[: whole.stat().st_size * 2 // 3])
    kept = world.write("out/cut.png", "earlier")

    said = world.error(
        "convert", whole, "missing.jpg", photo, "-o", "out", "--to", "lab.icc", "--format=png", "--force"
    )
    assert f"iccmatch: {whole}: " in said and "missing.jpg" in said and "converted 1 of 3 files" in said
    assert files_in(kept.parent) == ["cut.png", "photo.png"] and kept.read_text() == "earlier"


@pytest.mark.parametrize("name", ["out.jpg", "out.png", "out.tif"])
def test_a_full_disk_leaves_no_half_file(world, name):
    noise = [[((x * x * y) % 256, (x * y * y) % 251, (x ^ y) % 256) for x in range(512)] for y in range(512)]
    original = pictures.from_pixels(world, "photo.png", noise)
    world.start()

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    said = world.error(
        "--system",
        "convert",
        original,
        "-o",
        f"home/{name}",
        "--to",
        "AdobeRGB",
        private=False,
        preexec_fn=limit,
    )
    assert "its copy cannot be written: File too large" in said and files_in(world.root / "home") == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_only_whole_files(world, photo, number):
    originals = [world.write(f"in/{count}.tif", photo.read_bytes()) for count in range(200)]
    (world.root / "tmp").mkdir()
    command = [
        world.bin / "iccmatch",
        *world.daemon_options(),
        "convert",
        *originals,
        "-o",
        "out",
        "--to",
        "lab.icc",
    ]
    process = world.spawn(
        *command,
        cwd=world.root,
        stdout=subprocess.PIPE,
        env=world.env | {"TMPDIR": str(world.root / "tmp")},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )

    with process.stdout:
        first = (world.root / process.stdout.readline().decode().strip()).read_bytes()
        process.send_signal(number)
        assert process.wait() == -number
    assert {path.read_bytes() for path in (world.root / "out").iterdir()} == {first}
    assert number == signal.SIGKILL or files_in(world.root / "tmp") == []


def test_too_many_pixels_are_refused_by_the_header(world, photo):
    small = documents.png(side=8)
    huge = small[:8] + documents.chunk(b"IHDR", struct.pack(">II", 30000, 20000) + small[24:29]) + small[33:]

    said = world.error("convert", world.write("huge.png", huge), "-o", "out.tif", "--to", "lab.icc")
    assert "30000 by 20000 pixels, which is over the limit of 400 megapixels" in said


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        ("--to lab.icc", "needs -o"),
        ("-o out.tif", "needs a destination"),
        ("-o out.tif --to lab.icc finish=glossy", "not both"),
        ("-o - --to lab.icc", "writes only to files"),
        ("-o out.webp --to lab.icc", "must end in .jpg, .png or .tif"),
        ("-o out.tif --to lab.icc --format png", "not the name of a PNG file"),
        ("-o out.jpg --to lab.icc --depth 16", "a JPEG cannot hold 16 bits"),
        ("-o out.png --to press.icc", "a PNG cannot hold CMYK"),
        ("-o out.tif --to lab.icc --intent vivid", "--intent takes"),
        ("-o out.tif --to nowhere", "nowhere"),
        ("-o out.tif --to lab.icc other.jpg", "several files need a folder"),
        ("-o out --to lab.icc page.pdf", "it is PDF, but convert reads JPEG"),
        ("-o out --to lab.icc raw.dng", "a camera's raw file"),
    ],
)
def test_mistakes_are_named(world, photo, arguments, complaint):
    world.write("press.icc", icc.profile("Press", space="CMYK"))
    world.write("page.pdf", charts.pdf(charts.RGB))
    world.write("raw.dng", documents.tiff(fields={50706: (1, b"\1\4\0\0")}))
    assert complaint in world.error("convert", photo, *arguments.split())


def test_only_the_helper_loads_libvips(world):
    for program in "iccmatch", "iccmatchd", "iccmatch-cups", "iccmatch-picture":
        if (world.bin / program).exists():
            assert (b"libvips" in pictures.run("ldd", world.bin / program)) == (program == "iccmatch-picture")
