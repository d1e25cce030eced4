"""iccmatchd on a catalogue: starting, answering and following changes, beside colord where it can keep up."""
import os
import random
import shutil
import signal
import subprocess
import threading
import time
from statistics import median

import catalogues
import dbus
import questions
from measuring import peak_mib, percentile, report, status
from support import icc
from support.world import BUILD, NAME

COLORD, COLORD_PATH = "org.freedesktop.ColorManager", "/org/freedesktop/ColorManager"
CALLS = 1000


def first_answer(world, bus, name, ask, *command):
    """Starts a service and returns it with the seconds until its first right answer."""
    world.wait_for(lambda: not bus.name_has_owner(name))
    # Into the page cache, from which a virtual machine may have dropped them.
    for path in world.profiles.iterdir():
        path.read_bytes()
    start = time.monotonic()
    process = world.spawn(*command)
    while not bus.name_has_owner(name):
        time.sleep(0.0005)
    ask()
    return process, time.monotonic() - start


def in_pings(pings, times):
    ping = median(pings)
    return (
        f"{median(times) / ping:.1f} Pings of {ping:.0f} us; 99th percentile {percentile(times, 99) / ping:.0f}"
    )


def measure_colord(world, bus, files):
    wanted = [f"{catalogues.describe(number).name}.icc" for number in range(catalogues.printer_count(files))]

    def call(path, interface, method, signature, *arguments):
        return bus.call_blocking(COLORD, path, interface, method, signature, arguments, timeout=3000)

    def find(name):
        return call(COLORD_PATH, COLORD, "FindProfileByFilename", "s", name)

    subprocess.run(["mount", "--bind", world.profiles, "/usr/share/color/icc"], check=True)
    times = []
    for run in range(3 if files <= 1000 else 1):
        if run:
            world.stop(world.processes[-1])
        colord, seconds = first_answer(world, bus, COLORD, lambda: find(wanted[-1]), "/usr/libexec/colord")
        times.append(seconds)
    report("colord: first answer", f"{median(times) * 1000:.0f} ms; peak {peak_mib(colord):.0f} MiB")
    device = call(COLORD_PATH, COLORD, "CreateDevice", "ssa{ss}", "bench", "temp", {"Kind": "printer"})
    for number, name in enumerate(wanted[:50]):
        call(find(name), COLORD + ".Profile", "SetProperty", "ss", "Qualifier", f"RGB.Medium{number}.600dpi")
        call(device, COLORD + ".Device", "AddProfile", "so", "soft", find(name))
    calls = [["Qualifiers", device, f"RGB.Medium{number}.600dpi"] for number in range(50)]
    report("colord: qualifier look-up", in_pings(*questions.latencies(world, COLORD, calls, CALLS)))
    colord.kill()
    colord.wait()
    subprocess.run(["umount", "/usr/share/color/icc"], check=True)
    return median(times)


def await_ready(service):
    while service.call("Status", {})["state"] != "ready":
        time.sleep(0.02)


def measure_starts(world, service, files, colord_seconds):
    """Leaves the daemon of the last start with no index running, since that one has the highest peak."""
    last = catalogues.describe(catalogues.printer_count(files) - 1)
    conditions, refusals = questions.by_queue(last), []

    def ask():
        while True:
            try:
                assert service.select(**conditions) == ("exact", [last.name])
                return
            except dbus.DBusException as error:
                assert "Busy" in error.get_dbus_name()
                refusals.append(error)

    def start():
        return first_answer(world, service.bus, NAME, ask, BUILD / "iccmatchd", *world.daemon_options())

    cold, warm, settled, daemon = [], [], [], None
    for run in range(9 if files <= 1000 else 3 if files <= 10_000 else 2):
        if run:
            world.stop(daemon)
            daemon, seconds = start()
            warm.append(seconds)
            world.stop(daemon)
        shutil.rmtree(world.state, ignore_errors=True)
        began = time.monotonic()
        daemon, seconds = start()
        cold.append(seconds)
        await_ready(service)
        settled.append(time.monotonic() - began)
    for label, times in (("first answer, no index", cold), ("first answer after a restart", warm)):
        ratio = f"; {colord_seconds / median(times):.0f} times sooner than colord" if colord_seconds else ""
        report(label, f"{median(times) * 1000:.0f} ms{ratio}")
    report("all hashed and resolved", f"{median(settled):.1f} s; {len(refusals)} calls were refused as busy")
    return daemon


