"""The daemon as a system service: who may do what, and its life under a service manager."""
import os
import re
import signal
import socket
import subprocess

import pytest
from support.world import BUILD, NAME, NOBODY, PATH, SOURCE, as_user

STRANGER = as_user(NOBODY)


def as_stranger(world, *arguments, status=0):
    return world.run("--system", *arguments, private=False, status=status, **STRANGER)


def test_without_polkit_only_root_may_change(root_world):
    world = root_world
    world.install("a", finish="gl")
    world.write("t.csv", "file,queue\na.icc,q")
    world.start()
    for command in (["assign", "a", "queue=q"], ["unassign", "a", "queue"], ["rescan"], ["import", "t.csv"]):
        assert "not authorised" in as_stranger(world, *command, status=2).stderr
        world.run("--system", *command, private=False)
    for command in (
        ["select", "finish=gl"],
        ["list"],
        ["show", "a"],
        ["export"],
        ["check"],
        ["status"],
        ["import", "t.csv", "--dry-run"],
    ):
        as_stranger(world, *command)


def test_polkit_decides_without_holding_up_others(root_world):
    world = root_world
    world.install("a", finish="gl")
    service = world.start()
    actions = world.write(
        "actions/org.iccmatch.policy", (SOURCE / "systemd/org.iccmatch.policy.in").read_bytes()
    ).parent
    rules = world.write(
        "rules/a.rules",
        "polkit.addRule(a => 0);".replace(
            "a => 0", 'function(a) { if (a.id == "org.iccmatch.assign") return "yes"; }'
        ),
    ).parent
    polkit = world.spawn_with_mounts(
        {"/usr/share/polkit-1/actions": actions, "/etc/polkit-1/rules.d": rules},
        "/usr/lib/polkit-1/polkitd",
        "--no-debug",
    )
    world.wait_for(lambda: service.bus.name_has_owner("org.freedesktop.PolicyKit1"))
    assert "org.iccmatch.rescan" in as_stranger(world, "rescan", status=2).stderr

    world.spawn("dbus-monitor", "--system", "member=CheckAuthorization")
    world.wait_for(lambda: "NameLost" in world.log())
    polkit.send_signal(signal.SIGSTOP)
    assigning = world.spawn(world.bin / "iccmatch", "--system", "assign", "a", "queue=q", **STRANGER)
    world.wait_for(lambda: "CheckAuthorization" in world.log())
    as_stranger(world, "select", "finish=gl")
    assert service.select(queue="q") == ("none", [])
    polkit.send_signal(signal.SIGCONT)
    assert assigning.wait() == 0 and service.select(queue="q") == ("exact", ["a"])


def test_nothing_unreadable_is_given_out(root_world):
    world = root_world
    world.install("open")
    world.install("closed", Note="Secret").chmod(0o640)
    world.install("private/inside", Note="Secret").parent.chmod(0o750)
    (world.profiles / "link.icc").symlink_to("private/inside.icc")
    assert len(world.start().files()) == 3
    for name, allowed in (("open", True), ("closed", False), ("private/inside", False), ("link", False)):
        for call in (
            ["Open", "s", f"{world.profiles}/{name}.icc"],
            ["Read", "sa{sv}", f"{world.profiles}/{name}.icc", "0"],
            ["Get", "sa{sv}", f"{world.profiles}/{name}.icc", "0"],
        ):
            result = subprocess.run(
                ["busctl", "call", NAME, PATH, NAME, *call],
                env=world.env,
                capture_output=True,
                text=True,
                **STRANGER,
            )
            assert (result.returncode == 0, "denied" in result.stderr or "not readable" in result.stderr) == (
                allowed,
                not allowed,
            )
    assert "Secret" not in as_stranger(world, "list", "--json").stdout
    world.install("stated", paper="Secret").chmod(0o640)
    assert "Secret" not in as_stranger(world, "export").stdout
    world.run("--system", "assign", "stated", "ink=MK", private=False)
    assert "incomplete" in as_stranger(world, "export", status=2).stderr
    as_stranger(world, "import", "--dry-run", world.write("t.csv", "file,ink\nstated.icc,"), status=2)


def test_readiness_status_watchdog_and_reload(world):
    world.install("a")
    world.configure(f"Directory={world.profiles}")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(world.root / "notify"))
        manager.settimeout(90)
        env = world.env | {"NOTIFY_SOCKET": str(world.root / "notify"), "WATCHDOG_USEC": "200000"}
        service = world.start("--config", world.config, "--state", world.state, env=env)
        heard = ""
        while not all(word in heard for word in ("READY=1", "WATCHDOG=1", "STATUS=Serving 1 profiles")):
            heard += manager.recv(999).decode()
    world.configure("Nonsense")
    world.daemon.send_signal(signal.SIGHUP)
    world.wait_for(lambda: "earlier settings stay" in world.log())
    assert service.files() == ["a"]
    world.configure(f"Directory={world.root}/other")
    world.wait_for(lambda: service.files() == [])
    assert world.stop(world.daemon) == 0


def test_exit_when_idle_loses_no_request(world):
    world.install("a", finish="gl")
    world.start_activating_bus(idle_seconds=1)
    bystander, client = world.connect().bus, world.connect()
    assert client.select(finish="gl") == ("exact", ["a"])
    first = bystander.get_name_owner(NAME)
    subprocess.run(["sleep", "2"])
    assert bystander.get_name_owner(NAME) == first, "it must stay while a client is connected"
    client.bus.close()
    # Calls aimed at the moment of exit.
    for pause in ("0.99", "1.0", "1.002", "1.005"):
        subprocess.run(["sleep", pause])
        assert world.select("--system", "finish=gl", private=False) == ("exact", ["a"])
    client = world.connect()
    assert client.files() == ["a"]
    pid = world.pid_of(bystander)
    client.bus.close()
    world.wait_for(lambda: not bystander.name_has_owner(NAME))
    world.wait_for(lambda: not os.path.exists(f"/proc/{pid}/fd/0"))


@pytest.mark.parametrize("unit, limit", [("iccmatchd", 1.2), ("iccmatch-colord", 2.0)])
def test_confinement(unit, limit):
    report = subprocess.check_output(
        ["systemd-analyze", "security", "--offline=true", BUILD / f"systemd/system/{unit}.service"], text=True
    )
    assert float(re.search(r"exposure level for \S+ ([0-9.]+)", report)[1]) <= limit
