"""The ways in which an image states its colour space, their precedence, and their contradictions."""
import pytest
from support import documents as d
from support import icc
from support.icc import profile, u32

RGB = profile("embedded", kind="mntr")
LINEAR = profile("linear", kind="mntr", gamma=1)
GREY = profile("grey", kind="mntr", space="GRAY")
ADOBE = [0.64, 0.33, 0.21, 0.71, 0.15, 0.06]
CMYK = 4
STRIPPED = icc.assemble(
    {"desc": icc.mluc("inks"), "A2B0": icc.constant_table(4, (9, 9, 9))}, "prtr", "CMYK", "Lab"
)


def chrm(primaries):
    return d.chunk(b"cHRM", u32(31270, 32900, *(round(value * 100000) for value in primaries)))


def gama(gamma):
    return d.chunk(b"gAMA", u32(round(100000 / gamma)))


def cicp(*codes):
    return d.chunk(b"cICP", bytes(codes))


def read(world, data, status):
    shown = world.json("source", world.write("image", data), status=status)
    names = [source["description"] or source["enumerated"] for source in shown["sources"]]
    return names, [problem["message"] for problem in shown["problems"]], shown


def jpx(*boxes, **options):
    return d.jp2(*boxes, brand=b"jpx ", **options)


PLAIN = {
    "Exif sRGB": (d.jpeg(exif=d.exif(space=1, index=b"R98")), ["sRGB"]),
    "DCF option file": (d.jpeg(exif=d.exif("<", space=0xFFFF, index=b"R03")), ["Adobe RGB"]),
    "Exif numbers": (d.jpeg(exif=d.exif(space=0xFFFF, primaries=ADOBE, gamma=2.2)), ["Adobe RGB"]),
    "Exif gamma": (d.jpeg(exif=d.exif(space=0xFFFF, primaries=ADOBE, gamma=1.8)), ["calibrated RGB"]),
    "Exif 2": (d.jpeg(exif=d.exif(space=2)), ["Adobe RGB"]),
    "Exif uncalibrated": (d.jpeg(exif=d.exif(space=0xFFFF)), []),
    "only to the PCS": (d.jpeg(STRIPPED, components=CMYK), ["inks"]),
    "Exif with two labels": (d.jpeg(exif=b"Exif\0\0" + d.exif(space=1)), ["sRGB"]),
    "Exif directory in another": (d.jpeg(exif=d.directories({0x8769: d.exif_fields(space=1)}, ">")), ["sRGB"]),
    "Exif block in another": (
        d.jpeg(exif=d.exif() + d.segment(0xE1, b"Exif\0\0" + d.exif("<", space=2))),
        ["Adobe RGB"],
    ),
    "second Exif segment": (
        d.jpeg(exif=d.exif(space=1)).replace(
            b"\xff\xd8", b"\xff\xd8" + d.segment(0xE1, b"Exif\0\0" + d.exif()), 1
        ),
        ["sRGB"],
    ),
    "outer Exif block first": (d.jpeg(exif=d.exif(space=0xFFFF) + b"Exif\0\0" + d.exif(space=1)), []),
    "Exif cut short": (d.jpeg(exif=d.exif(space=1)[:30]), []),
    "profile and Exif agree": (d.jpeg(RGB, exif=d.exif(space=1)), ["embedded", "sRGB"]),
    "cICP": (d.png(before=cicp(12, 13, 0, 1)), ["Display P3"]),
    "cHRM and gAMA": (d.png(before=chrm(ADOBE) + gama(2.2)), ["Adobe RGB"]),
    "gAMA of sRGB": (d.png(srgb=True, before=gama(2.2)), ["sRGB"]),
    "gAMA alone": (d.png(before=gama(1)), ["calibrated RGB"]),
    "gAMA of a grey": (d.png(colour=[9], before=gama(1.8)), ["calibrated grey"]),
    "eXIf": (d.png(after=d.chunk(b"eXIf", d.exif(space=1))), ["sRGB"]),
    "TIFF Exif": (d.tiff(fields=d.exif_fields(space=0xFFFF, index=b"R03")), ["Adobe RGB"]),
    "BigTIFF Exif": (d.tiff(order=">", big=True, fields=d.exif_fields(space=1)), ["sRGB"]),
    "TIFF primaries": (d.tiff(fields={318: [0.3127, 0.329], 319: ADOBE}), ["Adobe RGB"]),
    "TIFF table": (d.tiff(fields={319: ADOBE, 301: list(range(0, 65536, 257))}), ["calibrated RGB"]),
    "TIFF Lab": (d.tiff(photometric=8), ["CIELab"]),
    "JPX precedence": (jpx(d.colr(RGB, precedence=-1), d.colr(21, precedence=2)), ["ROMM-RGB", "embedded"]),
    "JPX for JP2": (jpx(d.colr(RGB), d.colr(16, precedence=1), compatible=b"jp2 "), ["embedded", "sRGB"]),
    "JPX not for JP2": (
        jpx(d.colr(RGB), d.colr(21, precedence=1), compatible=b"jp2 "),
        ["ROMM-RGB", "embedded"],
    ),
    "JP2 has no precedence": (d.jp2(d.colr(RGB), d.colr(21, precedence=2)), ["embedded", "ROMM-RGB"]),
}