def measure_calls(world, mix):
    """All kinds are sent shuffled together, so that none has the caches to itself."""
    pings, times = questions.latencies(world, NAME, [call for _, call in mix], CALLS * 12)
    by_kind = {kind: [] for kind in questions.KINDS}
    for position, spent in enumerate(times):
        by_kind[mix[position % len(mix)][0]].append(spent)
    for kind, spent in by_kind.items():
        report(kind, in_pings(pings, spent))
    worst = max(by_kind, key=lambda kind: median(by_kind[kind]))
    report("the mix", f"{in_pings(pings, times)}; worst: {worst}")
    return pings


def measure_changes(world, service, daemon, calls, pings):
    stop = threading.Event()

    def during(label, disturb):
        thread = threading.Thread(target=disturb)
        stop.clear()
        thread.start()
        times = questions.latencies(world, NAME, calls, 2 * CALLS)[1]
        stop.set()
        thread.join()
        report(label, f"{in_pings(pings, times)}; longest {max(times) / 1000:.0f} ms")
        await_ready(service)

    def rescan():
        while not stop.is_set():
            service.call("Rescan")

    def touch_all():
        for path in world.profiles.iterdir():
            os.utime(path)

    during("the mix during rescans", rescan)
    during("while every file changes", touch_all)
    daemon.send_signal(signal.SIGSTOP)
    touch_all()
    during("after all have changed at once", lambda: daemon.send_signal(signal.SIGCONT))


def measure_copies(world, service, daemon):
    delays = []
    for number in range(21):
        world.install(f"copied{number}", icc.profile("copied", icc.facts(queue=number), size=425_000))
        start = time.monotonic()
        while service.select(queue=number)[0] != "exact":
            pass
        delays.append(time.monotonic() - start)
        time.sleep(0.03)
    report(
        "a copied file is selectable after", f"{median(delays) * 1e3:.1f} ms; at worst {max(delays) * 1e3:.1f}"
    )
    time.sleep(2)
    before = status(daemon, "voluntary_ctxt_switches")
    time.sleep(5)
    report("wake-ups in 5 idle seconds", status(daemon, "voluntary_ctxt_switches") - before)


def measure_catalogue(world, files, points, with_colord):
    world.profiles.rmdir()
    catalogues.write(world.profiles, files, points)
    os.sync()
    service = world.connect()
    colord_seconds = measure_colord(world, service.bus, files) if with_colord and files <= 10_000 else None
    daemon = measure_starts(world, service, files, colord_seconds)
    time.sleep(1)
    began = time.monotonic()
    service.call("Values", "finish", {}, {})
    report("the first Values after a change", f"{(time.monotonic() - began) * 1000:.0f} ms")
    mix = [(kind, call) for kind in questions.KINDS for call in questions.draw(kind, world.profiles, files)]
    random.Random(1).shuffle(mix)
    pings = measure_calls(world, mix)
    report("peak memory", f"{peak_mib(daemon):.1f} MiB")
    tie = [questions.call("Select", "ambiguous", conditions={"finish": "glossy"})]
    spent = median(questions.latencies(world, NAME, tie, 11)[1])
    report("finish=glossy, a broad tie", f"{spent / 1000:.0f} ms; peak then {peak_mib(daemon):.1f} MiB")
    if files == 10_000:
        measure_changes(world, service, daemon, [call for _, call in mix], pings)
        measure_copies(world, service, daemon)
