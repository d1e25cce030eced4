"""iccmatch convert: the colours and the metadata of its results."""
import json
import random
import statistics
import struct
import zlib

import pytest
from support import charts, documents, icc, lcms, pictures, press
from support.judging import INTENTS, distance, printer_profiles, system_profile
from support.optional import needs
from support.pictures import chart_of, from_chart, from_pixels, tags

SRGB, ADOBE, PROPHOTO = (system_profile(f"colord/{name}") for name in ("sRGB", "AdobeRGB1998", "ProPhotoRGB"))
SOURCES = {
    "RGB": PROPHOTO,
    "GRAY": system_profile("ghostscript/ps_gray"),
    "CMYK": system_profile("ghostscript/default_cmyk"),
}
CHANNELS = {"RGB": 3, "GRAY": 1, "CMYK": 4}


@pytest.fixture(autouse=True)
def with_vips():
    needs("VIPS")


def convert(world, original, name, target, *options):
    said = world.run("convert", original, "-o", name, "--to", world.write("target.icc", target), *options)
    assert said.stdout == f"{name}\n"
    world.said = said.stderr
    return world.root / name


def assert_near_lcms(found, colours, source, target, intent=None, mean=0.5, worst=3):
    wanted = lcms.convert(colours, source, target, *INTENTS[intent])
    apart = distance(found, wanted, target)
    assert statistics.mean(apart) <= mean and max(apart) <= worst, (statistics.mean(apart), max(apart))


@pytest.mark.parametrize("kind", pictures.FORMATS)
def test_each_format_is_read_in_its_own_space(world, kind):
    target = printer_profiles()["RGB"]
    result = convert(world, from_chart(world, f"photo.{kind}", charts.RGB, ADOBE), "out.tif", target)

    is_lossy = kind in ("jpg", "heic")
    assert_near_lcms(chart_of(result, 3), charts.RGB, ADOBE, target, mean=1 if is_lossy else 0.5)
    assert pictures.profile_of(result) == target
    assert "Adobe RGB (1998) (stated by " in world.said and "intent relative-bpc" in world.said


@pytest.mark.parametrize("target_space", CHANNELS)
@pytest.mark.parametrize("space", CHANNELS)
def test_random_colours_are_those_of_lcms(world, space, target_space):
    draw = random.Random(space + target_space)
    target = printer_profiles()[target_space]
    if space == target_space == "CMYK":
        target = press.press_profile(1.2)

    for bits, intent in zip(
        (8, 16, 8, 16, 16), ("relative-bpc", "relative", "perceptual", "saturation", "absolute")
    ):
        step = 1 if bits == 8 else 257
        colours = [
            tuple(draw.randrange(255 * step + 1) / step for _ in range(CHANNELS[space])) for _ in range(600)
        ]
        original = from_pixels(world, "photo.tif", [colours], SOURCES[space], bits)
        name = f"{intent}.{'tif' if target_space == 'CMYK' else draw.choice(('tif', 'png'))}"
        result = convert(world, original, name, target, "--intent", intent)

        assert pictures.depth_of(result) == bits and pictures.profile_of(result) == target
        assert_near_lcms(
            pictures.pixels(result, CHANNELS[target_space]), colours, SOURCES[space], target, intent
        )


@pytest.mark.parametrize("target_space", CHANNELS)
def test_a_jpeg_is_written_in_each_space(world, target_space):
    target = printer_profiles()[target_space]
    result = convert(world, from_chart(world, "photo.png", charts.RGB, ADOBE, bits=16), "out.jpg", target)

    assert_near_lcms(chart_of(result, CHANNELS[target_space]), charts.RGB, ADOBE, target, mean=1)
    assert pictures.profile_of(result) == target


@pytest.mark.parametrize("kind", ["png", "tif", "jxl", "jp2"])
def test_sixteen_bits_are_kept(world, kind):
    ramp = [(100 + i / 257,) * 3 for i in range(0, 512, 2)]
    original = from_pixels(world, f"photo.{kind}", [ramp] * 8, PROPHOTO, 16)

    found = pictures.pixels(convert(world, original, "deep.png", ADOBE), 3)[: len(ramp)]
    assert found == [pytest.approx(colour, abs=0.03) for colour in lcms.convert(ramp, PROPHOTO, ADOBE)]
    assert pictures.depth_of(convert(world, original, "flat.png", ADOBE, "--depth", "8")) == 8


