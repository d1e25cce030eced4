"""install and uninstall, as far as they need no printer."""
import gzip
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from support import samples
from support.archives import tarred, zipped
from support.icc import link, profile, profile_id
from support.printing import photo_ppd, ppd
from support.world import BUILD, NOBODY

RAG = "HFA_EpsSC-P900_MK_PhotoRag308"


def tree(world):
    return {
        str(path.relative_to(world.profiles)): path.stat().st_mtime_ns for path in world.profiles.rglob("*")
    }


def install(world, *arguments, text=None, **options):
    """For an imagined queue. Gives the rows by their files' stems."""
    queue = ["--queue", "q", "--ppd", world.write("q.ppd", text or photo_ppd())]
    result = world.json("install", *arguments, *queue, "--yes", **options)
    return {Path(row["file"]).stem: row for row in result["profiles"]}


def named(world, *names):
    return world.write("papers.zip", zipped({f"{name}.icc": profile(name) for name in names}))


def papers(world, text=None):
    shown = world.json("printer", "show", "q", "--ppd", world.write("q.ppd", text or photo_ppd()))
    return {paper["name"]: paper for paper in shown["papers"]}


@pytest.mark.parametrize("kind", ["zip", "7z", "tar.gz", "tar.xz", "tar.bz2", "folder", "misnamed"])
def test_each_kind_of_download(world, kind):
    good = {"a.icc": profile("a"), "b.ICM": profile("b"), "c.icc": profile("c"), "d.icc": profile("d")}
    files = {
        "Maker/Inkjet/a.icc": good["a.icc"],
        "Maker/b.ICM": good["b.ICM"],
        "Maker/Old/a.icc": good["a.icc"],
    }
    files |= {
        "Maker/c": good["c.icc"],
        "Maker/more.zip": zipped({"x\\d.icc": good["d.icc"]}),
        "Read me.txt": b"Hi",
    }
    files |= {"__MACOSX/Maker/._a.icc": b"\0\5\x16\7", "Maker/._b.ICM": b"\0\5\x16\7", ".DS_Store": b"\0"}
    for name, data in (files | {"Maker/cut.icc": profile("cut")[:300]}).items():
        world.write(f"download/{name}", data)
    source = world.root / {"folder": "download", "misnamed": "papers.zip"}.get(kind, f"papers.{kind}")
    if kind != "folder":
        subprocess.run(["bsdtar", "-acf", source, "-C", world.root / "download", "."], check=True)
    if kind == "misnamed":
        source = source.rename(world.root / "papers.icc")
    shown = world.run("install", source, "--yes", umask=0o077).stdout
    assert {path.name: path.read_bytes() for path in world.profiles.iterdir()} == good
    assert {path.stat().st_mode & 0o777 for path in world.profiles.iterdir()} == {0o644}
    assert shown.count("not installed") == 1 and "cut.icc" in shown


@pytest.mark.parametrize(
    "name, encoding",
    [
        ("Hahnemühle Dürer", "cp437"),
        ("Hahnemühle Dürer", "cp1252"),
        ("Hahnemühle Dürer", "utf-8"),
        ("写真用紙 光沢", "cp932"),
        ("Фотобумага", "cp866"),
        ("高光泽照片纸", "gbk"),
    ],
)
def test_names_in_odd_encodings(world, name, encoding):
    world.run("install", world.write("a.zip", zipped({f"x/{name}.icc".encode(encoding): profile()})), "--yes")
    assert list(tree(world)) == [f"{name}.icc"]


def test_nothing_lands_outside_the_folder(world):
    names = [
        "../../up.icc",
        f"{world.root}/absolute.icc",
        "..\\back.icc",
        "way/through.icc",
        "..",
        "a\n\x1b[2J.icc",
    ]
    files = {"way": str(world.root), "passwd.icc": "/etc/passwd"} | {name: profile(name) for name in names}
    archive = world.write("a.tar", tarred(files | {"x" * 300 + ".icc": profile("long")}))
    shown = world.run("install", archive, "--yes", "--into", world.profiles / "new/deeper")
    landed = [path for path in world.root.rglob("*.icc")]
    assert len(landed) == 7 and {path.parent for path in landed} == {world.profiles / "new/deeper"}
    assert not any(path.is_symlink() for path in landed) and "\x1b" not in shown.stdout
    world.run("uninstall", "a.tar")
    assert tree(world) == {}


