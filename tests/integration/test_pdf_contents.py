"""The colour spaces that a PDF's pages use."""
import subprocess

import pytest
from support.documents import Pdf, colourful_pdf
from support.icc import profile

RGB = profile("object", kind="mntr")
OTHER = profile("other", kind="mntr", gamma=1.8)
GREY = profile("grey", kind="mntr", space="GRAY")
FILL = b"/A cs 0 0 0 sc 0 0 9 9 re f"


def read(world, pdf):
    shown = world.json("source", world.write("page.pdf", pdf.data()))
    return [source["description"] for source in shown["sources"]], shown["untagged"], shown


def image(pdf, space):
    return f"/XObject<</X {pdf.stream(b'', '/Subtype/Image/ColorSpace ' + space)}>>"


def own(space):
    return f"/Resources<</ColorSpace<</A {space}>>>>"


PLACES = {
    "page": (FILL, lambda p, s: f"/ColorSpace<</A {s}>>"),
    "escaped name": (b"/A#20b CS S", lambda p, s: f"/ColorSpace<</A#20b {s}>>"),
    "form": (b"/X Do", lambda p, s: f"/XObject<</X {p.form(FILL, own(s))}>>"),
    "form without resources": (b"/X Do", lambda p, s: f"/XObject<</X {p.form(FILL)}>>/ColorSpace<</A {s}>>"),
    "form inherits": (b"/A cs /X Do", lambda p, s: f"/XObject<</X {p.form(b'f')}>>/ColorSpace<</A {s}>>"),
    "group": (b"/X Do", lambda p, s: f"/XObject<</X {p.form(b'', f'/Group<</CS {s}>>')}>>"),
    "image": (b"/X Do", image),
    "indexed": (b"/X Do", lambda p, s: image(p, f"[/Indexed {s} 0(abc)]")),
    "separation": (b"/X Do", lambda p, s: image(p, f"[/Separation/Spot {s} null]")),
    "inks": (b"/X Do", lambda p, s: image(p, f"[/DeviceN[/a/b]{s} null]")),
    "inline": (b"BI/CS[/I/A 0(abc)]ID EI \xff f EI Q", lambda p, s: f"/ColorSpace<</A {s}>>"),
    "shading": (b"/S sh", lambda p, s: f"/Shading<</S<</ColorSpace {s}>>>>"),
    "shading pattern": (b"/Pattern cs/P scn f", lambda p, s: f"/Pattern<</P<</Shading<</ColorSpace {s}>>>>>>"),
    "tile": (b"/Pattern cs/P scn f", lambda p, s: f"/Pattern<</P {p.stream(FILL, own(s))}>>"),
    "uncoloured tile": (
        b"/A cs 0 0 0/P scn f",
        lambda p, s: f"/ColorSpace<</A[/Pattern {s}]>>/Pattern<</P {p.stream(b'f', '/PaintType 2')}>>",
    ),
    "glyph": (
        b"/F 9 Tf(a)Tj",
        lambda p, s: f"/Font<</F<</Subtype/Type3{own(s)}/CharProcs<</a {p.stream(FILL)}>>>>>>",
    ),
    "soft mask": (
        b"/G gs",
        lambda p, s: f"/ExtGState<</G<</SMask<</G {p.form(FILL + b' 1 g f', own(s))}>>>>>>",
    ),
}


@pytest.mark.parametrize("place", PLACES)
def test_profiles_in_use(world, place):
    content, resources = PLACES[place]
    pdf = Pdf(content=content)
    pdf.resources = resources(pdf, pdf.icc_based(RGB))
    names, untagged, shown = read(world, pdf)
    assert (names, untagged, shown["problems"], shown["complete"]) == (["object"], [], [], True)