@pytest.mark.parametrize("kind", ["avif", "jp2"])
def test_white_stays_white_at_other_depths(world, kind):
    original = from_chart(world, f"photo.{kind}", charts.RGB, bits={"avif": 16, "jp2": 12}[kind])
    found = chart_of(convert(world, original, "out.tif", SRGB), 3)

    assert found[:2] == [(0, 0, 0), (255, 255, 255)]
    assert found == [pytest.approx(colour, abs=0.3) for colour in charts.RGB]


@pytest.mark.parametrize(
    "options",
    [
        "-define tiff:tile-geometry=48x48",
        "-interlace plane",
        "-compress zip -endian MSB -define tiff:endian=msb",
        "-define quantum:format=floating-point -depth 32 -compress zip",
        "-type Palette",
        "-define quantum:format=floating-point -depth 16 -compress zip",
        "-define quantum:format=floating-point -depth 64 -compress zip",
        "-depth 12",
        "-depth 10 -compress lzw -define tiff:predictor=1",
    ],
)
def test_tiffs_as_programs_write_them(world, options):
    original = from_chart(world, "photo.tif", charts.RGB, ADOBE, options=options.split())
    assert_near_lcms(chart_of(convert(world, original, "out.png", PROPHOTO), 3), charts.RGB, ADOBE, PROPHOTO)


def test_a_panorama_is_within_the_limit(world):
    header, rows = struct.pack(">2I5B", 16500, 16, 8, 2, 0, 0, 0), zlib.compress(bytes(16 * (1 + 3 * 16500)))
    chunks = (documents.chunk(*chunk) for chunk in ((b"IHDR", header), (b"IDAT", rows), (b"IEND", b"")))
    png = world.write("wide.png", b"\x89PNG\r\n\x1a\n" + b"".join(chunks))
    pictures.run("avifenc", "--lossless", "--speed", 10, png, world.root / "wide.avif")
    assert tags(convert(world, "wide.avif", "out.tif", SRGB))["IFD0:ImageWidth"] == 16500


def test_a_lab_tiff_keeps_colours_outside_srgb(world):
    labs = [(60, -70, 40), (100, 0, 0), (0, 0, 0), (55, 85, -20)]
    data = b"".join(
        value.to_bytes(2, "little", signed=i > 0)
        for lightness, a, b in labs
        for i, value in enumerate((round(lightness * 655.35), a * 256, b * 256))
    )
    pictures.run(
        "raw2tiff",
        *"-w 4 -l 1 -b 3 -d short -p cielab -c none -M".split(),
        world.write("raw", data),
        world.root / "lab.tif",
    )

    found = pictures.pixels(convert(world, "lab.tif", "out.tif", PROPHOTO), 3)
    assert max(lcms.differences(lcms.convert(found, PROPHOTO, lcms.LAB), labs)) < 0.5
    assert "from CIELab" in world.said


def test_the_palette_of_a_jpeg_2000_is_applied(world):
    indices = from_chart(world, "indices.jp2", [(index,) for index in range(16)]).read_bytes()
    palette = documents.box("pclr", b"\0\x10\3\7\7\7", *map(bytes, charts.RGB))
    mapping = documents.box("cmap", *(bytes([0, 0, 1, column]) for column in range(3)))
    header = documents.box(
        "jp2h", indices[indices.index(b"ihdr") - 4 :][:22], documents.colr(16), palette, mapping
    )
    original = world.write(
        "photo.jp2", indices[: indices.index(b"jp2h") - 4] + header + indices[indices.index(b"jp2c") - 4 :]
    )

    assert chart_of(convert(world, original, "out.png", SRGB), 3) == charts.RGB


def test_a_lossy_jpeg_xl_keeps_colours_outside_srgb(world):
    vivid = [(60, 200, 60), (200, 90, 40), (40, 150, 160), (30, 30, 30)]
    png = from_chart(world, "photo.png", vivid * 4, PROPHOTO)
    pictures.run("cjxl", "-d", "0.2", png, world.root / "photo.jxl")

    found = chart_of(convert(world, "photo.jxl", "out.png", PROPHOTO), 3)
    assert found == [pytest.approx(colour, abs=3) for colour in vivid * 4]


