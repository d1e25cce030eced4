"""What a dry run says is what the filter does, for jobs that are drawn at random."""
import json
import random
import subprocess

import dbus
import pytest
from support import charts, documents, icc, samples
from support.printing import PWG, Cups, photo_ppd
from support.world import LONG, NOBODY, as_user

COLORD = "org.freedesktop.ColorManager"
PDF = documents.Pdf().data()
CAMERA, WIDE = icc.profile("camera", gamma=1.6, kind="mntr"), icc.profile("wide", gamma=2.6, kind="mntr")
GLOSS = icc.profile("gloss", gamma=1)
DOCUMENTS = {
    "pdf": PDF,
    "pdf with an output intent": documents.Pdf().intent(CAMERA).data(),
    "pdf with tagged colours": charts.pdf(charts.RGB, WIDE),
    "pdf of an old darktable": PDF + b"% /Producer (darktable 4.2.1)\n",
    "picture": documents.png(),
    "picture with a link": documents.png(CAMERA),
    "picture in the printer's space": documents.png(GLOSS),
    "text": b"Plain words\n",
}
# A job takes at most one of each group.
OPTIONS = [
    ["MediaType=Glossy", "MediaType=Glossy", "MediaType=Luster", "MediaType=Velvet", "media=Luster"],
    [f"iccmatch-paper={paper}" for paper in ("HahnemuhleGermanEtching310", "Gloss", "Auto", "None", "Vellum")],
    ["InkType=Mat", "ColorModel=Gray", "print-color-mode=monochrome", "print-quality=5", "Resolution=300dpi"],
    ["iccmatch-intent=perceptual", "print-rendering-intent=absolute", "iccmatch-correction=on", "EPIJ_CMat=1"],
    ["cm-calibration=false", "iccmatch-profile=wide", "iccmatch-weight=310", "iccmatch-strict=yes"],
]


class Studio:
    """A queue with papers and a device link, colord, and a user without privileges."""

    def __init__(self, world, filters=None, **ppd_options):
        self.world = world
        world.install("wide", WIDE)
        world.install("link", icc.link("link", [(icc.profile_id(CAMERA), "a"), (icc.profile_id(GLOSS), "b")]))
        self.bus = world.start().bus
        world.start_colord()
        world.wait_for(lambda: self.bus.name_has_owner(COLORD))

        self.cups = Cups(world)
        self.cups.add("q", photo_ppd(*filter(None, [filters]), **ppd_options))
        facts = ["queue=q", "paper=Gloss", "media-type=Glossy", "EPIJ_CMat=3", "--force"]
        world.run("assign", world.install("gloss", GLOSS), *facts, private=False)
        world.run(
            "install", world.write("papers.zip", samples.download()), "--queue", "q", "--yes", private=False
        )
        self.device = world.wait_for(self.find_device)
        self.save([])

    def find_device(self):
        try:
            return self.bus.call_blocking(
                COLORD, "/" + COLORD.replace(".", "/"), COLORD, "FindDeviceById", "s", ["cups-q"]
            )
        except dbus.DBusException:
            return None

    def tell_colord(self, method, signature="", *arguments):
        self.bus.call_blocking(COLORD, self.device, COLORD + ".Device", method, signature, arguments)

    def save(self, options):
        self.world.write("home/.cups/lpoptions", f"Dest q {' '.join(options)}\n")

    def iccmatch(self, *arguments):
        return self.world.run("--system", *arguments, private=False, status=None, **as_user(NOBODY))

    def check(self, document, options):
        """Holds the dry run against the real job, and returns what became of that."""
        path, typed = self.world.write("document", document), [f"-o{option}" for option in options]
        dry = self.iccmatch("--json", "select", "--printer", "q", "--from", path, *typed)
        command = ["lp", "-d", "q", *typed, path]
        job = self.cups.follow(
            "q",
            lambda: subprocess.run(
                command, env=self.world.env, check=True, capture_output=True, **as_user(NOBODY)
            ),
        )
        said = self.cups.said().replace('\\"', '"')

        if dry.returncode == 2:
            assert "the filter would not choose" in dry.stderr
            assert "printing with" not in said or "as the job asks" in said
            return "not chosen"

        recipe = json.loads(dry.stdout)["recipe"]
        assert job.state == ("held" if recipe["held"] else "completed"), said
        if recipe["held"]:
            assert f"held, because {recipe['hold_reason']}" in said
            return "held"

        assert f"iccmatch: {recipe['text']}{', for ' if recipe['profile'] else ''}" in said
        assert all(warning in said for warning in recipe["warnings"])
        return recipe["reason_code"] or "converted"


@pytest.mark.parametrize("seed, ppd", [(1, {}), (2, {"filters": PWG, "spaces": {"RGB": 19, "Gray": 18}})])
def test_the_dry_run_foretells_the_job(root_world, seed, ppd):
    studio, draw, outcomes = Studio(root_world, **ppd), random.Random(seed), set()
    for number in range(200 if LONG else 16):
        if number == 10:
            root_world.run("printer", "enable", "q", "--strict", private=False)
        saved, typed = (
            [draw.choice(group) for group in OPTIONS if draw.random() < odds] for odds in (0.25, 0.4)
        )
        name = draw.choice(list(DOCUMENTS))
        print(name, "saved:", saved, "typed:", typed)
        studio.save(saved)
        outcomes.add(studio.check(DOCUMENTS[name], typed))
    assert {"converted", "held", "none-for-medium"} <= outcomes


def test_saved_options_and_colord_count_everywhere(root_world):
    studio = Studio(root_world)

    def shown():
        report = json.loads(studio.iccmatch("--json", "printer", "show", "q").stdout)
        return report["bypass_code"], {paper["trouble_code"] for paper in report["papers"]}

    assert studio.check(PDF, []) == "none-for-medium"
    studio.save(["iccmatch-paper=Gloss"])
    assert studio.check(PDF, []) == "converted"
    assert studio.check(PDF, ["iccmatch-paper=Auto"]) == "none-for-medium"
    assert shown() == (None, {None})

    studio.tell_colord("ProfilingInhibit")
    assert studio.check(PDF, []) == "colord-inhibited"
    studio.tell_colord("ProfilingUninhibit")

    studio.tell_colord("SetEnabled", "b", False)
    assert studio.check(PDF, []) == "colord-switched-off"
    assert shown() == ("colord-switched-off", {"colord-switched-off"})
    assert "switched off" in studio.iccmatch("printer", "show", "q").stdout
    studio.tell_colord("SetEnabled", "b", True)

    studio.save(["iccmatch-profile=none"])
    assert studio.check(PDF, ["MediaType=Glossy"]) == "not chosen"
    assert shown()[0] == "no-profile-wanted"


def test_the_printers_own_raster_is_foretold(root_world):
    driver = root_world.write("filters/driver", '#!/bin/sh\nexec cat "${6:--}"\n')
    driver.chmod(0o755)
    studio = Studio(root_world, f'*cupsFilter: "application/vnd.cups-raster 0 {driver}"')
    raster = studio.cups.print("q", PDF, "iccmatch-profile=none")
    arguments = ["--printer", "q", "--from", root_world.write("raster", raster), "-oMediaType=Glossy"]
    recipe = json.loads(studio.iccmatch("--json", "select", *arguments).stdout)["recipe"]
    assert recipe["reason_code"] == "own-raster"
    assert studio.cups.print("q", raster, "MediaType=Glossy") == raster
