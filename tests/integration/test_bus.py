"""The D-Bus interface, the library and the examples."""
import json
import os
import pty
import re
import signal
import subprocess
from xml.etree import ElementTree

import dbus
import pytest
from support import icc, samples
from support.world import BUILD, NAME, PATH, SOURCE


def test_busctl_on_real_profiles(world, corpus):
    world.start(*world.daemon_options(), "--dir", corpus / "profiles")
    arguments = ["Select", "a{ss}a{sv}", "2", "printer", "Epson SC-P800", "finish", "matte", "0"]
    verdict, matches, _ = json.loads(
        subprocess.check_output(["busctl", "--json=short", "call", NAME, PATH, NAME, *arguments], env=world.env)
    )["data"]
    assert (verdict, matches[0]["description"]["data"]) == ("exact", "SC-P800 Series Epson Archival Matte")


def test_the_interface_is_the_published_one(world):
    def members(text):
        interface = ElementTree.fromstring(text).find(f"interface[@name='{NAME}']")
        return {
            (m.tag, m.get("name"), m.get("type")): [
                (a.get("name"), a.get("type"), a.get("direction")) for a in m.findall("arg")
            ]
            for m in interface
        }

    live = world.start().bus.call_blocking(
        NAME, PATH, "org.freedesktop.DBus.Introspectable", "Introspect", "", ()
    )
    assert members(live) == members((SOURCE / f"schema/{NAME}.xml").read_text())
    manual = (SOURCE / f"docs/man/{NAME}.5").read_text()
    assert [name for _, name, _ in members(live) if name not in manual] == []


def test_the_first_answers_come_from_a_whole_index(world):
    for number in range(2000):
        world.install(f"{number}", icc.profile(f"{number}", icc.facts(queue=number % 1000), size=5000))
    service = world.start()
    assert service.select(queue=999) == ("ambiguous", ["1999", "999"])
    assert service.get("ProfileCount") == 2000 and service.get("Directories") == [str(world.profiles)]
    assert [
        item["description"]
        for item in service.call("List", {}, {"offset": dbus.UInt32(2), "limit": dbus.UInt32(2)})
    ] == ["10", "100"]
    world.stop(world.daemon)
    world.configure("ScanWaitSec=0")
    with pytest.raises(dbus.DBusException, match="Busy"):
        world.start(*world.daemon_options(), "--no-index").call("List", {}, {})


def test_open_errors_and_rescan(world):
    path = world.install("a", finish="gl")
    service = world.start()
    with os.fdopen(service.call("Open", "a").take(), "rb") as file:
        assert file.read() == path.read_bytes()
        with pytest.raises(OSError):
            os.write(file.fileno(), b"x")
    outside = world.write("outside.icc", icc.profile("outside"))
    for method, arguments, error in [
        ("Open", (str(outside),), "NotFound"),
        ("Get", (f"{world.profiles}/../outside.icc", {}), "NotFound"),
        ("Select", ({"finsh": "gl"}, {}), "InvalidArgs"),
        ("Select", ({"finish": "gl"}, {"unattended": "yes"}), "InvalidArgs"),
    ]:
        with pytest.raises(dbus.DBusException, match=error):
            service.call(method, *arguments)
    # inotify on the folder does not see a write through another name of the file.
    os.link(path, world.root / "alias")
    world.write("alias", icc.profile("a", icc.facts(finish="mt")))
    service.call("Rescan")
    assert service.select(finish="mt") == ("exact", ["a"])


def test_changed_carries_the_generation(world):
    service = world.start()
    before = service.get("Generation")
    world.spawn("dbus-monitor", "--system", f"type=signal,interface={NAME}")
    world.wait_for(lambda: "NameLost" in world.log())
    world.install("a")
    world.wait_for(lambda: f"uint64 {service.get('Generation')}" in world.log() and service.files() == ["a"])
    assert service.get("Generation") > before


def test_the_users_service_then_the_systems_then_a_private_one(world):
    world.write("home/.local/share/icc/mine.icc", icc.profile("mine", icc.facts(queue="mine")))
    assert world.json("status", private=False)["service"] == "private"
    assert "not running" in world.error("--system", "status", private=False)
    world.start()
    assert world.json("status", private=False)["service"] == "system"
    world.start("--user", kind="session")
    assert world.json("status", private=False)["service"] == "user"
    assert world.select("queue=mine", private=False) == ("exact", ["mine"])
    assert world.select("queue=mine", "--system", private=False) == ("none", [])
    assert (
        world.json("--system", "show", "home/.local/share/icc/mine.icc", private=False)["description"] == "mine"
    )


def test_progress_is_drawn_on_a_terminal(world):
    # Hashing a gigabyte outlasts the pause before the bar appears.
    for name in "ab":
        with open(world.install(name, icc.u32(500 << 20) + icc.profile(name)[4:]), "r+b") as file:
            file.truncate(500 << 20)
    ours, theirs = pty.openpty()
    world.run("list", capture_output=False, stdout=subprocess.DEVNULL, stderr=theirs)
    os.close(theirs)
    assert re.search(rb"Hashing +\[[#.]+\]", os.read(ours, 4096))
    os.close(ours)


