"""The D-Bus interface, the library and the examples."""
import contextlib
import json
import os
import pty
import re
import select
import signal
import subprocess
from xml.etree import ElementTree

import dbus
import pytest
from support import icc, papers, samples
from support.world import BUILD, NAME, NOBODY, PATH, PATIENCE, SOURCE, as_user, plain


@contextlib.contextmanager
def endless_hashing(world):
    """A terabyte of sparse profiles: no machine is through with them before they are taken away."""
    for number in range(2000):
        with open(
            world.write(f"huge/{number}.icc", icc.u32(500 << 20) + icc.profile("huge")[4:]), "r+b"
        ) as file:
            file.truncate(500 << 20)
    folder = (world.root / "huge").rename(world.profiles / "huge")
    yield
    folder.rename(world.root / "huge")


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
    headings = " ".join(re.findall(r"^\.TP\n(.*)", manual, re.M)).replace('"', " ").split()
    assert [name for _, name, _ in members(live) if name not in headings] == []


def documented_members():
    """Yields each element of the published interface, with its arguments' texts and its own text."""
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    node = ElementTree.parse(SOURCE / f"schema/{NAME}.xml", parser).getroot()
    for parent in (node, node.find("interface")):
        for before, member in zip([None, *parent], parent):
            if member.tag is ElementTree.Comment:
                continue
            assert before is not None and before.tag is ElementTree.Comment, member.get("name")
            head, _, text = before.text.strip().partition("\n\n")
            title, *parts = re.split(r"\n +@(\w+):", head)
            assert title == f"{member.get('name')}:"
            yield member, dict(zip(parts[::2], map(str.strip, parts[1::2]))), text.strip()


def test_every_member_and_argument_is_documented():
    members = list(documented_members())
    assert {member.tag for member, _, _ in members} == {"interface", "method", "signal", "property"}
    for member, arguments, text in members:
        names = [argument.get("name") for argument in member.findall("arg")]
        assert list(arguments) == (["short_description"] if member.tag == "interface" else names)
        assert all(sentence.endswith(".") for sentence in (text, *arguments.values())), member.get("name")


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


def test_a_call_that_outwaits_a_scan_is_told_to_ask_again(world):
    world.configure("ScanWaitSec=0")
    service = world.start()
    assert world.json("list", private=False) == []
    with endless_hashing(world), pytest.raises(dbus.DBusException, match="Busy"):
        service.call("List", {}, {})
    assert world.json("list", private=False) == []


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
        ("Read", (str(outside), {}), "NotFound"),
        ("Get", (f"{world.profiles}/../outside.icc", {}), "NotFound"),
        ("Select", ({"finsh": "gl"}, {}), "InvalidArgs"),
        ("Select", ({"finish": "gl"}, {"unattended": "yes"}), "InvalidArgs"),
    ]:
        with pytest.raises(dbus.DBusException, match=error):
            service.call(method, *arguments)
    world.install("a", finish="mt")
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
    ours, theirs = pty.openpty()
    drawn = b""
    with endless_hashing(world):
        process = world.spawn(world.bin / "iccmatch", *world.daemon_options(), "list", stderr=theirs)
        while not re.search(rb"Hashing +\[[#.]+\]", drawn):
            assert select.select([ours], [], [], PATIENCE)[0]
            drawn += os.read(ours, 4096)
    assert process.wait(PATIENCE) == 0
    os.close(theirs)
    os.close(ours)


def test_the_library_exports_its_header_and_nothing_else():
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / ".libs/libiccmatch.so"], text=True)
    declared = set(re.findall(r"\b(iccmatch_\w+)\(", (SOURCE / "client/lib/iccmatch.h").read_text()))
    later = {"iccmatch_value_bytes": 3, "iccmatch_request_add_entry": 2, "iccmatch_request_add_object": 2}
    later |= {"iccmatch_call_start": 4, "iccmatch_call_cancel": 4}
    later |= dict.fromkeys([name for name in declared if "_paper" in name], 4)
    assert set(re.findall(r" T (\S+)", symbols)) == {
        f"{name}@@LIBICCMATCH_{later.get(name, 1)}" for name in declared
    }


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


