"""Jobs through a real cupsd and Ghostscript, judged by the raster's pixels."""
import signal
import subprocess

import pytest
from support import documents, icc
from support.icc import facts, profile, profile_id
from support import raster
from support.printing import DRIVER, Cups, driver_ppd, ppd

PDF = documents.Pdf().data()
GREEN = (51, 179, 77)
GAMMAS = {"gloss": 1.0, "matte": 3.0, "grey": 1.0}
ROUTES = {
    "driver": DRIVER,
    "pwg": '*cupsFilter2: "image/pwg-raster image/pwg-raster 0 -"\n*cupsFilter2: "image/jpeg image/jpeg 0 -"',
    "apple": '*cupsFilter2: "image/urf image/urf 100 -"',
}


def linear(value):
    return ((value / 255 + 0.055) / 1.055) ** 2.4


def through(name):
    """The test's green after a conversion from sRGB, worked out without any colour engine."""
    light = [linear(value) for value in GREEN]
    if name == "grey":
        light = [0.2225 * light[0] + 0.7169 * light[1] + 0.0606 * light[2]]
    return pytest.approx(tuple(255 * value ** (1 / GAMMAS[name]) for value in light), abs=3)


@pytest.fixture
def cups(root_world):
    world = root_world
    for name, finish, space in (("gloss", "gl", "RGB"), ("matte", "mt", "RGB"), ("grey", "gl", "GRAY")):
        kind = "mntr" if name == "matte" else "prtr"
        world.install(
            name,
            profile(name, facts(printer="SC-P900", finish=finish), gamma=GAMMAS[name], space=space, kind=kind),
        )
    world.service = world.start()
    return Cups(world)


def body(output):
    """What a driver sent, without the heading that has the time and the job's number."""
    return output.partition(b"@PJL ENTER LANGUAGE")[2] or output[2000:]


def printer(cups, *arguments, **options):
    return cups.world.run("printer", *arguments, private=False, **options)


def enable(cups, text=None):
    cups.add("q", text or ppd())
    printer(cups, "enable", "q")


@pytest.mark.parametrize("with_colord", [False, True])
def test_each_job_gets_its_own_profile(cups, with_colord):
    world = cups.world
    other = world.write("other.icc", profile("other", gamma=1.5))
    if with_colord:
        world.start_colord()
        world.wait_for(lambda: world.service.bus.name_has_owner("org.freedesktop.ColorManager"))
    cups.add("q", ppd(extra=f'*cupsICCProfile RGB.Plain.150dpi/Other: "{other}"\n'))
    before = cups.print("q", PDF)
    assert ("Use profile filename" in cups.log) == with_colord and raster.pages(before)[
        0
    ].centre != pytest.approx(GREEN, abs=9)
    printer(cups, "enable", "q")
    assert cups.pixel("q", PDF, "MediaType=Glossy") == through("gloss")
    assert cups.pixel("q", PDF, "media=photographic-matte") == through("matte")
    assert cups.pixel("q", PDF, "MediaType=Glossy", "ColorModel=Gray") == through("grey")
    assert cups.print("q", PDF) == before and "no profile matches" in cups.log
    assert not list((cups.root / "tmp").glob("iccmatch*"))


@pytest.mark.parametrize("route", ROUTES)
def test_documents_and_queues_of_each_kind(cups, route):
    cups.add("q", ppd(ROUTES[route], {"RGB": 1} if route == "driver" else {"RGB": 19, "Gray": 18}))
    jobs = [PDF, documents.png()]
    before = [cups.print("q", job) for job in jobs]
    printer(cups, "enable", "q")
    for job, stock in zip(jobs, before):
        output = cups.print("q", job, "MediaType=Matte")
        assert output[:4] == stock[:4] and raster.pages(output)[0].centre == through("matte")
        assert cups.print("q", job) == stock


