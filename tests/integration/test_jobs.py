"""iccmatch jobs, with CUPS's default log level and rules."""
import json

import pytest
from support import documents, icc
from support.printing import Cups
from support.studio import ETCHING, PDF, PEARL, iccmatch, set_up_studio
from support.world import NOBODY, as_user


def configure(cups, old, new):
    config = cups.root / "etc/cupsd.conf"
    config.write_text(config.read_text().replace(old, new))
    cups.restart()


@pytest.fixture
def studio(root_world):
    root_world.start()
    cups = set_up_studio(Cups(root_world))
    cups.use_stock_policy()
    configure(cups, "LogLevel debug", "LogLevel warn")
    return cups


def jobs(studio, *words, **options):
    return json.loads(iccmatch(studio, "--json", "jobs", *words, **options).stdout)


def record(studio, *options, files=(PDF,)):
    number = studio.begin("q", files, *options)
    studio.settled(number)
    return next(job for job in jobs(studio) if job["id"] == number)


def test_a_job_keeps_its_paper_profile_and_intent(studio):
    named = record(studio, ETCHING, "iccmatch-intent=perceptual")
    assert named.items() >= {"queue": "q", "state": "completed", "intent": "perceptual", "warnings": []}.items()
    assert named["paper"] == "Hahnemühle German Etching 310" and named["profile"].endswith(
        "GermanEtching310.icc"
    )
    assert record(studio, "MediaType=Luster")["paper"] == "Hahnemühle FineArt Pearl 285"
    iccmatch(studio, "assign", studio.world.install("silk"), "queue=q", "paper=Silk", "media-type=Glossy")
    assert record(studio, "MediaType=Glossy")["paper"] == "Silk"

    odd = 'Rag "<b>" \\ é'
    iccmatch(studio, "paper", "set", named["paper"], f"name={odd}")
    iccmatch(studio, "paper", "load", ETCHING.partition("=")[2])
    loaded = record(studio, files=[documents.png()])
    assert (loaded["paper"], loaded["paper_is_loaded"]) == (odd, True)

    unmanaged = record(studio, "iccmatch-paper=None")
    assert unmanaged["profile"] is None and "asks for no profile" in unmanaged["reason"]

    before = jobs(studio)
    studio.restart()
    assert jobs(studio) == before and [job["id"] for job in jobs(studio, "--queue=Q", "--limit=2")] == [4, 5]
    shown = iccmatch(studio, "jobs").stdout
    assert "q-4  " in shown and "é (loaded)" in shown and "perceptual" in shown


def test_warnings_and_links_of_every_file_are_kept(studio):
    missed = record(studio, "MediaType=Plain")
    assert missed["profile"] is None and "iccmatch paper load" in missed["warnings"][0]

    etching = next(studio.world.profiles.glob("*P900_MK_GermanEtching*")).read_bytes()
    source = icc.profile("Camera", kind="mntr", gamma=1.8)
    steps = [(icc.profile_id(source), "Camera"), (icc.profile_id(etching), "Etching")]
    link = studio.world.install("link", icc.link("link", steps))
    both = record(studio, ETCHING, files=[documents.png(profile=source), documents.png()])
    assert both["links"] == [str(link)] and f"link     {link}" in iccmatch(studio, "jobs").stdout


def test_a_held_job_says_why_until_it_is_released(studio):
    iccmatch(studio, "paper", "load", ETCHING.partition("=")[2])
    held = record(studio, PEARL, "iccmatch-strict=yes")
    assert held["state"] == "held" and "Etching 310 is loaded" in held["hold_reason"]
    assert "'lp -i 1 -H resume' releases it" in iccmatch(studio, "jobs").stdout

    studio.run("lp", "-i", "1", "-H", "resume")
    (job,) = studio.world.wait_for(lambda: [job for job in jobs(studio) if job["state"] == "completed"])
    assert job["hold_reason"] is None and job["profile"].endswith("Pearl285.icc")
    assert "Etching 310 is loaded" in job["warnings"][0]


def test_cups_decides_who_sees_what_and_for_how_long(studio):
    studio.add("stock", studio.original)
    studio.settled(studio.begin("stock", [PDF]))
    assert record(studio, ETCHING)["title"] == "file0"
    stock, seen = jobs(studio, **as_user(NOBODY))
    assert not stock["recorded"] and seen["title"] is None and seen["user"] is None and seen["profile"]

    configure(studio, "JobPrivateValues default", "JobPrivateValues job-name job-iccmatch-paper")
    assert jobs(studio, **as_user(NOBODY))[1]["paper"] is None and jobs(studio)[1]["paper"]

    studio.run("cancel", "-a", "-x", "q")
    assert [job["queue"] for job in jobs(studio)] == ["stock"]
    assert "did you mean 'stock'?" in iccmatch(studio, "jobs", "--queue=stok", status=2).stderr
