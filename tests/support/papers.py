"""Papers over D-Bus."""
from .icc import profile


def set_papers(service, *changes, **options):
    return service.call("SetPapers", list(changes), options)


def add(service, name, file="rag", queue="q", **settings):
    change = {"queue": queue, "name": name, "profiles": [file]}
    if settings:
        change["settings"] = {name.replace("_", "-"): value for name, value in settings.items()}
    return set_papers(service, change, force=True)["papers"][0]


def listed(service, queue=""):
    return {paper["id"]: paper for paper in service.call("ListPapers", queue, {})}


def start_with_profiles(world):
    """A service with the profiles rag, other and grey."""
    for number, name in enumerate(("rag", "other")):
        world.install(name, profile(name, gamma=1.5 + number))
    world.install("grey", profile("grey", space="GRAY"))
    return world.start()
