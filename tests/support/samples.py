"""A small catalogue like a photographer's:  python3 -m support.samples FOLDER
The profiles have realistic names and metadata, but their colours are made up: never print with them."""
import sys
from pathlib import Path

from .icc import facts, link, profile, profile_id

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


def write(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())


if __name__ == "__main__":
    write(Path(sys.argv[1]), catalogue())
