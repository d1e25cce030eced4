"""make install, and what it leaves."""
import re
import shutil
import subprocess

import pytest
from support import documents, samples
from support.printing import Cups, ppd
from support.world import BUILD, SOURCE


def test_everything_works_from_a_prefix(root_world):
    world, prefix, build = root_world, root_world.root / "prefix", root_world.root / "build"
    if (SOURCE / "config.status").exists():
        pytest.skip("a source tree that is configured in place allows no second build")
    build.mkdir()
    options = {"cwd": build, "check": True, "env": world.env}
    subprocess.run([SOURCE / "configure", "-q", f"--prefix={prefix}", "--without-gtk", "CFLAGS=-O0"], **options)
    subprocess.run(["make", "-s", "-j2", "install", f"DESTDIR={world.root}/stage"], **options)
    (world.root / "stage" / prefix.relative_to("/")).rename(prefix)
    assert [path for path in (world.root / "stage").rglob("*") if not path.is_dir()] == []
    shutil.rmtree(build)

    world.bin = prefix / "bin"
    samples.write(world.profiles, samples.catalogue())
    assert world.select("finish=glossy", "queue=press") == ("exact", ["press-cover"])
    world.start()
    flags = f"$(PKG_CONFIG_PATH={prefix}/lib/pkgconfig pkg-config --cflags --libs libiccmatch) -Wl,-rpath,{prefix}/lib"
    example = f"cc {prefix}/share/doc/iccmatch/examples/select.c {flags} && ./a.out p900 'Photo Rag'"
    assert b"PhotoRag308" in subprocess.check_output(example, shell=True, cwd=world.root, env=world.env)

    cups = Cups(world)
    cups.add("press", ppd())
    world.run("printer", "enable", "press", private=False)
    cups.print("press", documents.Pdf().data(), "MediaType=Matte")
    assert f"{prefix}/lib/cups/filter/iccmatch-cups" in cups.log
    assert f"iccmatch: printing with {world.profiles}/press-body.icc" in cups.log


def configured(world, *options, status=0, **env):
    if (SOURCE / "config.status").exists():
        pytest.skip("a source tree that is configured in place allows no second build")
    command = [SOURCE / "configure", "CUPS_CONFIG=/nonexistent", *options]
    result = subprocess.run(command, cwd=world.root, env=world.env | env, capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    return result


def test_configure_finds_cups_by_pkg_config_and_takes_folders(world):
    folders = "cups_datadir=/c/data\ncups_serverbin=/c/bin\ncups_serverroot=/c/etc\n"
    world.write("pc/cups.pc", folders + "Name: CUPS\nDescription: CUPS\nVersion: 2.5.0\nLibs: -lcups\n")
    options = ["--with-cupsfilterdir=/filters", "--with-systemdsystemunitdir=/units"]
    summary = configured(world, *options, PKG_CONFIG_PATH=str(world.root / "pc")).stdout
    assert re.search("CUPS filter: +/filters\n +system units: +/units\n.*\n +built with: +cups ", summary)
    assert '#define CUPS_SERVERBIN "/c/bin"' in (world.root / "config.h").read_text()
    assert re.findall("(?m)^cupsfilterdir = (.*)", (world.root / "Makefile").read_text()) == ["/filters"]


def test_configure_asks_cups_config_for_folders_that_pkg_config_does_not_name(world):
    world.write("pc/cups.pc", "Name: CUPS\nDescription: CUPS\nVersion: 2.4.10\nLibs: -lcups\n")
    env = {"PKG_CONFIG_PATH": str(world.root / "pc")}
    assert "neither cups.pc nor cups-config" in configured(world, status=1, **env).stderr

    world.write("cups-config", '#!/bin/sh\necho "/c/${1#--}"\n')
    (world.root / "cups-config").chmod(0o755)
    configured(world, f"CUPS_CONFIG={world.root}/cups-config", **env)
    folders = re.findall('#define CUPS_[A-Z]+ "(.*)"', (world.root / "config.h").read_text())
    assert folders == ["/c/datadir", "/c/serverbin", "/c/serverroot"]


def test_configure_says_when_it_leaves_printing_out(world):
    result = configured(world, "--without-lcms")
    assert "printing is left out" in result.stderr and re.search("left out: +cups settings", result.stdout)


def test_the_manual_names_every_command_and_option(world):
    def helped(*command):
        return subprocess.check_output([*command, "--help"], env=world.env, text=True)

    commands = re.findall(r"^  ([a-z]+) ", helped(BUILD / "iccmatch"), re.M)
    texts = {
        "iccmatch.1": "".join(helped(BUILD / "iccmatch", command) for command in commands),
        "iccmatchd.8": helped(BUILD / "iccmatchd").replace("--help, --version", ""),
    }
    assert len(commands) > 10
    for page, text in texts.items():
        manual = (SOURCE / "docs/man" / page).read_text().replace("\\-", "-")
        manual = re.sub(r"\\f[BIR]", " ", manual)
        words = re.findall(r"--[a-z0-9-]+", text) + re.findall(r"^Usage: iccmatch (\w+)", text, re.M)
        assert [word for word in words if not re.search(rf"(?<![\w-]){word}(?![\w-])", manual)] == []


def test_the_excerpts_in_the_docs_are_from_the_examples():
    excerpts = re.findall(r"```(?:c|python)\n(.*?)```", (SOURCE / "docs/programming.md").read_text(), re.S)
    for excerpt, example in zip(excerpts, ("choose.py", "select.c", "dialog-papers.c"), strict=True):
        assert excerpt in (SOURCE / "client/examples" / example).read_text()