def test_limits_and_damage_install_nothing(world):
    whole, nested = zipped({"a.icc": profile("a"), "b.icc": profile("b", size=9000)}), profile()
    for name in ("a.icc", "b.zip", "c.zip", "d.zip"):
        nested = zipped({name: nested})
    huge = bytearray(zipped({"a.icc": profile("a"), "huge.icc": bytes(257 << 20)}))
    for data, cause in (
        (huge, "limit of 256 MiB"),
        (
            zipped({"a.icc": profile()} | {f"{number}.txt": b"" for number in range(20001)}),
            "limit of 20000 files",
        ),
        (nested, "limit of 3 levels"),
        (whole[: whole.index(b"b.icc") + 60], "download it again"),
        (gzip.compress(tarred({"a.icc": profile(size=9000), "b.icc": os.urandom(99000)}))[:50000], "again"),
        (zipped({"manual.pdf": b"%PDF"}), "holds no ICC profile"),
        (b"<html>404 Not Found</html>", "neither an ICC profile nor"),
    ):
        assert cause in world.error("install", world.write("a.zip", bytes(data)), "--yes")
    subprocess.run(
        ["bsdtar", "-acf", "locked.zip", "--passphrase", "x", "--options", "zip:encryption", "a.zip"],
        cwd=world.root,
        check=True,
    )
    assert "password" in world.error("install", "locked.zip", "--yes") and tree(world) == {}


def test_the_proposal(world):
    names = {
        RAG: ("offered", "Velvet", "MK"),
        "HFA_EpsSC-P900_PK_PhotoRagBaryta315": ("offered", "Luster", "PK"),
        "Epson SC-P900 Premium Glossy Photo Paper": ("offered", "Glossy", "PK"),
        "ILFORD_EPSCX00_SC-P900_GPGFS_PLPP260": ("offered", "Luster", "PK"),
        "MOAB Lasal Matte P900": ("offered", "Matte", "MK"),
        "Epson_SC-P900_Standard": ("in-doubt", None, None),
        "Epson SC-P700 Premium Glossy Photo Paper": ("installed", None, "PK"),
        "RR Polar Matte Canon PRO-1000": ("installed", None, "MK"),
        "Photo Rag 308": ("in-doubt", "Velvet", "MK"),
    }
    others = {"link.icc": link("Epson SC-P900 Matte"), "Epson SC-P900/Lasal Gloss.icc": profile("Lasal Gloss")}
    rows = install(world, named(world, *names), world.write("others.zip", zipped(others)))
    names |= {"link": ("installed", None, "MK"), "Lasal Gloss": ("offered", "Glossy", "PK")}
    assert {name: (row["standing"], row["media_type"], row["ink"]) for name, row in rows.items()} == names
    assert rows["Epson_SC-P900_Standard"]["unread"] == "Standard" and len(tree(world)) == len(names)
    assert len(papers(world)) == 6 and not any(paper["trouble"] for paper in papers(world).values())


def test_several_media_of_one_finish_are_a_doubt(world):
    text = ppd(media=["Plain", "A/Matte Thin", "B/Matte Thick", "C/Glossy Film"])
    rows = install(world, named(world, "Epson SC-P900 Acme Matte", "Epson SC-P900 Acme Glossy"), text=text)
    assert [row["standing"] for row in rows.values()] == ["in-doubt"] * 2 and papers(world, text) == {}