def test_a_space_that_is_only_named_counts(world):
    camera = pictures.set_tags(
        from_chart(world, "camera.jpg", charts.RGB), "ColorSpace=65535", "InteropIndex=R03"
    )
    assert_near_lcms(
        chart_of(convert(world, camera, "a.tif", PROPHOTO), 3), charts.RGB, ADOBE, PROPHOTO, mean=1
    )
    assert "from Adobe RGB (stated by DCF option file)" in world.said

    untagged = from_chart(world, "plain.png", charts.RGB)
    assert_near_lcms(chart_of(convert(world, untagged, "b.tif", PROPHOTO), 3), charts.RGB, SRGB, PROPHOTO)
    assert "from sRGB (the file states no colour space)" in world.said


@pytest.mark.parametrize(
    "name, channels, bits",
    [("a.png", 3, 8), ("a.png", 1, 16), ("a.tif", 4, 16), ("a.webp", 3, 8), ("a.jxl", 3, 16)],
)
def test_alpha_is_kept_or_laid_on_white(world, name, channels, bits):
    space = {count: space for space, count in CHANNELS.items()}[channels]
    colours, opacities = charts.BY_SPACE[space], [255, 0, 128, 40] * 4
    chart = [(*colour, opacity) for colour, opacity in zip(colours, opacities)]
    original = from_chart(world, name, chart, SOURCES[space], bits=bits, alpha=True)

    for result, depth in ("out.png", "8"), ("out.tif", "16"):
        found = chart_of(convert(world, original, result, ADOBE, "--depth", depth), 3, alpha=True)
        assert [colour[3] for colour in found] == opacities
        assert_near_lcms([colour[:3] for colour in found[::2]], colours[::2], SOURCES[space], ADOBE)

    flat = chart_of(convert(world, original, "out.jpg", ADOBE), 3)
    assert flat[1::4] == [(255, 255, 255)] * 4 and "laid on white" in world.said
    assert_near_lcms(flat[::4], colours[::4], SOURCES[space], ADOBE, mean=1)


def test_premultiplied_colours_are_restored(world):
    png = from_chart(world, "photo.png", [(*colour, 128) for colour in charts.RGB], alpha=True)
    pictures.run("avifenc", "--lossless", "--speed", 10, "--premultiply", png, world.root / "photo.avif")

    found = chart_of(convert(world, "photo.avif", "out.png", SRGB), 3, alpha=True)
    assert found == [pytest.approx((*colour, 128), abs=2) for colour in charts.RGB]


def test_corrupt_jpeg_data_gets_a_warning(world):
    noise = [[((x * x * y) % 256, (x * y * y) % 251, x ^ y) for x in range(128)] for y in range(128)]
    data = from_pixels(world, "whole.jpg", noise).read_bytes()
    convert(world, "whole.jpg", "a.png", SRGB)
    assert "warning" not in world.said

    convert(world, world.write("holed.jpg", data[:9000] + data[20000:]), "b.png", SRGB)
    assert "may have spoilt the picture" in world.said


def animated_png(first, second, side):
    def control(number):
        return documents.chunk(b"fcTL", struct.pack(">5I2H2B", number, side, side, 0, 0, 1, 10, 0, 0))

    frame = documents.chunk(
        b"fdAT", struct.pack(">I", 2) + zlib.compress((b"\0" + bytes(second) * side) * side)
    )
    start = documents.chunk(b"acTL", struct.pack(">2I", 2, 0)) + control(0)
    return documents.png(colour=first, side=side, before=start, after=control(1) + frame)


@pytest.mark.parametrize(
    "kind, command",
    [
        ("png", "cp both.png {}"),
        ("tif", "convert first.png second.png -type TrueColor {}"),
        ("webp", "img2webp -lossless first.png second.png -o {}"),
        ("avif", "avifenc --lossless --speed 10 first.png second.png {}"),
        ("jxl", "cjxl -d 0 -e 2 both.png {}"),
    ],
)
def test_only_the_first_frame_is_converted_with_a_warning(world, kind, command):
    first, second = (200, 60, 40), (40, 60, 200)
    world.write("first.png", documents.png(colour=first, side=64))
    world.write("second.png", documents.png(colour=second, side=64))
    world.write("both.png", animated_png(first, second, 64))
    pictures.run(*command.format(f"film.{kind}").split(), cwd=world.root)

    found = pictures.pixels(convert(world, f"film.{kind}", "film-out.tif", SRGB), 3)
    assert len(found) == 64 * 64 and found[0] == pytest.approx(first, abs=1)
    assert "only its first page or frame is converted" in world.said

    convert(world, from_pixels(world, f"still.{kind}", [[first] * 64] * 64), "still-out.tif", SRGB)
    assert "first page" not in world.said


