"""iccmatch-settings on a private screen, with the real service and cupsd."""
import os
import subprocess

import pytest
from support import documents, lcms, raster, samples
from support.archives import zipped
from support.icc import profile, srgb
from support.printing import Cups, photo_ppd, ppd
from support.settings import Settings
from support.world import BUILD, NOBODY, SOURCE, as_user

pytestmark = pytest.mark.skipif(not (BUILD / "iccmatch-settings").exists(), reason="needs GTK 4 and libadwaita")
ETCHING, PEARL = "Hahnemühle German Etching 310", "Hahnemühle FineArt Pearl 285"
DATA = SOURCE / "client/settings/data"


@pytest.fixture
def settings(root_world):
    return Settings(root_world)


@pytest.fixture
def cups(root_world):
    root_world.start()
    cups = Cups(root_world)
    cups.add("studio", photo_ppd())
    return cups


def iccmatch(cups, *arguments):
    return cups.world.json("--system", *arguments, private=False)


@pytest.fixture
def studio(cups):
    iccmatch(cups, "install", cups.world.write("a.zip", zipped(samples.inkjets())), "--queue=studio", "--yes")
    return cups


def papers(cups):
    return {paper["name"]: paper for paper in iccmatch(cups, "printer", "show", "studio")["papers"]}


def test_from_a_dropped_archive_to_the_raster(cups, settings):
    cups.add("office", ppd().replace("Epson SC-P900", "Acme Laser 100"))
    settings.start()
    settings.see("No Papers Yet")
    settings.drop(cups.world.write("Fine & <Art>.zip", samples.download()))
    settings.see("4 profiles to install", "2 for the Paper menu", "1 left out")
    settings.see("Canon PRO-1000", "for another printer")
    assert not list(cups.world.profiles.iterdir())
    settings.focus("Add Papers")
    settings.choose("Medium", "Archival Matte Paper")
    settings.see("3 for the Paper menu")
    settings.see("Archival Matte Paper · Matte black", "Moonshadow.icc")
    settings.press("Install")
    settings.see("3 papers are in the menu")
    settings.see("Archival Matte Paper · Matte black · High · Relative")
    page = raster.pages(cups.print("studio", documents.png(), "iccmatch-paper=HahnemuhleMoonshadow"))[0]
    data = (cups.world.profiles / "HFA_EpsSC-P900_Moonshadow.icc").read_bytes()
    assert page.centre == pytest.approx(lcms.convert([(51, 179, 77)], srgb("s"), data)[0], abs=2)
    assert page.header[128:134] == b"Matte\0"
    settings.end()


def test_a_file_that_is_opened_reaches_the_running_window(cups, settings):
    world = cups.world
    settings.start(world.write("page.zip", "<html>Not Found</html>"))
    settings.see("page.zip is neither an ICC profile")
    name = "Epson SC-P900 <b>R&D Glossy"
    assert settings.open(world.write(os.fsdecode(b"\xfc <i>.icc"), profile(name))).wait() == 0
    settings.see("1 profile to install")
    settings.see("<i>.icc")
    settings.press("Cancel")
    world.wait_for(lambda: not list((world.root / "scratch").iterdir()))
    assert not list(world.profiles.iterdir())
    settings.end()


def test_pages_for_what_is_missing(settings):
    world = settings.world
    settings.start()
    settings.see("The Service Does Not Answer")
    world.start()
    settings.see("The Printing System Does Not Answer")
    cups = Cups(world)
    settings.see("No Printers")
    cups.add("office", ppd('*cupsFilter2: "application/pdf application/pdf 0 -"'))
    settings.see("No Papers Yet")
    settings.see("PDF printer")
    assert not settings.all("switch", state="sensitive") and not settings.all("check box", state="sensitive")
    settings.end()