def test_twice_changes_nothing_and_uninstall_restores(world):
    known = world.install(RAG, profile(RAG, version=2))
    world.install("HFA_EpsSC-P900_MK_GermanEtching310", profile("another of that name"))
    world.run("assign", known, "queue=old", "media-type=Other", "weight=")
    world.write("more.zip", zipped({"copy.icc": known.read_bytes()}))
    sources = [world.write("papers.zip", samples.download()), "more.zip"]
    before = tree(world), world.run("export").stdout
    assert install(world, *sources, "--dry-run") and (tree(world), world.run("export").stdout) == before
    rows = install(world, *sources)
    assert rows["copy"]["path"] == str(known) and len(tree(world)) == 6
    has_it = [one for one in world.json("paper", "list") if one["profiles"][0]["path"] == str(known)]
    assert [(one["queue"], one["settings"]["media-type"]) for one in has_it if one["queue"] == "q"] == [
        ("q", "Velvet")
    ]
    assert world.select("queue=old", "media-type=Other") == ("exact", [RAG])
    world.run("assign", "HFA_EpsSC-P900_PK_FineArtPearl285", "media-type=Glossy", "paper=Mine")
    after = tree(world), world.run("export").stdout, (world.state / "installs.csv").read_bytes()
    install(world, *sources)
    assert (tree(world), world.run("export").stdout, (world.state / "installs.csv").read_bytes()) == after
    world.run("unassign", "HFA_EpsSC-P900_PK_FineArtPearl285", "media-type")
    assert len(world.json("uninstall")) == 2
    sources[0].unlink()
    world.run("uninstall", *sources)
    assert (tree(world), world.run("export").stdout) == before and not (world.state / "installs.csv").exists()
    assert "nothing was installed from" in world.error("uninstall", "more.zip")


def test_a_profile_that_two_downloads_share_stays_with_either(world):
    for name in ("one.zip", "two.zip"):
        install(world, world.write(name, zipped({f"{RAG}.icc": profile(RAG), f"{name}.icc": profile(name)})))
    world.run("uninstall", "one.zip")
    assert sorted(tree(world)) == [f"{RAG}.icc", "two.zip.icc"] and len(papers(world)) == 1
    world.run("uninstall", "two.zip")
    assert (
        tree(world) == {}
        and "PRINT" not in world.run("export").stdout
        and "Photo Rag" not in world.run("export").stdout
    )


def test_a_failure_leaves_nothing(world):
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    source = named(world, RAG, "Epson SC-P900 Acme Glossy")
    queue = ["--queue", "q", "--ppd", world.write("q.ppd", photo_ppd()), "--into", world.profiles / "new"]
    # The profiles fit, and the assignments do not.
    assert "nothing was installed" in world.error("install", source, *queue, "--yes", preexec_fn=small_disk)
    assert tree(world) == {} and world.json("uninstall") == []
    assert "--yes" in world.error("install", source, *queue) and tree(world) == {}
    assert "ExtraDirectory" in world.error("install", source, *queue[:4], "--into", "elsewhere", "--yes")


def test_rows_are_corrected_by_option(world):
    source = world.write("papers.zip", samples.download())
    odd = '=Moon | "shadow" (E) #1 \\ ü'
    corrections = [
        "moon:medium=premium luster photo paper",
        f"moon:paper={odd}",
        "pearl:offer=no",
        "intent=perceptual",
    ]
    install(world, source, *(f"--set={text}" for text in corrections))
    assert {name: (paper["medium"], paper["intent"]) for name, paper in papers(world).items()} == {
        odd: ("Premium Luster Photo Paper", "perceptual"),
        "Hahnemühle German Etching 310": ("Velvet Fine Art Paper", "perceptual"),
    }
    queue = ["install", source, "--queue", "q", "--ppd", "q.ppd", "--yes", "--set"]
    for text, cause in (
        ("1:medium=Glosy", "(did you mean 'Glossy'?); it has 'Plain Paper' (Plain), 'Premium Glossy"),
        ("9:ink=MK", "fits no row"),
        ("1:papr=x", "'paper'"),
        ("1:ink=ZZ", "PK or MK"),
        ("Hahnemühle:paper=", "needs a name"),
    ):
        assert cause in world.error(*queue, text)


@pytest.mark.parametrize("dropped_in", [None, "q", "q|other"])
def test_a_paper_is_taken_out_of_the_menu_later(world, dropped_in):
    source = named(world, RAG)
    if dropped_in:
        world.install(RAG, profile(RAG))
        world.write("etc/assignments.d/a.csv", f"file,queue,paper\n{RAG}.icc,{dropped_in},Rag\n")
    else:
        install(world, source)
    before = world.run("export").stdout
    assert len(papers(world)) == 1
    again = ["install", source, "--queue", "q", "--ppd", "q.ppd", "--yes", "--set=offer=no"]
    assert "dry run" in world.run(*again, "--dry-run").stdout and len(papers(world)) == 1
    assert "1 is taken out" in world.run(*again).stdout and papers(world) == {}
    assert world.facts(RAG)[0].get("queue", "") == ("other" if dropped_in == "q|other" else "")
    assert "nothing was changed" in world.run(*again).stdout
    if not dropped_in:
        assert install(world, source)[RAG]["standing"] == "installed" and papers(world) == {}
        install(world, source, "--set=offer=yes")
        assert world.run("export").stdout == before
    world.run("uninstall", source)
    assert len(papers(world)) == len(tree(world)) == (1 if dropped_in else 0)
    assert world.run("export").stdout.splitlines()[1:] == (before.splitlines()[1:] if dropped_in else [])


