"""Papers: listing them, the filter's questions, and what a change costs beside many queues."""
import resource
import statistics

import questions
from measuring import cpu_seconds, report
from support import papers
from support.printing import Cups, driver_ppd
from support.world import NAME

QUEUES = 200
PAPERS_OF_A_QUEUE = 20
MEDIA = ("ArchivalMatte", "VelvetFineArt", "GlossyPhoto", "Luster")


def add_papers(service, queue, count):
    """They have the settings that install gives."""
    settings = {"printer": "Epson SC-P800", "ink": "MK", "correction": "off", "proposed-quality": "Photo"}
    changes = [
        {
            "queue": queue,
            "name": f"Acme Cotton Rag {200 + number}",
            "profiles": [f"paper{number}"],
            "settings": settings | {"media-type": MEDIA[number % len(MEDIA)]},
        }
        for number in range(count)
    ]
    papers.set_papers(service, *changes, force=True)


def report_pings(world, title, *calls):
    pings, times = questions.latencies(world, NAME, calls, 2000)
    report(title, f"{statistics.median(times) / statistics.median(pings):.1f} Pings")


def measure_calls(world, service):
    add_papers(service, "hundred", 100)
    add_papers(service, "few", 4)
    report_pings(world, "ListPapers, 100 papers", questions.call("ListPapers", "*", "hundred"))
    report_pings(world, "ListPapers, 4 papers", questions.call("ListPapers", "*", "few"))

    job = {"printer": "Epson SC-P800", "queue": "hundred", "colorspace": "RGB", "ink": "MK"}
    options = {"unattended": "yes", "ignore-unknown": "yes"}
    calls = [
        questions.call(
            "Select",
            "exact closest",
            conditions=job | {"paper": paper["name"], "media-type": paper["settings"]["media-type"]},
            options=options | {"paper": paper["id"]},
        )
        for paper in papers.listed(service, "hundred").values()
    ]
    report_pings(world, "Select as the filter, one of 100", *calls)


def cpu_of(world, cups, *command):
    """The seconds of the command, the service and cupsd together."""

    def used():
        children = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        return children + cpu_seconds(world.daemon) + cpu_seconds(cups.process)

    before = used()
    world.run(*command, private=False)
    return used() - before


def measure_changes(world, cups, count):
    world.env["RUNTIME_DIRECTORY"] = str(world.root)
    for title, command in (
        ("assign, no queue", lambda run: ["assign", "spare", f"weight={count + run + 50}"]),
        (
            "paper set",
            lambda run: ["paper", "set", "AcmeCottonRag200", "--queue=q0", f"name=Rag {count} {run}"],
        ),
        ("paper load", lambda run: ["paper", "load", f"AcmeCottonRag20{run}", "--queue=q0"]),
        ("systemd's refresh", lambda run: ["printer", "refresh"]),
    ):
        seconds = statistics.median(cpu_of(world, cups, *command(run)) for run in range(3))
        report(f"{title}, of {count} queues", f"{seconds * 1000:.0f} ms of CPU")


def measure_papers(world):
    world.use_copied_programs()
    for number in range(100):
        world.install(f"paper{number}")
    world.install("spare")
    service = world.start()
    measure_calls(world, service)

    cups = Cups(world)
    text = driver_ppd(cups, "/usr/lib/cups/driver/gutenprint.5.3", "gutenprint.5.3://escp2-p800/expert")
    for number in range(QUEUES):
        cups.add(f"q{number}", text)
        add_papers(service, f"q{number}", PAPERS_OF_A_QUEUE)
        world.run("printer", "enable", f"q{number}", private=False)
        if number + 1 in (1, QUEUES):
            measure_changes(world, cups, number + 1)
