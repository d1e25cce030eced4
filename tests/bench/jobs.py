"""Print jobs through a private cupsd, on an enabled queue and on the stock one."""
import functools
import itertools
import re
import subprocess
import time

from measuring import in_turn, report
from photographs import photograph
from support import documents, icc, press
from support.judging import add_pair, give_profiles
from support.printing import Cups, driver_ppd, ppd


def measure_jobs(world):
    world.use_copied_programs()
    world.install("any", icc.profile("any", icc.facts(queue="ours"), gamma=1.8, size=425_000))
    world.start()
    cups = Cups(world)
    text = driver_ppd(
        cups, "/usr/lib/cups/daemon/cups-driverd", "drv:///hpcups.drv/hp-photosmart_d5400_series.ppd"
    )
    cups.add("stock", text + f'*cupsICCProfile RGB.Automatic./Any: "{world.profiles}/any.icc"\n'.encode())
    cups.add("ours", text)
    world.run("printer", "enable", "ours", private=False)

    def print_on(queue, document):
        start = time.monotonic()
        cups.print(queue, document, "MediaType=Automatic")
        assert queue == "stock" or "printing with" in cups.log
        return [time.monotonic() - start]

    for title, document, runs in (
        ("a PDF page", documents.Pdf(size="595 842").data(), 21),
        ("a PDF of ten pages", documents.Pdf(10, size="595 842").data(), 7),
        ("a page for a press", press_page(595, 842, "photograph"), 7),
        ("the same with a spot colour", press_page(595, 842, "spot"), 7),
        ("a 24-megapixel JPEG", photograph("calm"), 9),
    ):
        (stock,), (ours,) = in_turn(
            runs, [functools.partial(print_on, queue, document) for queue in ("stock", "ours")]
        )
        report(title, f"{stock * 1000:.0f} ms stock, {ours * 1000:.0f} ms enabled: {ours / stock:.2f} times")


def press_page(width, height, kind):
    """Text that overprints a tint, over half of the page. On the other half may be a CMYK photograph."""
    command = "convert -seed 1 -size 248x175 plasma: -resize 2480x1750 -attenuate 0.1 +noise Gaussian -colorspace CMYK"
    in_inks = subprocess.run(
        [*command.split(), "-quality", "92", "jpg:-"], check=True, capture_output=True
    ).stdout
    lines = "".join(f"({'Pack my box with five dozen liquor jugs. ' * 3}) '" for _ in range(32))
    tint = "/Orange cs 0.2 scn" if kind == "spot" else "0.1 0 0.3 0 k"
    drawn = "" if kind == "text" else "q 595 0 0 421 0 421 cm /Picture Do Q"
    content = (
        f"{width / 595} 0 0 {height / 842} 0 0 cm {tint} 20 20 555 390 re f {drawn} "
        f"/Overprint gs 0 0 0 1 k BT /F 9 Tf 11.5 TL 30 400 Td {lines} ET"
    )

    writer = press.Writer()
    keys = "/Subtype /Image /Width 2480 /Height 1750 /BitsPerComponent 8 /ColorSpace /DeviceCMYK /Filter /DCTDecode"
    picture = writer.stream(in_inks, f"{keys} /Decode [1 0 1 0 1 0 1 0]")
    resources = writer.resources(press.Page("")).replace("/XObject <<", f"/XObject << /Picture {picture}")
    if kind != "spot":
        resources = re.sub(r"/\w+ \[/Separation.*?>>\]", "", resources)
    page = writer.add(
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {width} {height}] /Resources << {resources} >> "
        f"/Contents {writer.stream(content.encode())} >>"
    )
    return writer.finish([page], press.press_profile(1.2))


def measure_press(world):
    """The queues' driver throws the raster away, and notes the peak of the filter that runs it."""
    world.use_copied_programs()
    world.start()
    cups = Cups(world)
    driver = cups.program("driver", 'cat >/dev/null; echo "DEBUG: $(grep VmHWM /proc/$PPID/status)" >&2')

    def print_on(queue, document, model):
        start = time.monotonic()
        cups.print(queue, document, f"ColorModel={model}", "Resolution=600dpi")
        assert queue == "stock" or "as on the press" in cups.log
        return [time.monotonic() - start, int(re.search(r"VmHWM:\D*(\d+)", cups.log)[1]) / 1024]

    for name, width, height in ("A4", 595, 842), ("A2", 1191, 1684):
        text = ppd(f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"', size=f"{width} {height}")
        add_pair(cups, text.replace("300", "600"))
        give_profiles(world)

        for kind, model in itertools.product(("text", "photograph", "spot")[name == "A2" :], ("CMYK", "RGB")):
            document = press_page(width, height, kind)
            jobs = [functools.partial(print_on, queue, document, model) for queue in ("stock", "studio")]
            (stock, _), (ours, peak) = in_turn(5, jobs)
            figures = f"{stock * 1000:.0f} ms stock, {ours * 1000:.0f} ms enabled: {ours / stock:.2f} times"
            report(f"{name}, {kind}, {model}", f"{figures}; the filter's peak {peak:.0f} MiB")