def test_a_medium_that_a_person_gives_tells_the_ink(world):
    source = named(world, "HFA_EpsSC-P900_Moonshadow")
    assert [row["ink"] for row in install(world, source, "--set=medium=Matte").values()] == ["MK"]
    before = world.run("export").stdout
    install(world, source, "--set=medium=Matte")
    assert world.run("export").stdout == before


def test_advice_that_the_driver_lacks_still_tells_the_kind(world):
    rows = install(world, named(world, "MOAB Entrada Rag Bright P900 USFA"))
    assert [(row["media_type"], row["ink"]) for row in rows.values()] == [("Velvet", "MK")]


def test_it_says_what_else_changes(world):
    install(world, world.write("a.icc", profile(RAG)))
    for year, remark in ((2021, "takes the place of a.icc"), (2019, "the newer a.icc stays")):
        assert (
            remark in install(world, world.write("b.icc", profile(RAG, year=year)), "--dry-run")["b"]["remark"]
        )
    second = world.json("install", "a.icc", "--queue=two", "--ppd=q.ppd", "--yes", "--set=medium=Matte")
    assert second["profiles"][0]["remark"] is None
    assert [paper["medium"] for paper in papers(world).values()] == ["Velvet Fine Art Paper"]
    assert world.json("printer", "show", "two", "--ppd=q.ppd")["papers"][0]["medium"] == "Archival Matte Paper"


def test_a_queue_that_names_no_model_is_asked_about(world):
    rows = install(world, named(world, RAG), text=photo_ppd().replace("Epson SC-P900", "Printer"))
    assert (rows[RAG]["standing"], rows[RAG]["remark"]) == ("in-doubt", "the queue does not name its printer")


def test_a_conversation_at_the_terminal(world):
    command = [
        "install",
        world.write("papers.zip", samples.download()),
        "--queue",
        "q",
        "--ppd",
        world.write("q.ppd", photo_ppd()),
    ]
    assert world.at_terminal(*command, typed="\nn\n")[0] == 1 and tree(world) == {}
    assert world.at_terminal(*command)[0] == 1 and tree(world) == {}
    status, shown = world.at_terminal(*command, typed="Glosy\n2\n1\nEtching\n4\n\n\n\n\ny\n")
    assert status == 0 and "the driver has no MediaType 'Glosy'" in shown
    assert {name: paper["medium"] for name, paper in papers(world).items()} == {
        "Etching": "Archival Matte Paper",
        "Hahnemühle Moonshadow": "Premium Glossy Photo Paper",
        "Hahnemühle FineArt Pearl 285": "Premium Luster Photo Paper",
    }


def test_an_archive_in_a_scanned_folder_is_pointed_out(world):
    world.write("profiles/Papers.ZIP", samples.download())
    assert all("'iccmatch install' unpacks it" in world.run(command).stdout for command in ("status", "check"))


@pytest.mark.parametrize("closed", [None, "private", "private/a.icc"])
def test_the_root_helper_takes_only_what_its_caller_can_read(root_world, closed):
    world, data = root_world, profile("a")
    path = world.write("private/a.icc", data)
    if closed:
        (world.root / closed).chmod(0o750)
    world.start()
    command = [BUILD / "iccmatch-admin", "install", f"file={path}", f"id={profile_id(data)}"]
    result = subprocess.run(
        command, env=world.env | {"PKEXEC_UID": str(NOBODY)}, capture_output=True, text=True
    )
    installed = [(file.read_bytes(), file.stat().st_uid) for file in world.profiles.iterdir()]
    assert (result.returncode, installed) == ((1, []) if closed else (0, [(data, 0)]))
    assert ("Permission denied" in result.stdout) == bool(closed)
