"""The benchmark's catalogues: 50 media for each printer, and a tenth of the files device links."""
import functools
import struct

from support import icc

PAPERS = [
    (f"{name} {surface}", finish)
    for name in ("Photo Rag", "Museum Canvas", "Premium Fibre", "Archival Cotton", "Legacy Baryta")
    for surface, finish in (
        ("Glossy", "gl"),
        ("Matte", "mt"),
        ("Satin", "st"),
        ("Semigloss", "sg"),
        ("Uncoated", "no"),
    )
]
MEDIA = [(paper, finish, quality) for paper, finish in PAPERS for quality in ("high", "draft")]
SOURCE = icc.profile("sRGB", kind="mntr", header_id=True)


@functools.cache
def table(points):
    """A 16-bit table; two of 33 points make 425 kB, two of 10 make 12 kB."""
    axis = [65535 * step // (points - 1) for step in range(points)]
    grid = [value for first in axis for second in axis for third in axis for value in (first, second, third)]
    head = (
        b"mft2\0\0\0\0"
        + bytes([3, 3, points, 0])
        + icc.u32(65536, 0, 0, 0, 65536, 0, 0, 0, 65536)
        + b"\0\2\0\2"
    )
    return head + b"\0\0\xff\xff" * 3 + struct.pack(f">{len(grid)}H", *grid) + b"\0\0\xff\xff" * 3


def describe(number):
    """The model number, paper, finish and quality of a printer profile, and its name."""
    model, (paper, finish, quality) = 1000 + number // len(MEDIA), MEDIA[number % len(MEDIA)]
    return (
        model,
        paper,
        finish,
        quality,
        f"EpsSC-P{model}_{paper.replace(' ', '')}_{'Highest' if quality == 'high' else 'Draft'}",
    )


def printer_profile(number, points, names_only):
    model, paper, finish, quality, name = describe(number)
    old = number % 2 == 1
    tags = {
        "desc": (icc.desc if old else icc.mluc)(name),
        "cprt": b"text\0\0\0\0No copyright\0",
        "wtpt": icc.xyz(0.9, 0.93, 0.77),
    }
    tags |= {"A2B0": table(points), "B2A0": table(points) + bytes(4)}
    if not names_only:
        tags["meta"] = icc.dictionary(
            icc.facts(printer=f"Epson SC-P{model}", paper=paper, finish=finish, quality=quality)
        )
    return icc.assemble(tags, pcs="Lab", version=2 if old else 4, header_id=not old)


def printer_count(files):
    return files * 9 // 10


def write(folder, files, points, names_only):
    folder.mkdir()
    (folder / "sRGB.icc").write_bytes(SOURCE)
    for number in range(printer_count(files)):
        data, name = printer_profile(number, points, names_only), describe(number)[-1]
        (folder / f"{name}.icc").write_bytes(data)
        if number % 9 == 0:
            steps = [(icc.profile_id(SOURCE), "sRGB"), (icc.profile_id(data), name)]
            (folder / f"link{number}.icc").write_bytes(
                icc.link(f"Link {number}", steps, tags={"A2B0": table(points)})
            )


def conditions(number, typed):
    """Four conditions that single a profile out: as its own tag spells them, or as people type them."""
    model, paper, finish, quality, _ = describe(number)
    if typed:
        return {
            "printer": f"epson surecolor p{model} series",
            "paper": paper.lower().replace(" ", ""),
            "finish": paper.split()[-1],
            "print-quality": "5" if quality == "high" else "3",
        }
    return {"printer": f"Epson SC-P{model}", "paper": paper, "finish": finish, "quality": quality}