def test_quality_resolution_and_job_options(cups):
    cups.world.install(
        "fine", profile("fine", facts(queue="q", finish="gl", quality="high", resolution=300), gamma=3)
    )
    cups.world.install("rag", profile("rag", facts(queue="q", paper="Photo Rag"), gamma=1))
    enable(cups)
    assert cups.pixel("q", PDF, "MediaType=Glossy", "print-quality=5", "Resolution=300dpi") == through("matte")
    assert cups.pixel("q", PDF, "MediaType=Glossy", "print-quality=5") == through("gloss")
    assert cups.pixel("q", PDF, "iccmatch-paper='Photo Rag'") == through("gloss")
    assert cups.pixel("q", PDF, "MediaType=Glossy", "iccmatch-profile=matte") == through("matte")
    for option in ("iccmatch-profile=none", "cm-calibration"):
        assert cups.pixel("q", PDF, "MediaType=Glossy", option) == pytest.approx(GREEN, abs=1)


def test_printing_never_fails_because_of_us(cups):
    world = cups.world
    cups.add("q", ppd())
    stock = cups.print("q", PDF, "MediaType=Matte")
    printer(cups, "enable", "q")

    def falls_back(cause, *options):
        assert cups.print("q", PDF, "MediaType=Matte", *options) == stock and cause in cups.log

    falls_back("has the colour space GRAY", "iccmatch-profile=grey")
    falls_back("no installed profile", "iccmatch-profile=absent")
    world.install("hollow", icc.assemble({"desc": icc.mluc("hollow")}))
    falls_back("is damaged", "iccmatch-profile=hollow")
    rival = world.install("rival\nERROR: x", printer="SC-P900", finish="mt")
    falls_back("ties")
    rival.unlink()
    (world.profiles / "matte.icc").chmod(0o600)
    falls_back("may not read it")
    world.daemon.send_signal(signal.SIGSTOP)
    falls_back("in time")
    world.stop(world.daemon)
    falls_back("not running")
    (world.bin / "iccmatch-gs").unlink()
    falls_back("iccmatch-gs is not installed")


def test_the_filter_takes_no_descriptor(root_world):
    """AppArmor and SELinux may judge a passed descriptor by its file. This profile takes three pieces."""
    world = root_world
    large = profile("large", facts(queue="q"), gamma=1, size=5 << 19)
    world.install("large", large)
    world.start_bus(extra='<limit name="max_message_unix_fds">0</limit>')
    world.start()
    cups = Cups(world)
    enable(cups)
    assert cups.pixel("q", PDF) == through("gloss"), cups.said()


def swapping_link(steps):
    """Swaps red and blue, so that a pixel shows both the link and any other conversion."""
    table = icc.constant_table(3, (0, 0, 0))
    grid = bytes(
        255 * bit for red in (0, 1) for green in (0, 1) for blue in (0, 1) for bit in (blue, green, red)
    )
    return icc.link("swap", steps, tags={"A2B0": table[: 48 + 768] + grid + table[-768:]})


@pytest.mark.parametrize("route", ["driver", "pwg"])
def test_a_device_link_makes_the_only_conversion(cups, route):
    world = cups.world
    intent, gloss = profile("intent", gamma=1.6, kind="mntr"), (world.profiles / "gloss.icc").read_bytes()
    world.install("swap", swapping_link([(profile_id(intent), "a"), (profile_id(gloss), "b")]))
    enable(cups, ppd(ROUTES[route], {"RGB": 1 if route == "driver" else 19}))
    for job in (documents.Pdf().intent(intent).data(), documents.png(intent)):
        assert cups.pixel("q", job, "MediaType=Glossy") == pytest.approx(GREEN[::-1], abs=1)
    assert cups.pixel("q", PDF, "MediaType=Glossy") == through("gloss")
    converted = tuple(255 * (value / 255) ** 1.6 for value in GREEN)
    assert cups.pixel("q", documents.png(intent), "iccmatch-profile=matte") == pytest.approx(
        tuple(255 * (value / 255) ** (1 / 3) for value in converted), abs=3
    )


