"""Pictures that the stock filters cannot read, or not wholly, through a real cupsd."""
import os
import random
import statistics
import sys

import pytest
from support import charts, documents, icc, lcms, pictures, press, raster
from support.judging import INTENTS, add_pair, distance, give_profiles, printer_profiles, system_profile
from support.optional import needs
from support.pictures import from_chart, from_pixels
from support.printing import APPLE, DRIVER, PWG, REAL_DRIVERS, Cups, driver_ppd, ppd
from support.world import LONG, SOURCE

SIZE = "144 108"
SRGB, ADOBE, PROPHOTO = (system_profile(f"colord/{name}") for name in ("sRGB", "AdobeRGB1998", "ProPhotoRGB"))
NEW_FORMATS = ["webp", "avif", "heic", "jxl", "jp2"]


@pytest.fixture
def cups(root_world):
    needs("VIPS")
    root_world.start()
    return Cups(root_world)


def first_page(cups, queue, path, *options):
    return raster.pages(cups.print(queue, path.read_bytes(), *options))[0]


def dry_run(cups, path, status=0):
    return cups.world.json("select", "--printer", "studio", "--from", path, private=False, status=status)[
        "recipe"
    ]


def assert_near_lcms(page, chart, source, target, mean=0.5):
    apart = distance(page.chart(charts.SIDE), lcms.convert(chart, source, target, *INTENTS[None]), target)
    assert statistics.mean(apart) <= mean and max(apart) <= 3, (statistics.mean(apart), max(apart))


@pytest.mark.parametrize("filters, space", [(DRIVER, 1), (PWG, 19)], ids=["driver", "driverless"])
def test_each_format_prints_as_a_png_does(cups, filters, space):
    world = cups.world
    add_pair(cups, ppd(filters, {"RGB": space}, size="144 144"))
    png = from_chart(world, "photo.png", charts.RGB, ADOBE)
    stock = cups.submit("stock", png.read_bytes(), copies=2)
    files = {kind: from_chart(world, f"photo.{kind}", charts.RGB, ADOBE) for kind in NEW_FORMATS}
    for name, options in ("tiled", "-define tiff:tile-geometry=48x48"), ("planar", "-interlace plane"):
        files[name] = from_chart(world, f"{name}.tif", charts.RGB, ADOBE, options=options.split())
    files["deep"] = from_chart(world, "deep.tif", charts.RGB, ADOBE, bits=16)
    files["big"] = world.root / "big.tif"
    pictures.run("tiffcp", "-8", files["tiled"], files["big"])

    for kind, path in files.items():
        job = cups.submit("studio", path.read_bytes(), copies=2)
        assert (job.state, job.accounting) == (stock.state, stock.accounting), (kind, cups.said())
        assert [page.header for page in raster.pages(job.output)] == [
            page.header for page in raster.pages(stock.output)
        ]
        assert kind == "heic" or raster.pages(job.output) == raster.pages(stock.output), kind

    give_profiles(world)
    for kind, path in files.items():
        page = first_page(cups, "studio", path, "print-scaling=fit")
        assert_near_lcms(page, charts.RGB, ADOBE, printer_profiles()["RGB"], mean=1 if kind == "heic" else 0.5)
        assert dry_run(cups, path)["text"] in cups.said()


LAYOUTS = [
    "landscape",
    "orientation-requested=5",
    "orientation-requested=6",
    "print-scaling=fill",
    "print-scaling=none",
    "print-scaling=auto",
    "fit-to-page",
    "position=top-left",
    "position=bottom-right",
    "ppi=150",
    "ppi=70",
    "scaling=170",
    "natural-scaling=60",
    "Resolution=300dpi",
    "number-up=2",
    "mirror",
]


def waves(width, height):
    """Smooth, and different everywhere, so that a pixel out of its place shows."""

    def wave(position, period):
        return abs(position % period * 2 - period) * 200 // period + 20

    return [[(wave(x, 90), wave(y, 70), wave(x + y, 250)) for x in range(width)] for y in range(height)]


