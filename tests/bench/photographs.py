"""Photographs of 24 megapixels: on a queue whose driver costs nothing, and converted beside libvips's own command."""
import functools
import itertools
import subprocess
import time

from measuring import in_turn, report, time_and_peak
from support import charts
from support.judging import add_pair, give_profiles, printer_profiles, system_profile
from support.pictures import from_chart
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

    # The stock queue cannot print this, so it gets a copy of 8 bits.
    tiffs = {"stock": "8", "studio": "16"}
    jobs = [
        functools.partial(
            print_on, queue, photograph("calm", "tif", "-compress", "none", "-depth", bits), "RGB"
        )
        for queue, bits in tiffs.items()
    ]
    (stock,), (ours,) = in_turn(5, jobs)
    report(
        "a calm TIFF of 16 bits, RGB", f"{stock * 1000:.0f} ms stock with 8 bits, {ours * 1000:.0f} ms enabled"
    )


def measure_converting(world):
    """From Adobe RGB to a printer's RGB. The peak of convert is that of its helper and the command together."""
    target = world.install("target", printer_profiles()["RGB"])
    source = world.write("source.icc", system_profile("colord/AdobeRGB1998"))
    world.start()
    result = world.root / "result.tif"
    convert = f"{world.bin}/iccmatch --system convert --to {target}"
    # The command starts no helper for a result that exists.
    small = from_chart(world, "small.tif", charts.RGB, source.read_bytes())
    own_peak = time_and_peak(world, f"! {convert} {small} -o {world.write('taken.tif', '')}")[1]

    def timed(command):
        result.unlink(missing_ok=True)
        return time_and_peak(world, command)

    def compare(title, original, runs):
        commands = (
            f"vips icc_transform {original} {result} {target} --embedded --black-point-compensation",
            f"{convert} {original} -o {result}",
        )
        (theirs, their_peak), (ours, peak) = in_turn(
            runs, [functools.partial(timed, command) for command in commands]
        )
        figures = f"vips {theirs:.2f} s, {their_peak:.0f} MiB; convert {ours:.2f} s, {peak + own_peak:.0f} MiB"
        report(title, f"{figures}: {ours / theirs:.2f} times")
        return ours

    for scene in SCENES:
        original = world.write("photo.tif", photograph(scene, "tif", "-compress", "none", "-profile", source))
        single = compare(f"a {scene} TIFF", original, 9)

        large = world.root / "large.tif"
        subprocess.run(["vips", "replicate", original, large, "2", "5"], check=True)
        tenfold = compare("the same, ten times over", large, 3)
        report("", f"{tenfold / single:.1f} times as long as one")

    copies = " ".join(str(world.write(f"many/{number}.jpg", photograph("calm"))) for number in range(8))
    seconds, _ = time_and_peak(world, f"{convert} {copies} -o {world.root}/out")
    report("eight calm JPEGs", f"{seconds:.1f} s")
