"""A studio as an earlier release has set it up, kept in tests/formats/studio-N.

To keep one more, run this with that release's build in ICCMATCH_BUILD, as root, from the folder tests:
python3 -m support.upgrade formats/studio-N
"""
import contextlib
import json
import shutil
import sqlite3
import sys
from pathlib import Path

from . import documents, samples
from .archives import zipped
from .icc import profile
from .printing import Cups, photo_ppd
from .world import World

QUEUES = ("q", "roll")
# Stands for the private machine's root in the kept files.
ROOT = "/studio"


def iccmatch(world, *arguments):
    return world.run(*arguments, private=False).stdout


def set_up(world, cups):
    for queue in QUEUES:
        cups.add(queue, photo_ppd())
        iccmatch(world, "install", world.write("papers.zip", samples.download()), "--queue", queue, "--yes")

    names = {"HFA_EpsSC-P900_MK_PhotoRag308": 1.3, "HFA_EpsSC-P900_PK_PhotoRag308": 2.9}
    rags = zipped({f"{name}.icc": profile(name, gamma=gamma) for name, gamma in names.items()})
    iccmatch(world, "install", world.write("rags.zip", rags), "--queue=q", "--yes", "--set=medium=Matte")

    world.install("own", profile("own", gamma=1.7))
    world.install("shop", profile("shop", gamma=2.4))
    iccmatch(
        world, "import", world.write("table.csv", "file,queue,paper,media-type\nown.icc,q,Bütten,Glossy\n")
    )
    world.write("etc/assignments.d/shop.csv", "file,queue,paper,media-type\nshop.icc,roll,Shop Copy,Plain\n")
    iccmatch(world, "rescan")

    cups.run("lpadmin", "-p", "q", "-o", "iccmatch-paper=HahnemuhleGermanEtching310")
    iccmatch(world, "printer", "refresh")
    iccmatch(world, "export", "export.csv")


def observe(cups):
    """Each queue's papers, and the colour that each choice prints."""
    seen = {}
    for queue in QUEUES:
        if b"iccmatch-paper" not in cups.ppd_of(queue):
            seen[queue] = "not enabled"
            continue
        labels = cups.choices(queue, "iccmatch-paper") | {"Auto": "", "": ""}
        seen[queue] = {}
        for choice, label in labels.items():
            options = [f"iccmatch-paper={choice}"] if choice else []
            colour = cups.pixel(queue, documents.png(), *options)
            seen[queue][choice] = [label, [round(part) for part in colour]]
    return seen


def observe_undoing(world, cups):
    """What is left after each installation has been undone."""
    steps = []
    for words in (["papers.zip", "--queue=roll"], ["rags.zip"], ["papers.zip"]):
        iccmatch(world, "uninstall", *words)
        steps.append({"files": sorted(path.name for path in world.profiles.iterdir()), "prints": observe(cups)})
    return steps


def keep(world, cups, folder):
    for name in ("profiles", "etc/assignments.d"):
        shutil.copytree(world.root / name, folder / name)
    shutil.copy(world.state / "assignments.db", folder)
    with contextlib.closing(sqlite3.connect(folder / "assignments.db", isolation_level=None)) as database:
        database.execute("UPDATE profile SET file = replace(file, ?, ?)", (str(world.root), ROOT))
        database.execute("VACUUM")

    texts = {name: (world.root / name).read_bytes() for name in ("export.csv", "state/installs.csv")}
    texts |= {f"{queue}.ppd": cups.ppd_of(queue) for queue in QUEUES}
    for name, text in texts.items():
        (folder / Path(name).name).write_bytes(text.replace(bytes(world.root), ROOT.encode()))


def restore(world, folder):
    """Puts the kept files in their places, and returns a cupsd with the queues as they were enabled."""

    def text(name):
        return (folder / name).read_bytes().replace(ROOT.encode(), bytes(world.root))

    for name in ("profiles", "etc/assignments.d"):
        shutil.copytree(folder / name, world.root / name, dirs_exist_ok=True, copy_function=shutil.copyfile)
    world.write("state/assignments.db", (folder / "assignments.db").read_bytes())
    world.write("state/installs.csv", text("installs.csv"))

    world.start()
    cups = Cups(world)
    for queue in QUEUES:
        cups.add(queue, text(f"{queue}.ppd"))
        cups.run("lpadmin", "-p", queue, "-o", "iccmatch-default=enabled")
    return cups


def main(folder):
    world = World()
    try:
        world.use_copied_programs()
        world.start()
        cups = Cups(world)
        set_up(world, cups)
        keep(world, cups, folder)
        observed = {"prints": observe(cups), "undoing": observe_undoing(world, cups)}
        (folder / "observed.json").write_text(json.dumps(observed, ensure_ascii=False) + "\n")
    finally:
        world.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