@pytest.mark.parametrize(
    "filters, space", [(DRIVER, 1), (PWG, 19), (APPLE, 19)], ids=["driver", "pwg", "apple"]
)
def test_a_deep_picture_is_laid_out_as_its_copy_of_8_bits(cups, filters, space):
    world, draw = cups.world, random.Random(f"{space}{len(filters)}{os.environ.get('ICCMATCH_SEED', '')}")
    text = ppd(filters, {"RGB": space}, size=SIZE).replace(f'"0 0 {SIZE}"', '"6 9 140 100"')
    add_pair(cups, text)
    world.run("assign", world.install("target", SRGB), "queue=studio", private=False)

    for _ in range(40 if LONG else 6):
        rows = waves(draw.choice((97, 300, 700)), draw.choice((60, 225, 520)))
        density = draw.choice(
            ([], ["-units", "PixelsPerInch", "-density", draw.choice(("127", "300", "200x100"))])
        )
        options = draw.sample(LAYOUTS, draw.randrange(3))
        plain = from_pixels(world, "plain.png", rows, options=density)
        deep = from_pixels(world, draw.choice(("deep.png", "deep.tif")), rows, bits=16, options=density)
        case = (len(rows[0]), len(rows), density, options, deep.name)

        stock, ours = (
            cups.submit(queue, path.read_bytes(), *options)
            for queue, path in (("stock", plain), ("studio", deep))
        )
        assert (ours.state, ours.accounting) == (stock.state, stock.accounting), case
        assert "printing with" in cups.log and "8 bits" not in cups.said(), case

        for page, theirs in zip(raster.pages(ours.output), raster.pages(stock.output), strict=True):
            assert page.header == theirs.header and page.inked_box() == theirs.inked_box(), case
            apart = [
                abs(a - b) for row, other in zip(page.rows[::5], theirs.rows[::5]) for a, b in zip(row, other)
            ]
            # A shift by a whole pixel of the picture would make that 4 or more.
            assert statistics.mean(apart) <= 3, case


def test_pixels_stay_sharp_at_their_own_size(cups):
    draw = random.Random(1)
    add_pair(cups, ppd(spaces={"RGB": 1}, size=SIZE, bits=16))
    rows = [[tuple(draw.randrange(65536) / 257 for _ in range(3)) for _ in range(300)] for _ in range(150)]
    target = from_pixels(cups.world, "target.tif", rows, bits=16)

    page = first_page(cups, "studio", target, "ppi=150", "iccmatch-profile=none")
    assert [[page.at(x, y) for x in range(page.width)] for y in range(len(page.rows))] == rows