def test_the_library_exports_its_header_and_nothing_else():
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / ".libs/libiccmatch.so"], text=True)
    declared = set(re.findall(r"\b(iccmatch_\w+)\(", (SOURCE / "client/lib/iccmatch.h").read_text()))
    assert set(re.findall(r" T (\S+)", symbols)) == {f"{name}@@LIBICCMATCH_1" for name in declared}


def test_the_examples_of_the_manual(world):
    samples.write(world.profiles, samples.catalogue())
    world.start()
    expected = f"{world.profiles}/HFA_EpsSC-P900_MK_PhotoRag308.icc"
    for program in ([BUILD / "example-select"], ["/usr/bin/python3", SOURCE / "client/examples/choose.py"]):
        assert (
            subprocess.check_output([*program, "Epson SC-P900", "Photo Rag"], env=world.env, text=True)
            == expected + "\n"
        )
    command = re.search(r"^busctl .*?[^\\]\n", (SOURCE / "docs/programming.md").read_text(), re.M | re.S)[0]
    assert expected in subprocess.check_output(command, shell=True, env=world.env, text=True)


def test_the_dialog(world):
    for name, quality in (("Rag, January", "high"), ("Rag, June", "high"), ("Rag, draft", "draft")):
        world.install(name, printer="Epson SC-P900", paper="Photo Rag", quality=quality)
    ids = {item["description"]: item["id"] for item in world.start().call("List", {}, {})}
    server = world.spawn(
        "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "560x300x24", stdout=subprocess.PIPE
    )
    with server.stdout:
        world.env |= {
            "DISPLAY": ":" + server.stdout.readline().decode().strip(),
            "NO_AT_BRIDGE": "1",
            "ASAN_OPTIONS": "detect_leaks=0",
        }
    world.spawn(BUILD / "iccmatch-dialog")

    def press(*keys, expect):
        start = len(world.log())
        subprocess.run(
            ["xdotool", "mousemove", "5", "5", "key", "--delay", "200", *keys], env=world.env, check=True
        )
        world.wait_for(lambda: expect in world.log()[start:])

    world.wait_for(lambda: "none \n" in world.log())
    press("alt+p", "Down", expect="ambiguous")
    press("alt+a", "Down", expect="ambiguous")
    press("alt+q", "Down", expect=f"exact {ids['Rag, draft']}")
    press("Down", expect="ambiguous")
    if screenshot := os.environ.get("ICCMATCH_SCREENSHOT"):
        subprocess.run(
            f"sleep 1; import -window root -strip {screenshot}", shell=True, env=world.env, check=True
        )
    press("alt+r", expect=f"exact {ids['Rag, January']}")
    (world.profiles / "Rag, January.icc").unlink()
    world.wait_for(lambda: f"exact {ids['Rag, June']}" in world.log())


def test_completion_knows_names_and_values(world):
    world.install("a", paper="Photo Rag $(touch pwned)", finish="gl")

    def complete(line):
        script = f"""source /usr/share/bash-completion/bash_completion; source {SOURCE}/client/cli/completion/iccmatch
            COMP_LINE="{world.bin}/iccmatch --dir {world.profiles} {line}"; COMP_POINT=${{#COMP_LINE}}
            read -ra COMP_WORDS <<<"${{COMP_LINE//=/ = }}"; COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _iccmatch; printf '%s\\n' "${{COMPREPLY[@]}}" """
        return subprocess.check_output(
            ["bash", "-c", script], env=world.env, cwd=world.root, text=True
        ).splitlines()

    assert complete("sel") == ["select"] and complete("select --una") == ["--unattended"]
    assert complete("select fini") == ["finish="] and complete("select finish=glo") == ["glossy"]
    assert (
        complete("select paper=Ph") == [r"Photo\ Rag\ \$\(touch\ pwned\)"]
        and not (world.root / "pwned").exists()
    )


def test_a_flood_does_not_starve_others(world):
    for number in range(300):
        world.install(f"{number}", queue=number)
    flooder, other = world.start(), world.connect()
    assert other.get("ProfileCount") == 300
    world.spawn("dbus-monitor", "--system", "--profile", "type=method_return", "type=method_call")
    world.wait_for(lambda: "NameLost" in world.log())
    world.daemon.send_signal(signal.SIGSTOP)
    for _ in range(200):
        message = dbus.lowlevel.MethodCallMessage(NAME, PATH, NAME, "Values")
        message.append("queue", {}, {}, signature="sa{ss}a{sv}")
        flooder.bus.send_message(message)
    flooder.bus.flush()
    world.wait_for(lambda: world.log().count("Values") == 200)
    asker = world.spawn(world.bin / "iccmatch", "--system", "select", "queue=7")
    world.wait_for(lambda: "Select" in world.log())
    world.daemon.send_signal(signal.SIGCONT)
    assert asker.wait() == 0
    daemon = other.bus.get_name_owner(NAME)
    replies = [
        line.split("\t")[4]
        for line in world.log().splitlines()
        if line.startswith("mr") and line.split("\t")[3] == daemon
    ]
    assert [name == flooder.bus.get_unique_name() for name in replies].index(False) < 10