def test_rgbw_raster(cups):
    world = cups.world
    intent, gloss = profile("intent", kind="mntr"), (world.profiles / "gloss.icc").read_bytes()
    world.install("link", icc.link("link", [(profile_id(intent), "a"), (profile_id(gloss), "b")]))
    enable(cups, ppd(spaces={"RGB": 17}))
    assert cups.pixel("q", PDF, "MediaType=Glossy")[:3] == through("gloss")
    assert cups.pixel("q", documents.png(intent), "MediaType=Glossy") == (10, 20, 30, 255)


def test_a_link_from_srgb_to_cmyk(cups):
    world = cups.world
    srgb, press = (
        open(f"/usr/share/color/icc/ghostscript/{name}.icc", "rb").read() for name in ("srgb", "default_cmyk")
    )
    world.install("srgb", srgb)
    world.run("assign", world.install("press", press), "queue=q", private=False)
    enable(cups)
    plain = cups.pixel("q", PDF, "ColorModel=CMYK")
    assert "printing with" in cups.log and plain[0] > plain[1] < plain[2]
    world.install(
        "link",
        icc.link("link", [(profile_id(srgb), "a"), (profile_id(press), "b")], (10, 20, 30, 40), pcs="CMYK"),
    )
    assert cups.pixel("q", PDF, "ColorModel=CMYK") == (10, 20, 30, 40)


@pytest.mark.parametrize(
    "text", [ppd(), ppd(ROUTES["pwg"]).replace("\n", "\r\n"), ppd(extra="*% caf\xe9\n").rstrip()], ids=range(3)
)
def test_disable_gives_the_ppd_back(cups, text):
    cups.add("q", text.encode("latin-1"))
    before = cups.ppd_of("q")
    for action in ("enable", "enable", "disable", "disable"):
        printer(cups, action, "q")
        assert cups.ppd_of("q").count(b"iccmatch-begin") == (action == "enable")
    assert cups.ppd_of("q") == before


@pytest.mark.parametrize("running", [True, False])
def test_all_queues_can_be_disabled_with_or_without_cupsd(cups, running):
    queues = ["q", "-dash", ".hidden"]
    for queue in queues:
        cups.add(queue, ppd())
    stock = cups.ppd_of("q")
    for queue in queues:
        printer(cups, "enable", "--", queue)
    assert cups.pixel("q", PDF, "MediaType=Glossy") == through("gloss")
    if running:
        printer(cups, "disable", "--all")
    else:
        cups.world.stop(cups.process)
        printer(
            cups,
            "disable",
            "--all",
            "--offline",
            env=cups.world.env | {"CUPS_SERVERROOT": str(cups.root / "etc")},
        )
        cups.start()
    assert [cups.ppd_of(queue) for queue in queues] == [stock] * 3
    assert (
        cups.pixel("q", PDF, "MediaType=Glossy") == pytest.approx(GREEN, abs=1)
        and "iccmatch-cups" not in cups.log
    )


def test_a_dry_run_promises_only_what_the_filter_can_open(cups):
    world = cups.world
    enable(cups)
    (world.profiles / "gloss.icc").chmod(0o640)
    command = ["select", "--printer", "q", "-oMediaType=Glossy"]
    assert "chmod 644" in world.run(*command, private=False, status=1).stderr
    world.install("open copy", (world.profiles / "gloss.icc").read_bytes())
    assert world.select(*command[1:], private=False) == ("closest", ["open copy"])
    assert cups.pixel("q", PDF, "MediaType=Glossy") == through("gloss")


def test_advice_on_printing_names_the_systems_service(cups):
    cups.world.install("SC-P900 Plain Paper", profile("SC-P900 Plain Paper"))
    cups.world.start("--user", kind="session")
    enable(cups)
    cups.print("q", PDF)
    assert "'iccmatch --system assign --confirm PROFILE'" in cups.log
    assert "'iccmatch --system assign --confirm PROFILE'" in printer(cups, "show", "q").stdout