@pytest.mark.parametrize("kind", ["png", "tif", "jxl"])
@pytest.mark.parametrize("filters, space", [(DRIVER, 1), (PWG, 19)], ids=["driver", "driverless"])
def test_sixteen_bits_reach_a_driver_that_takes_them(cups, filters, space, kind):
    add_pair(cups, ppd(filters, {"RGB": space}, size=SIZE, bits=16))
    cups.world.run("assign", cups.world.install("target", ADOBE), "queue=studio", private=False)
    ramp = [(100 + x / 257,) * 3 for x in range(600)]
    page = first_page(
        cups, "studio", from_pixels(cups.world, f"ramp.{kind}", [ramp] * 450, PROPHOTO, 16), "print-scaling=fit"
    )

    wanted = lcms.convert(ramp[:: len(ramp) // page.width], PROPHOTO, ADOBE)
    assert [page.at(x, 50) for x in range(page.width)] == [pytest.approx(colour, abs=0.04) for colour in wanted]


def test_a_deep_linear_picture_keeps_its_shadows_on_8_bits(cups):
    add_pair(cups, ppd(size=SIZE))
    give_profiles(cups.world)
    linear = icc.profile("linear", kind="mntr", gamma=1)
    shadows = [(step * 0.3, step * 0.2, step * 0.25) for step in range(16)]

    page = first_page(cups, "studio", from_chart(cups.world, "dark.tif", shadows, linear, bits=16))
    assert_near_lcms(page, shadows, linear, printer_profiles()["RGB"])


def test_gutenprint_gets_16_bits_at_its_best_precision(cups):
    program, model, options = REAL_DRIVERS["inkjet"]
    add_pair(cups, driver_ppd(cups, program, model))
    give_profiles(cups.world)
    deep = from_chart(cups.world, "deep.tif", charts.RGB, bits=16).read_bytes()

    for precision, bits in ("Normal", 8), ("Best", 16):
        assert cups.print("studio", deep, *options, f"StpColorPrecision={precision}")
        assert f"Gutenprint:   cupsBitsPerColor = {bits}" in cups.log


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("model", ["RGB", "CMYK", "Gray"])
def test_a_cmyk_tiff_is_converted_from_its_own_inks(cups, model, bits):
    add_pair(cups, ppd(size=SIZE))
    give_profiles(cups.world)
    source, target = press.press_profile(1.3), printer_profiles()[model.upper()]
    tiff = from_chart(cups.world, "inks.tif", charts.CMYK, source, bits=bits)

    assert_near_lcms(first_page(cups, "studio", tiff, f"ColorModel={model}"), charts.CMYK, source, target)


def test_untagged_inks_reach_a_cmyk_printer_as_they_are(cups):
    add_pair(cups, ppd(size=SIZE))
    deep, plain = (from_chart(cups.world, f"{bits}.tif", charts.CMYK, bits=bits) for bits in (16, 8))
    assert first_page(cups, "studio", deep, "ColorModel=CMYK").chart(charts.SIDE) == charts.CMYK

    give_profiles(cups.world)
    assert first_page(cups, "studio", plain, "ColorModel=CMYK").chart(charts.SIDE) == charts.CMYK


def test_a_page_is_not_left_blank_on_16_bits_without_a_profile(cups):
    add_pair(cups, ppd(size=SIZE, bits=16))
    assert (
        first_page(cups, "studio", from_chart(cups.world, "a.webp", charts.RGB)).chart(charts.SIDE)
        == charts.RGB
    )


@pytest.mark.parametrize("option", ["gamma=1500", "saturation=50"])
def test_options_that_change_colours_still_hold(cups, option):
    add_pair(cups, ppd(size=SIZE))
    give_profiles(cups.world)
    plain, deep = (
        from_chart(cups.world, name, charts.RGB, ADOBE, bits=bits)
        for name, bits in (("a.png", 8), ("a.tif", 16))
    )

    assert cups.submit("studio", plain.read_bytes(), option) == cups.submit("studio", deep.read_bytes(), option)
    assert "printed from RGB or grey of 8 bits" in cups.said()

    source = press.press_profile(1.3)
    page = first_page(cups, "studio", from_chart(cups.world, "inks.tif", charts.CMYK, source), option)
    assert (
        "turns them into sRGB first" in cups.said() and "printing with" in cups.log and len(page.colours()) > 15
    )


@pytest.mark.parametrize("bits", [8, 16])
def test_a_picture_is_printed_upright_and_on_white(cups, bits):
    world = cups.world
    add_pair(cups, ppd(size=SIZE))
    world.run("assign", world.install("target", SRGB), "queue=studio", private=False)
    chart = [(*colour, 0 if number == 0 else 255) for number, colour in enumerate(charts.RGB)]

    for orientation in range(1, 9):
        tiff = from_chart(
            world,
            "a.tif",
            chart,
            height=24,
            bits=bits,
            alpha=True,
            options=["-define", "tiff:tile-geometry=48x48"],
        )
        pictures.run("tiffset", "-s", "Orientation", orientation, tiff)
        png = world.root / "upright.png"
        pictures.run("convert", tiff, "-auto-orient", "+repage", "-strip", f"PNG32:{png}")

        page, stock = first_page(cups, "studio", tiff), first_page(cups, "stock", png)
        assert (page.header, page.chart(charts.SIDE)) == (stock.header, stock.chart(charts.SIDE)), orientation


def translucent_png(world, chart, opacity):
    return from_chart(world, "a.png", [(*colour, opacity * 255) for colour in chart], alpha=True)


def premultiplied_tiff(world, chart, opacity):
    """ImageMagick is not left to multiply, because its version 7.1 multiplies the opacity by itself too."""
    multiplied = [[opacity * value for value in (*colour, 255)] for colour in chart]
    path = from_chart(world, "a.tif", multiplied, alpha=True)
    pictures.run("tiffset", "-s", "ExtraSamples", 1, 1, path)
    assert pictures.tags(path)["IFD0:ExtraSamples"] == 1
    return path


@pytest.mark.parametrize(
    "write, chart",
    [(translucent_png, charts.RGB), (translucent_png, charts.GREY), (premultiplied_tiff, charts.RGB)],
)
def test_half_transparent_colours_are_blended_with_the_paper(cups, write, chart):
    add_pair(cups, ppd(size=SIZE))
    cups.world.run("assign", cups.world.install("target", SRGB), "queue=studio", private=False)
    path = write(cups.world, chart, 0.4)

    wanted = [[0.4 * value + 0.6 * 255 for value in (colour * 3)[:3]] for colour in chart]
    assert first_page(cups, "studio", path).chart(charts.SIDE) == [
        pytest.approx(colour, abs=2) for colour in wanted
    ]


def test_the_dry_run_promises_nothing_for_data_that_no_filter_takes(cups):
    add_pair(cups, ppd(size=SIZE))
    give_profiles(cups.world)

    video = dry_run(cups, cups.world.write("film.avi", b"RIFF\x40\0\0\0AVI LIST" + bytes(100)))
    assert (video["profile"], video["reason_code"]) == (None, "format-unknown")
    for data in b"Plain words\n", b"%!PS\nshowpage\n", b"P6 1 1 255\n\0\0\0":
        assert dry_run(cups, cups.world.write("file", data))["profile"]


def unprintable_files(world):
    for kind in ["png", "tif", *NEW_FORMATS]:
        data = from_pixels(
            world, f"whole.{kind}", waves(200, 200), bits=16 if kind == "tif" else 8
        ).read_bytes()
        yield kind, data[: len(data) * 2 // 3]
    yield "PSD", documents.psd({})
    for name, start in (
        ("ISO media", b"\0\0\0\x14ftypqt  "),
        ("OpenEXR", b"v/1\1"),
        ("XCF", b"gimp xcf "),
        ("Fujifilm raw", b"FUJIFILMCCD-RAW"),
    ):
        yield name, start + bytes(200)


def test_what_cannot_print_is_refused_as_the_dry_run_says(cups):
    add_pair(cups, ppd(size=SIZE))
    give_profiles(cups.world)

    for kind, data in unprintable_files(cups.world):
        recipe = dry_run(cups, cups.world.write("file", data), status=1)
        job = cups.submit("studio", data)
        assert recipe["refused"] and recipe["profile"] is None, kind
        assert (job.state, job.output) == ("stopped", b""), kind
        assert kind == "png" or recipe["reason"].partition(": ")[0] in cups.said(), kind


def test_a_queue_that_is_not_enabled_is_as_it_was(cups):
    cups.use_backend()
    outputs = {queue: cups.add_kept(queue, ppd(size=SIZE)) for queue in ("stock", "studio")}
    cups.world.run("printer", "enable", "studio", private=False)
    webp = from_chart(cups.world, "a.webp", charts.RGB).read_bytes()

    def sent(queue, *options):
        outputs[queue].write_bytes(b"")
        cups.print(queue, webp, *options)
        return outputs[queue].read_bytes()

    assert sent("stock") == webp and sent("studio", "raw") == webp
    assert "image/webp" not in cups.attributes("stock")["document-format-supported"]
    assert raster.pages(sent("studio", "document-format=image/webp"))


def test_a_cups_without_the_types_is_named(cups):
    for path in cups.root.glob("etc/iccmatch.*"):
        path.unlink()
    cups.restart()
    cups.add("studio", ppd(size=SIZE))
    said = cups.world.run("printer", "enable", "studio", private=False)
    give_profiles(cups.world)

    assert "CUPS does not know HEIC" in said.stdout + said.stderr
    recipe = dry_run(cups, from_chart(cups.world, "a.webp", charts.RGB))
    assert (recipe["profile"], recipe["reason_code"]) == (None, "format-unknown-to-cups")
    assert raster.pages(cups.print("studio", from_chart(cups.world, "a.tif", charts.RGB, bits=16).read_bytes()))


def wrapped_by_cairo(world, *jpegs):
    pictures.run(sys.executable, SOURCE / "tests/support/cairo_pdf.py", world.root / "viewer.pdf", *jpegs)
    return world.root / "viewer.pdf"


@pytest.mark.parametrize("model", ["RGB", "CMYK"])
def test_a_jpeg_that_a_viewer_has_wrapped_keeps_its_space(cups, model):
    world, target = cups.world, printer_profiles()[model]
    add_pair(cups, ppd(size="144 144"))
    give_profiles(world)
    jpegs = [
        from_chart(world, f"{number}.jpg", charts.RGB, space)
        for number, space in enumerate((PROPHOTO, None, None))
    ]
    pictures.set_tags(jpegs[2], "ColorSpace=65535", "InteropIndex=R03")
    document = wrapped_by_cairo(world, *jpegs)

    sources = world.json("source", document)["sources"]
    assert [(source["stated_by"], source["pages"]) for source in sources] == [("JPEG", [1]), ("JPEG", [3])]

    pages = raster.pages(cups.print("studio", document.read_bytes(), f"ColorModel={model}"))
    for page, jpeg, space in zip(pages, jpegs, (PROPHOTO, SRGB, ADOBE), strict=True):
        assert_near_lcms(page, pictures.chart_of(jpeg, 3), space, target)


def test_a_jpeg_in_a_tagged_pdf_has_the_space_that_the_pdf_gives_it(cups):
    add_pair(cups, ppd(size="144 144"))
    give_profiles(cups.world)
    jpeg = from_chart(cups.world, "photo.jpg", charts.RGB, PROPHOTO)
    tagged = cups.world.write("tagged.pdf", charts.pdf(charts.RGB, ADOBE))
    mixed = pictures.run("qpdf", "--empty", "--pages", wrapped_by_cairo(cups.world, jpeg), tagged, "--", "-")

    (page,) = raster.pages(cups.print("studio", mixed, "page-ranges=1"))
    assert_near_lcms(page, pictures.chart_of(jpeg, 3), SRGB, printer_profiles()["RGB"])