def test_it_follows_changes_and_mends_what_it_shows(studio, settings):
    world = studio.world
    settings.start()
    settings.see("Its papers need other settings")
    world.install("broken", profile("x")[:300])
    settings.see("broken.icc cannot be used")
    name = "Epson SC-P900 Premium Luster Photo Paper"
    world.install(name, profile(name))
    settings.press("Confirm…")
    settings.press("Install")
    settings.see(PEARL, "ties with another")
    assert raster.pages(studio.print("studio", documents.png(), "MediaType=Luster"))[0].centre == (51, 179, 77)
    settings.press("Prefer")
    world.wait_for(lambda: not any("ties with" in text for text in settings.texts()))
    studio.print("studio", documents.png(), "MediaType=Luster")
    assert "printing with" in studio.said()

    def state():
        return [iccmatch(studio, "printer", "list")[0][key] for key in ("enabled", "strict")]

    settings.press("Hold jobs without a profile")
    world.wait_for(lambda: state() == [True, True])
    settings.see("such jobs are held")
    settings.press("Use iccmatch")
    world.wait_for(lambda: studio.ppd_of("studio").decode() == photo_ppd())
    settings.press("Use iccmatch")
    world.wait_for(lambda: state() == [True, True])
    settings.end()


def test_a_paper_by_the_keyboard(studio, settings):
    world = studio.world
    data = samples.inkjets()["HFA_EpsSC-P900_MK_GermanEtching310.icc"]
    figures = iccmatch(studio, "show", "--colors", papers(studio)[ETCHING]["path"])["colors"]
    settings.start()
    settings.go_to(ETCHING)
    settings.see(f"{figures['volume']} cubic", f"{figures['coverage']['srgb']:.0%} of sRGB")
    settings.see("L* {}, a* {}, b* {}".format(*map(float, figures["black"])))
    settings.choose("Compare with", PEARL)
    rival = iccmatch(studio, "show", "--colors", papers(studio)[PEARL]["path"])["colors"]
    settings.see(f"{figures['volume'] / rival['volume']:.0%} of the other")

    def proof(colour, source, intent=lcms.RELATIVE, flags=lcms.BLACK_POINT_COMPENSATION):
        return lcms.convert(lcms.convert([colour], source, data, intent, flags), data, srgb("screen"))[0]

    linear, dark, green = profile("Linear", gamma=1, kind="mntr"), (12, 9, 8), (0, 255, 0)
    settings.drop(world.write("dark.png", documents.png(linear, colour=dark)))
    settings.see("dark.png, from Linear: 0% out of gamut")
    settings.shows(proof(dark, linear))
    settings.focus("Papers and")
    settings.choose("Try intent", "Relative colorimetric")
    settings.shows(proof(dark, linear, flags=0))
    settings.drop(world.write("green.png", documents.png(colour=green)))
    settings.see("100% out of gamut")
    settings.press("Mark out-of-gamut colours")
    settings.shows((255, 0, 255))
    settings.press("Enlarge")
    settings.shows((255, 0, 255), least=400_000)
    settings.focus("Soft Proof")
    settings.xdotool("key", "Escape")
    world.wait_for(
        lambda: not settings.all(name="Soft Proof", role="frame")
        + settings.all(name="Soft Proof", role="window")
    )
    settings.drop(world.write("a.pdf", documents.Pdf().data()))
    settings.see("Only pictures can be proofed")

    settings.focus("Papers and")
    settings.choose("Rendering intent", "Perceptual")
    world.wait_for(lambda: papers(studio)[ETCHING]["intent"] == "perceptual")
    settings.press("Remove from Menu")
    settings.press("Remove", 0)
    settings.see("Not Confirmed")
    assert list(studio.choices("studio", "iccmatch-paper").values())[1:-1] == [PEARL]
    settings.end()


def test_renaming_and_the_way_back(studio, settings):
    settings.start()
    settings.go_to(ETCHING)
    settings.go_to("Remove from Menu", "Tab")
    settings.xdotool("key", "ctrl+a", "type", "hahnemuhle fineart pearl 285")
    settings.xdotool("key", "Return")
    settings.see("Another paper has that name")
    settings.focus("The Change")
    settings.xdotool("key", "Escape")
    studio.world.wait_for(lambda: not any("Another paper" in text for text in settings.texts()))
    settings.focus("Papers and")
    settings.go_to("Remove from Menu", "Tab")
    settings.xdotool("key", "ctrl+a", "type", "Mine")
    settings.xdotool("key", "Return")
    studio.world.wait_for(lambda: set(papers(studio)) == {"Mine", PEARL})
    settings.see("Mine")
    settings.xdotool("key", "Escape")
    settings.find("list item", "Mine", "focused")
    settings.end()


