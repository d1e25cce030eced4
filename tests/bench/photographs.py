"""Photographs of 24 megapixels on a queue whose driver costs nothing."""
import functools
import itertools
import subprocess
import time

from measuring import in_turn, report
from support.judging import add_pair, give_profiles
from support.printing import Cups, ppd

SCENES = {
    "calm": "-size 600x400 plasma: -resize 6000x4000 -attenuate 0.1 +noise Gaussian",
    # The colours change every few pixels, and fill the whole RGB cube.
    "vivid": "-size 1500x1000 xc: +noise Random -resize 6000x4000 -level 15%,85% -attenuate 0.1 +noise Gaussian",
}


@functools.cache
def photograph(scene, kind="jpg", *options):
    command = [
        "convert",
        "-seed",
        "1",
        *SCENES[scene].split(),
        "-depth",
        "8",
        "-quality",
        "92",
        *options,
        f"{kind}:-",
    ]
    return subprocess.run(command, check=True, capture_output=True).stdout


def measure_printing(world):
    world.use_copied_programs()
    world.start()
    cups = Cups(world)
    driver = cups.program("driver", "cat >/dev/null")
    add_pair(
        cups,
        ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"', size="595 842").replace("300", "600"),
    )
    give_profiles(world)

    def print_on(queue, document, model):
        start = time.monotonic()
        cups.print(queue, document, f"ColorModel={model}", "Resolution=600dpi")
        assert queue == "stock" or "printing with" in cups.log
        return [time.monotonic() - start]

    for scene, model in itertools.product(SCENES, ("RGB", "CMYK")):
        jobs = [functools.partial(print_on, queue, photograph(scene), model) for queue in ("stock", "studio")]
        (stock,), (ours,) = in_turn(7, jobs)
        report(
            f"a {scene} JPEG, {model}",
            f"{stock * 1000:.0f} ms stock, {ours * 1000:.0f} ms enabled: {ours / stock:.2f} times",
        )