def test_a_saved_selection_is_no_transparency(world):
    chart = [(*colour, 0) for colour in charts.RGB]
    original = from_chart(
        world, "photo.tif", chart, ADOBE, alpha=True, options=["-define", "tiff:alpha=unspecified"]
    )

    assert_near_lcms(chart_of(convert(world, original, "out.jpg", SRGB), 3), charts.RGB, ADOBE, SRGB, mean=1)
    assert "further channels" in world.said


KEPT = {
    "IFD0:Make": "Acme",
    "IFD0:Artist": "Zoë",
    "ExifIFD:ExposureTime": 0.004,
    "ExifIFD:LensModel": "35mm f/2",
    "GPS:GPSLatitude": 52.5,
    "XMP-dc:Title": "<Harbour> & more",
    "XMP-xmp:Rating": 4,
}
STALE = {
    "InteropIFD:InteropIndex": "R03",
    "IFD0:PrimaryChromaticities": "0.64 0.33 0.21 0.71 0.15 0.06",
    "IFD0:WhitePoint": "0.313 0.329",
    "ExifIFD:Gamma": 2.2,
    "XMP-photoshop:ICCProfileName": "Adobe RGB (1998)",
    "XMP-photoshop:ColorMode": 3,
    "XMP-exif:ColorSpace": 1,
}


@pytest.mark.parametrize("kind", pictures.FORMATS)
def test_exif_and_xmp_are_kept_without_the_old_colour_space(world, kind):
    assignments = [f"{tag}={value}" for tag, value in (KEPT | STALE).items()]
    if kind == "jxl":
        jpeg = pictures.set_tags(from_chart(world, "photo.jpg", charts.RGB, ADOBE), *assignments)
        pictures.run("cjxl", jpeg, world.root / "photo.jxl")
    else:
        pictures.set_tags(from_chart(world, f"photo.{kind}", charts.RGB, ADOBE), *assignments)

    for name, target, space in (
        ("out.jpg", SRGB, 1),
        ("out.png", PROPHOTO, 0xFFFF),
        ("out.tif", PROPHOTO, 0xFFFF),
    ):
        found = tags(convert(world, f"photo.{kind}", name, target))
        assert {tag: found.get(tag) for tag in KEPT} == KEPT, name
        assert not STALE.keys() & found.keys() and found["ExifIFD:ColorSpace"] == space
        assert "warning" not in world.said and world.json("source", name)["problems"] == []


def test_the_preview_in_the_old_colours_is_dropped(world):
    preview = from_chart(world, "preview.jpg", charts.RGB)
    original = pictures.set_tags(
        from_chart(world, "photo.jpg", charts.RGB), "Make=Acme", f"ThumbnailImage<={preview}"
    )
    assert "IFD1:ThumbnailLength" in tags(original)
    assert not [tag for tag in tags(convert(world, original, "out.jpg", ADOBE)) if tag.startswith("IFD1")]


@pytest.mark.parametrize("kind", ["jpg", "png", "tif", "webp", "jxl", "avif"])
def test_the_result_is_shown_the_same_way_up(world, kind):
    turned = pictures.set_tags(from_chart(world, "turned.jpg", charts.RGB, height=16), "Orientation=6")
    original = world.root / f"photo.{kind}"
    if kind == "jxl":
        pictures.run("cjxl", turned, original)
    elif kind == "avif":
        pictures.run("avifenc", "--lossless", "--speed", 10, "--irot", 3, turned, original)
    else:
        pictures.set_tags(from_chart(world, original.name, charts.RGB, height=16), "Orientation=6")

    wanted = [pytest.approx(colour, abs=3) for colour in chart_of(turned, 3, "-rotate", 90)]
    for name in "out.jpg", "out.png", "out.tif":
        result = convert(world, original, name, SRGB)
        degrees = {1: 0, 6: 90}[tags(result).get("IFD0:Orientation", 1)]
        assert chart_of(result, 3, "-rotate", degrees) == wanted