def test_what_would_print_is_what_prints(studio, settings):
    document = documents.png(profile("My Camera", gamma=1.8, kind="mntr"))
    settings.start()
    settings.go_to("What Would Print?")
    settings.see("No profile matches the medium 'Plain Paper'")
    settings.choose("Paper", ETCHING)
    settings.drop(studio.world.write("a.png", document))
    settings.see("My Camera")
    settings.see("Velvet Fine Art Paper", "Matte Black", "colour correction: off")
    path = settings.see("GermanEtching310.icc")
    studio.print("studio", document, "iccmatch-paper=HahnemuhleGermanEtching310")
    assert f"printing with {path}, intent relative-bpc, from My Camera" in studio.said()
    settings.end()


def test_a_user_without_authority_changes_nothing(studio, settings):
    before = studio.world.run("--system", "export", private=False).stdout
    (studio.world.root / "home").chmod(0o777)
    settings.start(**as_user(NOBODY))
    settings.go_to(ETCHING)
    settings.press("Remove from Menu")
    settings.press("Remove", 0)
    settings.see("Not authorised")
    assert studio.world.run("--system", "export", private=False).stdout == before
    settings.end()


def test_many_profiles_are_searched(cups, settings):
    for number in range(300):
        cups.world.install(f"p{number}", printer="Epson SC-P900", paper=f"Büttenpapier {number}")
    settings.start()
    settings.see("250 more")
    settings.xdotool("key", "ctrl+f", "type", "butten 299")
    settings.see("Büttenpapier 299")
    settings.world.wait_for(lambda: "Büttenpapier 1" not in settings.texts())
    settings.end()


def test_the_dark_style_in_german(studio, settings):
    locales = studio.world.root / "locales"
    locales.mkdir()
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", locales / "de_DE.UTF-8"], check=True)
    language = {"LOCPATH": str(locales), "LC_ALL": "de_DE.UTF-8", "TEXTDOMAINDIR": str(BUILD / "locale")}
    settings.start(env=language | {"ADW_DEBUG_COLOR_SCHEME": "prefer-dark"})
    settings.go_to(ETCHING)
    settings.see("Dichte 1,6")
    assert max(settings.pixels().most_common(2)[0][0]) < 80
    settings.end()


def test_the_desktops_files(world):
    subprocess.run(["desktop-file-validate", BUILD / "org.iccmatch.Settings.desktop"], check=True)
    checked = subprocess.run(
        ["appstreamcli", "validate", "--no-net", DATA / "org.iccmatch.Settings.metainfo.xml"],
        capture_output=True,
        text=True,
    )
    # The project has no home page to give.
    assert [
        line
        for line in checked.stdout.splitlines()
        if line.startswith(("E:", "W:")) and "url-homepage" not in line
    ] == []
    assert "Validation" in checked.stdout
    subprocess.run(["make", "-s", "-C", BUILD, "iccmatch.pot"], check=True)
    for language in (SOURCE / "po/LINGUAS").read_text().split():
        subprocess.run(["msgcmp", SOURCE / f"po/{language}.po", BUILD / "iccmatch.pot"], check=True)


def test_it_tells_a_user_whose_saved_options_bypass_the_profiles(studio, settings):
    saved = studio.world.write("home/.cups/lpoptions", "Dest studio iccmatch-profile=none\n")
    settings.start(**as_user(NOBODY))
    settings.see("No profile is chosen for your jobs")
    saved.unlink()
    settings.xdotool("key", "F5")
    studio.world.wait_for(lambda: not any("No profile is chosen" in text for text in settings.texts()))
    settings.end()