def start_dialog(world):
    """Returns a function that presses keys in it, and waits for it to print something."""
    server = world.spawn(
        "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "560x340x24", stdout=subprocess.PIPE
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

    return press


def test_the_dialog(world):
    for name, quality in (("Rag, January", "high"), ("Rag, June", "high"), ("Rag, draft", "draft")):
        world.install(name, printer="Epson SC-P900", paper="Photo Rag", quality=quality)
    ids = {item["description"]: item["id"] for item in world.start().call("List", {}, {})}
    press = start_dialog(world)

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


def test_the_dialog_lists_renames_and_loads_papers(world):
    service = papers.start_with_profiles(world)
    papers.add(service, "Lab's", queue="")
    canvas = papers.add(service, "Canvas", queue="office")
    baryta, rag = (papers.add(service, name, queue="studio") for name in ("Baryta", "Rag"))
    press = start_dialog(world)

    def state():
        return {
            id: (paper["name"], paper.get("loaded", False))
            for id, paper in papers.listed(service, "studio").items()
        }

    world.wait_for(lambda: "paper of office: Canvas\n" in world.log())
    press("alt+s", "alt+q", "Down", expect="paper of studio: Baryta\npaper of studio: Rag\n")
    press("alt+a", "Down", "alt+l", expect="paper of studio: Rag (loaded)\n")
    assert state() == {baryta: ("Baryta", False), rag: ("Rag", True)}

    # What is typed survives another program's change.
    press("alt+n", *"art", expect="")
    papers.set_papers(service, {"id": baryta, "name": "Gloss"})
    world.wait_for(lambda: "paper of studio: Gloss\n" in world.log())
    press("alt+r", expect="paper of studio: art (loaded)\n")
    assert state() == {baryta: ("Gloss", False), rag: ("art", True)}

    press("alt+n", "BackSpace", "alt+r", expect="needs a name")
    assert state()[rag] == ("art", True) and not papers.listed(service)[canvas].get("loaded")
    assert "Lab's" not in world.log()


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

    world.install("b", paper="Canvas", queue="q")
    assert complete("paper lo") == ["load"] and complete("paper load --queue q Ca") == ["Canvas"]
    assert complete("paper set Canvas in") == ["ink=", "intent="] and complete("paper add Ca") == [""]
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
    flood = 120  # the bus lets a caller wait for 128 replies
    assert other.get("ProfileCount") == 300
    world.spawn("dbus-monitor", "--system", "--profile", "type=method_return", "type=method_call")
    world.wait_for(lambda: "NameLost" in world.log())
    world.daemon.send_signal(signal.SIGSTOP)
    for _ in range(flood):
        message = dbus.lowlevel.MethodCallMessage(NAME, PATH, NAME, "Values")
        message.append("queue", {}, {}, signature="sa{ss}a{sv}")
        flooder.bus.send_message(message)
    flooder.bus.flush()
    world.wait_for(lambda: world.log().count("\tValues\n") == flood)
    asker = world.spawn(
        "busctl",
        "call",
        NAME,
        PATH,
        NAME,
        "Select",
        "a{ss}a{sv}",
        "1",
        "queue",
        "7",
        "0",
        stdout=subprocess.DEVNULL,
    )
    world.wait_for(lambda: "\tSelect\n" in world.log())
    world.daemon.send_signal(signal.SIGCONT)
    assert asker.wait() == 0
    daemon = other.bus.get_name_owner(NAME)

    def replies():
        fields = [line.split("\t") for line in world.log().splitlines() if line.startswith("mr")]
        return [row[4] == flooder.bus.get_unique_name() for row in fields if row[3] == daemon]

    world.wait_for(lambda: len(replies()) == flood + 1)
    assert replies().index(False) < 10


def test_no_call_ends_the_service(world):
    world.install("a", queue="q")
    service = world.start()
    bus, huge = service.bus, "x" * ((32 << 20) - 220)
    for interface, method, signature, arguments in [
        ("org.freedesktop.DBus.Properties", "Get", "ss", (NAME, huge[:-20])),
        ("org.freedesktop.DBus.Properties", "GetAll", "s", (huge,)),
        (NAME, "Get", "sa{sv}", (huge, {})),
        (NAME, "Get", "sa{sv}", ("/" + huge, {})),
        (NAME, "FindLinks", "ssa{ss}a{sv}", (huge[:-40], "", {}, {})),
        (
            NAME,
            "Normalize",
            "a{ss}a{sv}",
            ({f"n{n}": huge[:65000] + "\xe4" * 200 for n in range(505)}, {"force": True}),
        ),
        (NAME, "Select", "a{ss}a{sv}", ({"queue": "\ufffe"}, {})),
        (NAME, "Import", "sa{sv}", ("file,queue\na.icc," + "a|" * (1 << 20), {"dry-run": True})),
    ]:
        with pytest.raises(dbus.DBusException, match="Unknown|NotFound|LimitsExceeded|InvalidArgs|Failed"):
            bus.call_blocking(NAME, PATH, interface, method, signature, arguments, timeout=PATIENCE)
        assert service.select(queue="q") == ("exact", ["a"])
    reading, writing = os.pipe()
    with pytest.raises(dbus.DBusException, match="memfd"):
        bus.call_blocking(NAME, PATH, NAME, "ImportFile", "ha{sv}", (dbus.types.UnixFd(reading), {}))
    os.close(reading)
    os.close(writing)


def test_more_clients_than_the_bus_has_match_rules(root_world):
    world = root_world
    service = world.start(*world.daemon_options(), "--exit-idle=120")
    script = f"""import dbus, sys
buses = [dbus.SystemBus(private=True) for _ in range(200)]
for bus in buses:
    bus.call_blocking("{NAME}", "{PATH}", "{NAME}", "Status", "a{{sv}}", ({{}},))
print("called", flush=True)
sys.stdin.read()"""
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    # The bus allows one user 256 connections, and only knows users that exist.
    crowds = [
        world.spawn("/usr/bin/python3", "-c", script, **options, **as_user(user)) for user in (1, 2, NOBODY)
    ]
    assert [crowd.stdout.readline() for crowd in crowds] == [b"called\n"] * 3 and service.files() == []
    for crowd in crowds:
        crowd.communicate()


STRICT = {"strict-options": True}
ARGUMENTS = {
    "Select": ("a{ss}", {"queue": "q"}),
    "FindLinks": ("ssa{ss}", "", "", {}),
    "List": ("a{ss}", {}),
    "Get": ("s", "a"),
    "Values": ("sa{ss}", "queue", {}),
    "Read": ("s", "a"),
    "Export": ("",),
    "ExportFile": ("",),
    "Import": ("s", "file,ink\n"),
    "ListPapers": ("s", ""),
    "SetPapers": ("aa{sv}", []),
    "LoadPaper": ("ss", "q", ""),
    "Check": ("",),
    "Status": ("",),
    "Registry": ("s", "ink"),
    "Normalize": ("a{ss}", {}),
}
STRINGS = dbus.Dictionary({"Code": "Label"}, signature="sv")
PROFILES = dbus.Array([dbus.Dictionary({"id": "11" * 16}, signature="sv")], signature="a{sv}")
OPTIONS = (
    dict.fromkeys("unattended ignore-unknown chain dry-run merge force all-sources unload wait".split(), False)
    | dict.fromkeys("limit offset reader report-limit".split(), dbus.UInt32(0))
    | dict.fromkeys("locale media-label among printer".split(), "")
    | {
        "paper": "q/Rag",
        "driver-options": STRINGS,
        "media": STRINGS,
        "source-profiles": PROFILES,
        "destination-profiles": PROFILES,
        "more-facts": dbus.Array([], signature="a{sv}"),
    }
)


def option_error(service, method, options):
    """The message with which the call is refused as InvalidArgs, or None if it is answered."""
    with os.fdopen(os.memfd_create("table"), "w") as table:
        print("file,ink", file=table, flush=True)
        signature, *arguments = (ARGUMENTS | {"ImportFile": ("h", dbus.types.UnixFd(table))})[method]
    try:
        service.bus.call_blocking(NAME, PATH, NAME, method, signature + "a{sv}", (*arguments, options))
    except dbus.DBusException as error:
        assert error.get_dbus_name() == "org.freedesktop.DBus.Error.InvalidArgs"
        return error.get_dbus_message()
    return None


def test_strict_options_name_the_faulty_one(world):
    world.install("a", queue="q")
    service = world.start()
    wrong = "the option '{}' has the wrong type; it must be {}".format
    for method, options, message in [
        ("Select", {"unatended": True}, "Select has no option 'unatended' (did you mean 'unattended'?)"),
        ("List", {"unattended": True}, "List has no option 'unattended'"),
        ("Select", {"among": 1}, wrong("among", "a string")),
        ("Select", {"driver-options": {"Quality": 1}}, wrong("driver-options", "a dictionary of strings")),
        ("FindLinks", {"source-profiles": STRINGS}, wrong("source-profiles", "an array of dictionaries")),
    ]:
        assert option_error(service, method, options | STRICT) == message
        assert option_error(service, method, options) is None
        assert option_error(service, method, options | {"strict-options": False}) is None

    assert option_error(service, "List", {"limit": "1"} | STRICT) == wrong("limit", "an integer")
    assert option_error(service, "List", {"limit": "1"}) == "the option 'limit' has the wrong type"
    assert option_error(service, "List", {"limit": dbus.Int64(1)} | STRICT) is None
    assert "'strict-options' has the wrong type" in option_error(service, "List", {"strict-options": "yes"})


def test_each_method_takes_exactly_its_documented_options(world):
    world.install("a", queue="q", paper="Rag")
    service = world.start()
    documented = {
        member.get("name"): set(re.findall(r"[\w-]+", arguments["options"])) - {"Takes", "and"}
        for member, arguments, _ in documented_members()
        if "options" in arguments
    }
    assert set(documented) == {*ARGUMENTS, "ImportFile"}
    for method, names in documented.items():
        taken = {
            name
            for name, value in (OPTIONS | STRICT).items()
            if option_error(service, method, {name: value} | STRICT) is None
        }
        assert taken == names, method


def normalize(service, facts, more_facts):
    entries = dbus.Array([dbus.Dictionary(fact, signature="sv") for fact in more_facts], signature="a{sv}")
    arguments = (facts, {"more-facts": entries})
    return plain(service.bus.call_blocking(NAME, PATH, NAME, "Normalize", "a{ss}a{sv}", arguments))


def test_normalize_takes_several_values_of_one_name(world):
    service = world.start()
    more = [{"name": "finish", "value": value} for value in ("glossy", "satin")]
    entries = normalize(service, {"finish": "matte"}, more)
    assert [entry["value"] for entry in entries] == ["mt", "gl", "st"]
    assert entries[1:2] == normalize(service, {"finish": "glossy"}, [])

    # Older clients repeat the key.
    repeated = ["3", "finish", "matte", "finish", "glossy", "finish", "satin", "0"]
    command = ["busctl", "--json=short", "call", NAME, PATH, NAME, "Normalize", "a{ss}a{sv}", *repeated]
    (entries,) = json.loads(subprocess.check_output(command, env=world.env))["data"]
    assert [entry["value"]["data"] for entry in entries] == ["mt", "gl", "st"]


def test_normalize_checks_more_facts_like_the_others(world):
    service = world.start()
    for fact, message in [
        ({"name": "finsh", "value": "gl"}, "unknown name 'finsh'"),
        ({"name": "finish"}, "needs the strings"),
        ({"name": 1, "value": "gl"}, "needs the strings"),
    ]:
        with pytest.raises(dbus.DBusException, match=f"InvalidArgs.*{message}"):
            normalize(service, {}, [fact])
    assert "wrong type" in option_error(service, "Normalize", {"more-facts": STRINGS})

    full = [{"name": "queue", "value": "q"}] * 4096
    assert len(normalize(service, {}, full)) == len(full)
    with pytest.raises(dbus.DBusException, match="LimitsExceeded"):
        normalize(service, {"queue": "q"}, full)