@pytest.mark.parametrize("kind", ["jpg", "png", "tif", "webp", "jxl", "jp2"])
def test_the_resolution_is_kept_and_none_is_made_up(world, kind):
    def resolution(path):
        shown = pictures.run("identify", "-units", "PixelsPerInch", "-format", "%x %y", path)
        return [round(float(word)) for word in shown.split()]

    plain = from_chart(world, f"plain.{kind}", charts.RGB)
    original = from_chart(
        world, f"photo.{kind}", charts.RGB, options=["-units", "PixelsPerInch", "-density", "300x360"]
    )
    in_exif = ["EXIF:XResolution=300", "EXIF:YResolution=360", "EXIF:ResolutionUnit=2"]
    if kind == "jxl":
        pictures.run("cjxl", pictures.set_tags(from_chart(world, "photo.jpg", charts.RGB), *in_exif), original)
    elif kind in ("webp", "jp2"):
        pictures.set_tags(original, *in_exif)

    for name in "out.jpg", "out.png", "out.tif":
        assert resolution(convert(world, original, name, ADOBE)) == [300, 360]
        found = tags(convert(world, plain, name, ADOBE, "--force"))
        assert not {"IFD0:XResolution", "PNG-pHYs:PixelsPerUnitX"} & found.keys()
        assert found.get("JFIF:ResolutionUnit", 0) == 0


def test_what_a_jpeg_has_no_room_for_is_named(world):
    original = pictures.set_tags(
        from_chart(world, "photo.tif", charts.RGB), "XMP-dc:Description=" + "x" * 70000
    )

    assert len(tags(convert(world, original, "out.tif", ADOBE))["XMP-dc:Description"]) == 70000
    convert(world, original, "out.jpg", ADOBE)
    assert "its XMP is left out, since a JPEG has no room" in world.said

    history = ["XMP-dc:Rights=mine", "XMP-photoshop:History=" + "x" * 70000]
    edited = pictures.set_tags(from_chart(world, "edited.tif", charts.RGB), *history)
    assert tags(convert(world, edited, "edited.jpg", ADOBE))["XMP-dc:Rights"] == "mine"
    assert "the history of its editing is left out" in world.said

    extended = pictures.set_tags(from_chart(world, "extended.jpg", charts.RGB), *history)
    assert tags(convert(world, extended, "extended.tif", ADOBE))["XMP-dc:Rights"] == "mine"
    assert "its extended XMP" in world.said


def test_colours_that_nothing_describes_are_refused(world):
    untagged = from_chart(world, "inks.tif", charts.CMYK)
    assert "CMYK without a profile" in world.error("convert", untagged, "-o", "out.tif", "--to", "sRGB")

    hdr = world.root / "hdr.avif"
    pictures.run("avifenc", "--cicp", "9/16/9", "--speed", 10, from_chart(world, "photo.png", charts.RGB), hdr)
    assert "BT.2020 PQ" in world.error("convert", hdr, "-o", "out.tif", "--to", "sRGB")
    assert not (world.root / "out.tif").exists()

    assert chart_of(convert(world, untagged, "out.tif", icc.profile("press", space="CMYK")), 4) == charts.CMYK
    assert "taken to be in the destination's space" in world.said


def test_real_pictures(world, corpus):
    folder = corpus / "documents"
    files = [
        path
        for kind in ("jp2", "jpeg", "png", "tiff")
        for path in sorted((folder / kind).iterdir())
        if path.suffix != ".txt"
    ]
    files = [path for path in files if "balloon" not in path.name]
    said = world.run("--json", "convert", *files, "-o", "out", "--to", "sRGB", status=2)

    failed = {item["path"].rpartition("/")[2] for item in json.loads(said.stdout)["files"] if item["error"]}
    assert failed == {"pil_sample_cmyk.jpg"}  # It has no profile.

    pictures.run("opj_decompress", "-i", folder / "jp2/file9.jp2", "-o", world.root / "palette.ppm")
    assert pictures.pixels(world.root / "out/file9.tif", 3) == pictures.pixels(world.root / "palette.ppm", 3)
