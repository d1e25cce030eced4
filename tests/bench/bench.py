"""make bench: iccmatch beside colord, the stock queue and qpdf. Needs root, for colord's mount namespace.

BENCH_FLAGS may name parts (a catalogue such as "1000-large", "papers", "jobs", "press", "photographs", "convert", "import", "plan") and "--no-colord".
"""
import functools
import os
import subprocess
import sys
from pathlib import Path

import bulk
import jobs
import photographs
import queues
import serving
from support.world import World


def catalogue(files, points):
    with_colord = "--no-colord" not in sys.argv
    return functools.partial(serving.measure_catalogue, files=files, points=points, with_colord=with_colord)


PARTS = {
    "1000-large": catalogue(1000, 33),
    "1000-small": catalogue(1000, 10),
    "10000-small": catalogue(10_000, 10),
    "100000-small": catalogue(100_000, 10),
    "papers": queues.measure_papers,
    "jobs": jobs.measure_jobs,
    "press": jobs.measure_press,
    "photographs": photographs.measure_printing,
    "convert": photographs.measure_converting,
    "import": bulk.measure_import,
    "plan": bulk.measure_plan,
}


def main():
    wanted = [word for word in sys.argv[1:] if not word.startswith("--")] or list(PARTS)
    if not set(wanted) <= set(PARTS):
        sys.exit(f"the benchmark's parts are {', '.join(PARTS)}")
    if os.geteuid() != 0:
        sys.exit("make bench needs root, to give colord a mount namespace of its own")
    if "--inside" not in sys.argv:
        os.execvp("unshare", ["unshare", "--mount", "--net", sys.executable, *sys.argv, "--inside"])
    for folder in ["/var/lib/colord", *Path("/usr/lib").glob("*/colord-plugins")]:
        subprocess.run(["mount", "-t", "tmpfs", "none", folder], check=True)
    os.mkdir("/var/lib/colord/icc")
    for part in wanted:
        print(part, flush=True)
        world = World()
        try:
            PARTS[part](world)
        finally:
            world.close()


if __name__ == "__main__":
    main()