@pytest.mark.parametrize("case", PLAIN)
def test_statements(world, case):
    data, expected = PLAIN[case]
    assert read(world, data, int(not expected))[:2] == (expected, [])


LINK = icc.link("link")
WARNED = {
    "profile before Exif": (d.jpeg(LINEAR, exif=d.exif(space=1)), ["linear", "sRGB"], "contradicts"),
    "ColorSpace before index": (
        d.jpeg(exif=d.exif(space=1, index=b"R03")),
        ["sRGB", "Adobe RGB"],
        "contradicts",
    ),
    "missing segment": (d.jpeg(RGB, order=[0, 2], exif=d.exif(space=2)), ["Adobe RGB"], "incomplete"),
    "RGB on grey": (d.jpeg(RGB, components=1), [], "values are grey"),
    "RGB on CMYK": (d.jpeg(RGB, components=CMYK), [], "values are CMYK"),
    "sRGB on CMYK": (d.jpeg(components=CMYK, exif=d.exif(space=1)), [], "values are CMYK"),
    "grey on RGB": (d.png(GREY, srgb=True), ["sRGB"], "describes grey values"),
    "RGB on Lab": (d.tiff(RGB, photometric=8), ["CIELab"], "values are Lab"),
    "no curve": (d.png(profile(kind="mntr", tags={"gTRC": b"junk" * 4}), srgb=True), ["sRGB"], "gTRC"),
    "a link": (d.png(LINK, srgb=True), ["sRGB"], "its class"),
    "cut profile": (d.png(RGB[:-9], before=gama(1)), ["calibrated RGB"], "truncated"),
    "iCCP before sRGB": (d.png(LINEAR, srgb=True), ["linear", "sRGB"], "contradicts"),
    "cICP before iCCP": (d.png(RGB, before=cicp(12, 13, 0, 1)), ["Display P3", "embedded"], "contradicts"),
    "sRGB before cHRM": (
        d.png(srgb=True, before=chrm(ADOBE) + gama(2.2)),
        ["sRGB", "Adobe RGB"],
        "contradicts",
    ),
    "PQ": (d.png(before=cicp(9, 16, 0, 1)), ["BT.2020 PQ"], "no ICC profile for"),
    "narrow range": (d.png(before=cicp(1, 1, 0, 0)), ["BT.709 in narrow range"], "no ICC profile for"),
    "cICP with a matrix": (d.png(RGB, before=cicp(1, 13, 6, 1)), ["embedded"], "matrix"),
    "reserved cICP": (d.png(RGB, before=cicp(99, 13, 0, 1)), ["embedded"], "primaries 99"),
    "no gamut": (d.png(before=chrm([0.3] * 6)), [], "describe no colour space"),
    "late gAMA": (d.png(after=gama(1)), [], "follows the pixels"),
    "checksum": (d.png(before=gama(1)[:-1] + b"x"), [], "checksum"),
    "JP2 on one channel": (d.jp2(d.colr(RGB), d.colr(17), components=1), ["greyscale"], "values are grey"),
    "after EnumCS": (d.jp2(d.box("colr", b"\1\0\0", u32(16, 0))), ["sRGB"], "4 bytes after EnumCS"),
}


@pytest.mark.parametrize("case", WARNED)
def test_contradictions(world, case):
    data, expected, warning = WARNED[case]
    names, problems, _ = read(world, data, int(not expected))
    assert names == expected and len(problems) == 1 and warning in problems[0]
    assert warning in world.run("check", "image", status=None).stdout


def test_numbers_and_model_are_shown(world):
    shown = read(world, d.png(before=chrm(ADOBE) + gama(1.8)), 0)[2]
    source = shown["sources"][0]
    assert (source["gamma"], source["white"], source["primaries"]) == (1.8, [0.3127, 0.329], ADOBE)
    assert (shown["model"], source["role"], source["stated_by"]) == ("RGB", "image", "cHRM and gAMA")
    assert read(world, d.tiff(photometric=5), 1)[2]["model"] == "CMYK"


def test_an_rgb_profile_on_one_channel_is_no_jp2(world):
    image = world.write("image", d.jp2(d.colr(RGB), components=1))
    assert "one colour channel" in world.run("check", "--jp2", image, status=1).stdout
