"""A small catalogue like a photographer's:  python3 -m support.samples FOLDER
The profiles have realistic names and metadata, but their colours are made up: never print with them."""
import functools
import sys
from pathlib import Path

from .archives import zipped
from .documents import png
from .icc import facts, inkjet, link, profile, profile_id
from .printing import photo_ppd

NAMED = [
    "HFA_EpsSC-P900_MK_PhotoRag308",
    "HFA_EpsSC-P900_PK_PhotoRagBaryta315",
    "HFA_EpsSC-P9000_MK_PhotoRag308",
    "Epson_SC-P900_700_PremiumLusterPhotoPaper260",
    "RR Polar Matte Canon PRO-1000",
]


def catalogue():
    files = {f"{name}.icc": profile(name, version=2) for name in NAMED}
    files["sRGB.icc"] = profile("sRGB", kind="mntr", header_id=True)
    for name, finish, weight in (("cover", "gl", 250), ("body", "mt", 90), ("letter", "no", 80)):
        files[f"press-{name}.icc"] = profile(
            f"Press, {name}", facts(queue="press", finish=finish, weight=weight)
        )
    steps = [(profile_id(files["sRGB.icc"]), "sRGB"), (profile_id(files["press-cover.icc"]), "Press, cover")]
    return files | {"srgb-to-cover.icc": link("sRGB to the cover stock", steps)}


DOWNLOADED = {
    "P900/HFA_EpsSC-P900_MK_GermanEtching310.icc": 1.0,
    "P900/HFA_EpsSC-P900_PK_FineArtPearl285.icc": 3.0,
    "P900/HFA_EpsSC-P900_Moonshadow.icc": 1.4,
    "PRO-1000/HFA_CanPro1000_MK_GermanEtching310.icc": 1.6,
}


def download():
    """As a paper maker's ZIP file."""
    files = {name: profile(Path(name).stem, gamma=gamma, version=2) for name, gamma in DOWNLOADED.items()}
    return zipped(files | {"Read me.pdf": b"%PDF-1.4\n", "__MACOSX/P900/._HFA.icc": b"\0\5\x16\7"})


INKJETS = {
    "HFA_EpsSC-P900_MK_GermanEtching310": {"black": 0.025, "vivid": 0.85},
    "HFA_EpsSC-P900_PK_FineArtPearl285": {"black": 0.006, "vivid": 1, "white": (0.88, 0.91, 0.8)},
}


@functools.cache
def inkjets():
    """Papers whose gamuts and proofs can be looked at."""
    return {f"{name}.icc": inkjet(name, **traits) for name, traits in INKJETS.items()}


def write(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())


if __name__ == "__main__":
    write(Path(sys.argv[1]) / "profiles", catalogue())
    write(Path(sys.argv[1]), {"papers.zip": download(), "studio.ppd": photo_ppd()})
    write(Path(sys.argv[1]), {"photo.png": png(catalogue()["sRGB.icc"])})