def test_queues_that_cannot_be_covered(cups):
    cups.add("ps", ppd(""))
    cups.add(
        "pdf",
        ppd(ROUTES["apple"] + '\n*cupsFilter2: "application/vnd.cups-pdf application/pdf 10 -"', {"RGB": 19}),
    )
    assert "takes no raster" in printer(cups, "enable", "ps", status=2).stderr
    assert "did you mean 'pdf'" in printer(cups, "enable", "pdff", status=2).stderr
    assert "--raster" in printer(cups, "enable", "pdf", status=2).stderr
    printer(cups, "enable", "pdf", "--raster")
    assert cups.pixel("pdf", PDF, "MediaType=Matte") == through("matte")


def test_dry_runs(cups):
    world = cups.world
    world.install('odd"name', profile("odd", facts(queue="q", finish="no", quality="high")))
    world.install("rival", profile('R: "x" <41>\n*Evil', facts(printer="SC-P900", finish="mt", quality="high")))
    world.install("rival2", printer="SC-P900", finish="mt", quality="high", resolution=150)
    world.install("rival3", printer="SC-P900", finish="mt", quality="high", resolution=150)
    cups.add("q", ppd())
    rows = [
        line.strip().rsplit("  ", 1)
        for line in printer(cups, "show", "q").stdout.partition("by the job's medium\n")[2].splitlines()[:5]
    ]
    assert [(fate.strip().partition(":")[0], media) for fate, media in rows] == [
        ("gloss.icc", "Glossy"),
        ("matte.icc", "Matte (Normal)"),
        ('odd"name.icc', "Plain (High)"),
        ("(tie of 2) rival2.icc, rival3.icc", "Matte (High)"),
        ("(gap) no profile", "Plain (Normal)"),
    ]
    assert world.select("--printer", "q", "-o", "MediaType=Glossy", "-o", "ColorModel=Gray", private=False) == (
        "closest",
        ["grey"],
    )
    assert "it has Plain, Glossy, Matte" in world.error(
        "select", "--printer", "q", "-o", "MediaType=Glosy", private=False
    )
    result = printer(cups, "ppd", "q", "-o", "print-quality=5")
    assert (
        f'*cupsICCProfile RGB.Matte.300dpi/R_ _x_ _41__*Evil: "{world.profiles}/rival.icc"'
        in result.stdout.splitlines()
    )
    assert "odd" not in result.stdout and "cannot hold" in result.stderr
    subprocess.run(
        ["cupstestppd", "-I", "filters", "-I", "profiles", world.write("check.ppd", ppd(extra=result.stdout))],
        check=True,
    )


@pytest.mark.parametrize(
    "driver, model, medium, options",
    [
        (
            "/usr/lib/cups/driver/gutenprint.5.3",
            "gutenprint.5.3://escp2-r3000/expert",
            "GlossyPhoto",
            ["PageSize=w288h432"],
        ),
        ("/usr/lib/cups/daemon/cups-driverd", "drv:///hpcups.drv/hp-photosmart_d5400_series.ppd", "Glossy", []),
    ],
    ids=["gutenprint", "hplip"],
)
def test_real_drivers(cups, driver, model, medium, options):
    world = cups.world
    cups.add("q", driver_ppd(cups, driver, model))
    original = cups.ppd_of("q")
    options = [f"MediaType={medium}", *options]
    page = documents.Pdf(size="288 432").data()
    stock = body(cups.print("q", page, *options))
    printer(cups, "enable", "q")
    assert body(cups.print("q", page, *options)) == stock and "no profile matches" in cups.log
    world.run("assign", "gloss", "queue=q", private=False)
    assert "gloss.icc" in printer(cups, "show", "q").stdout
    assert body(cups.print("q", page, *options)) not in (b"", stock) and "printing with" in cups.log
    printer(cups, "disable", "q")
    assert cups.ppd_of("q") == original