@pytest.mark.parametrize(
    "content, expected",
    [
        (b"0 0 9 9 re f", "Gray"),
        (b"0 g 0 G 1 0 0 rg f", "RGB"),
        (b"1 0 0 rg S", "Gray"),
        (b"q 1 0 0 rg Q 0 0 0 1 K B", "Gray CMYK"),
        (b"/DeviceCMYK cs BT (x) Tj ET", "CMYK"),
        (b"3 Tr (x) Tj", ""),
        (b"% 1 0 0 rg f\n(\\) (f) 0 0 0 1 k f) <f> n", ""),
        (b"BI /CS /RGB ID abc EI", "RGB"),
        (b"0 0 0 1 k BI /IM true ID a EI", "CMYK"),
    ],
)
def test_untagged_device_spaces(world, content, expected):
    assert read(world, Pdf(content=content))[:2] == ([], ["Device" + name for name in expected.split()])


def test_order_roles_pages_and_copies(world):
    pdf = Pdf(2, content=FILL + b" /B cs f 1 0 0 rg B").intent(profile("intent"))
    spaces = [pdf.icc_based(data) for data in (RGB, RGB, OTHER, GREY)]
    pdf.resources = "/ColorSpace<</A %s/B %s/DefaultRGB %s/Unused %s>>" % tuple(spaces)
    appearance = pdf.form(FILL, own(pdf.icc_based(profile("stamp"))))
    pdf.page_keys[1] = f"/Annots[<</AP<</N {appearance}>>>>]"
    _, untagged, shown = read(world, pdf)
    assert [(s["description"], s["role"], s["stated_by"], s.get("pages")) for s in shown["sources"]] == [
        ("intent", "output-intent", "OutputIntent", None),
        ("other", "default", "DefaultRGB", [1, 2]),
        ("object", "icc-based", "ICCBased", [1, 2]),
        ("stamp", "icc-based", "ICCBased", [2]),
    ]
    assert untagged == ["DeviceGray"]


@pytest.mark.parametrize("data", [GREY, RGB[:-9], b"junk"], ids=["grey", "cut", "junk"])
def test_a_profile_that_cannot_apply_leaves_its_alternate(world, data):
    pdf = Pdf(content=FILL)
    pdf.resources = f"/ColorSpace<</A {pdf.icc_based(data)}>>"
    names, untagged, shown = read(world, pdf)
    assert (names, untagged) == ([], ["DeviceRGB"]) and "is ignored" in shown["problems"][0]["message"]


def test_annotations_without_an_appearance(world):
    pdf = Pdf(content=b"")
    pdf.page_keys[0] = "/Annots[<</Subtype/Ink/C[1 0 0]>> <</Subtype/Link/C[0]>> <</F 2/C[0 0 0 1]>>]"
    assert read(world, pdf)[1] == ["DeviceRGB"]


def test_a_form_that_draws_itself(world):
    names, untagged, shown = read(world, colourful_pdf(RGB))
    assert (names, untagged, shown["other_spaces"]) == (["object"] * 2, ["DeviceGray", "DeviceCMYK"], ["Lab"])


def test_limits_leave_a_warning(world):
    deep, looped, large = Pdf(content=b"/X Do"), Pdf(content=FILL), Pdf(content=bytes((64 << 20) + 1))
    for _ in range(64):
        deep.resources = f"/XObject<</X {deep.form(b'/X Do /X Do', f'/Resources<<{deep.resources}>>')}>>"
    looped.resources = "/ColorSpace<</A[/Indexed/A 0()]>>"
    for pdf, cause in ((deep, "limit of 64 levels"), (looped, "refers to itself"), (large, "limit of 64 MiB")):
        shown = read(world, pdf)[2]
        assert not shown["complete"] and cause in shown["problems"][0]["message"]
        assert world.json("plan", "page.pdf")["problems"] == []


def test_what_ghostscript_writes(world):
    page = "1 0 0 setrgbcolor 0 0 9 9 rectfill 0 0 0 1 setcmykcolor 9 9 9 9 rectfill showpage"
    subprocess.run(["gs", "-q", "-sDEVICE=pdfwrite", "-o", world.root / "gs.pdf", "-c", page], check=True)
    assert world.json("source", "gs.pdf", status=1)["untagged"] == ["DeviceRGB", "DeviceCMYK"]
