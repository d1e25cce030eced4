"""libiccmatch in a long-lived program: stalls, cancelling, restarts, forks, signals and descriptors."""
import os
import queue
import re
import signal
import subprocess
import threading
from pathlib import Path

import pytest
from support import icc, papers
from support.world import BUILD, NAME, PATIENCE, SOURCE, is_stopped, names

# With this time-out, a function that waited for a stalled peer would outlast the test's patience.
LONG_TIMEOUT = f"timeout {100 * PATIENCE * 1000}"


class Host:
    def __init__(self, world, *arguments, **options):
        self.world, self.lines, self.changes = world, queue.Queue(), 0
        self.process = world.spawn(
            BUILD / "test-host", *arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **options
        )
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        with self.process.stdout:
            for line in self.process.stdout:
                if line == "changed\n":
                    self.changes += 1
                else:
                    self.lines.put(line.strip())

    def next(self):
        return self.lines.get(timeout=PATIENCE)

    def do(self, word):
        print(word, file=self.process.stdin, flush=True)
        return self.next()

    def take(self, count):
        return [self.next() for _ in range(count)]

    def do_all(self, *commands):
        """Runs the commands with no turn of the event loop between them."""
        return [self.do(";".join(commands)), *self.take(len(commands) - 1)]

    def hears_of(self, action):
        before = self.changes
        action()
        self.world.wait_for(lambda: self.changes > before)

    def children(self):
        return [
            int(pid)
            for pid in Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text().split()
        ]

    def daemon(self):
        return next(pid for pid in self.children() if Path(f"/proc/{pid}/comm").read_text() == "iccmatchd\n")


def private_host(world, **options):
    world.install("a")
    host = Host(world, BUILD / "iccmatchd", "profiles", "state", world.config, cwd=world.root, **options)
    assert host.do("call") == "1 profiles"
    return host


def test_a_watcher_has_the_service_started_again(world):
    world.start_activating_bus()
    host, bus = Host(world, "system"), world.connect().bus
    assert (host.do("watch"), host.do("call")) == ("watching", "0 profiles")
    for name, stop in (("a", signal.SIGTERM), ("b", signal.SIGKILL)):
        host.hears_of(lambda: os.kill(world.pid_of(bus), stop))
        world.wait_for(lambda: bus.name_has_owner(NAME))
        host.hears_of(lambda: world.install(name))
    assert host.do("call") == "2 profiles"


@pytest.mark.parametrize("watching", [False, True])
def test_a_client_outlives_the_bus(world, watching):
    world.start()
    host = Host(world, "system")
    assert host.do("call") == "0 profiles" and (not watching or host.do("watch") == "watching")
    world.daemon.send_signal(signal.SIGSTOP)
    assert host.do("send") == "sent"
    world.stop(world.buses["system"])
    assert "has stopped" in host.next() and "not running" in host.do("call")
    world.stop(world.daemon)
    world.install("a")
    if watching:
        host.hears_of(world.start)
        host.hears_of(lambda: world.install("b"))
    else:
        world.start()
    assert (host.do("send"), host.next()) == ("sent", f"{1 + watching} profiles")


def test_an_answer_that_came_with_the_loss_of_the_bus_does_not_hide_its_return(world):
    service = world.start()
    host = Host(world, "system")
    assert host.do_all("call", "watch", "pause") == ["0 profiles", "watching", "pausing"]
    world.wait_for(lambda: is_stopped(host.process.pid))
    # Calls are answered in turn, so the watcher's answer is in its socket after this one.
    service.call("Status", {})
    world.stop(world.buses["system"])
    world.stop(world.daemon)

    print("pause", file=host.process.stdin, flush=True)
    host.process.send_signal(signal.SIGCONT)
    assert host.next() == "pausing"
    world.wait_for(lambda: is_stopped(host.process.pid))
    world.start()
    host.hears_of(lambda: host.process.send_signal(signal.SIGCONT))


def test_a_private_daemon_is_started_again(world):
    host = private_host(world)
    assert (host.do("watch"), host.do("chdir")) == ("watching", "moved")
    host.hears_of(lambda: os.kill(host.daemon(), signal.SIGKILL))
    assert host.do("call") == "1 profiles"


def test_a_private_daemon_shares_nothing_with_its_host(world):
    reading, writing = os.pipe()
    host = private_host(world, pass_fds=[writing], start_new_session=True)
    daemon = host.daemon()
    held = {os.readlink(fd) for fd in Path(f"/proc/{daemon}/fd").iterdir()}
    assert not held & {os.readlink(f"/proc/self/fd/{writing}"), str(world.root / "log")}
    assert os.readlink(f"/proc/{daemon}/cwd") == "/"
    os.close(reading)
    os.close(writing)
    os.killpg(host.process.pid, signal.SIGINT)
    assert host.do("call") == "1 profiles" and host.daemon() == daemon


def test_the_hosts_signals_do_not_fail_a_call(world):
    host = private_host(world)
    assert host.do("tick") == "ticking"
    assert {host.do("call") for _ in range(200)} == {"1 profiles"}


def test_forks_neither_end_nor_hold_the_daemon(world):
    host = private_host(world, env=world.env | {"LSAN_OPTIONS": "detect_leaks=0"})
    daemon = host.daemon()
    assert (host.do("fork"), host.next(), host.do("call")) == ("1 profiles", "forked", "1 profiles")
    assert (host.daemon(), host.do("linger"), host.do("free")) == (daemon, "forked", "freed")
    assert not Path(f"/proc/{daemon}").exists()
    host.process.stdin.close()


def test_a_broken_service_is_not_replaced_by_another(world):
    world.write("home/.local/share/icc/a.icc", world.install("a").read_bytes())
    world.start_activating_bus(command=["/bin/false"])
    assert "cannot start" in Host(world, "any").next()
    assert "exited with status 1" in world.error("assign", "a", "queue=q", private=False)
    assert not (world.root / "home/.local/state").exists()


def test_a_faulty_setting_is_told_to_every_caller(world):
    world.install("a")
    world.configure("AlowInferred=yes")
    assert "did you mean 'AllowInferred'" in world.error("list")
    world.start_activating_bus()
    started = world.spawn(world.bin / "iccmatchd", "--config", world.config)
    assert started.wait(PATIENCE) == 2
    for _ in range(2):
        assert "iccmatchd.conf:2: unknown key 'AlowInferred'" in world.error("list", private=False)
    world.configure()
    assert len(world.json("list", private=False)) == 1


def stall(world, process):
    """Returns the function that lets the process go on."""
    process.send_signal(signal.SIGSTOP)
    world.wait_for(lambda: is_stopped(process.pid))
    return lambda: process.send_signal(signal.SIGCONT)


def write_held_daemon(world):
    """A program that becomes iccmatchd only when the file "hold" is gone."""
    script = world.write(
        "held-daemon",
        f'#!/bin/sh\nwhile [ -e {world.write("hold", "")} ]; do sleep 0.01; done\n'
        f'[ -d {world.root} ] && exec {BUILD}/iccmatchd "$@"\n',
    )
    script.chmod(0o755)
    return script


def start_patient_bus(world, *command):
    """A bus that starts this command as the service, and does not give up on it."""
    world.write(
        f"services/{NAME}.service", f"[D-BUS Service]\nName={NAME}\nExec={' '.join(map(str, command))}\n"
    )
    limit = f'<limit name="service_start_timeout">{10 * PATIENCE * 1000}</limit>'
    world.start_bus(extra=f"<servicedir>{world.root}/services</servicedir>{limit}")


def hold_up(world, obstacle):
    """Returns the host's arguments, the function that removes the obstacle, and the service that then answers."""
    world.install("a")
    if obstacle == "private daemon":
        arguments = [write_held_daemon(world), world.profiles, world.state, world.config]
        return arguments, (world.root / "hold").unlink, "private"
    if obstacle == "activation":
        start_patient_bus(world, write_held_daemon(world), *world.daemon_options())
        return ["any"], (world.root / "hold").unlink, "system"

    world.start()
    if obstacle == "session bus":
        world.start_bus("session")
        return ["any"], stall(world, world.buses["session"]), "system"
    return ["system"], stall(world, world.daemon if obstacle == "service" else world.buses["system"]), "system"


@pytest.mark.parametrize("first", ["start", "watch"])
@pytest.mark.parametrize("obstacle", ["service", "system bus", "session bus", "activation", "private daemon"])
def test_calls_wait_in_order_while_the_host_goes_on(world, obstacle, first):
    arguments, release, service = hold_up(world, obstacle)
    commands = ["start", "watch"] if first == "start" else ["watch", "start"]
    host = Host(world, "--first", ";".join([LONG_TIMEOUT, *commands]), *arguments)
    assert set(host.take(3)) == {"set", "started 1", "watching"}
    assert (host.do("start"), host.do("start"), host.do("import")) == ("started 2", "started 3", "started 4")

    release()
    assert host.take(4) == ["1: 1 profiles", "2: 1 profiles", "3: 1 profiles", "4: done"]
    assert host.do("service") == service
    host.hears_of(lambda: world.install("b"))


def test_the_fallback_to_a_private_daemon_does_not_block(world):
    world.start_bus("session")
    world.start_bus("system")
    releases = [stall(world, world.buses[kind]) for kind in ("session", "system")]
    host = Host(world, "--first", LONG_TIMEOUT, write_held_daemon(world))
    assert (host.next(), host.do("start")) == ("set", "started 1")
    for release in releases:
        assert host.do("service") == "any"
        release()

    world.wait_for(lambda: host.do("service") == "private")
    (world.root / "hold").unlink()
    assert re.fullmatch(r"1: \d+ profiles", host.next())


@pytest.mark.parametrize("stalled", ["service", "bus"])
def test_reconnecting_does_not_block(world, stalled):
    world.start()
    host = Host(world, "system")
    assert host.do_all(LONG_TIMEOUT, "call") == ["set", "0 profiles"]
    world.stop(world.buses["system"])
    world.stop(world.daemon)
    world.start()

    release = stall(world, world.daemon if stalled == "service" else world.buses["system"])
    assert (host.do("start"), host.do("watch")) == ("started 1", "watching")
    release()
    assert host.next() == "1: 0 profiles"


def test_a_call_after_the_loss_of_the_bus_is_not_lost_with_the_earlier_ones(world):
    world.start()
    host = Host(world, "system")
    assert host.do_all(LONG_TIMEOUT, "call") == ["set", "0 profiles"]
    stall(world, world.daemon)
    assert host.do_all("start", "start") == ["started 1", "started 2"]
    assert host.do("pause;start") == "pausing"
    world.wait_for(lambda: is_stopped(host.process.pid))
    world.buses["system"].kill()
    world.buses["system"].wait()
    (world.root / "system").unlink()
    world.stop(world.daemon)
    world.start()

    host.process.send_signal(signal.SIGCONT)
    lost = "failed: the system's iccmatch service has stopped (ECONNRESET)"
    assert host.take(4) == ["started 3", f"1: {lost}", f"2: {lost}", "3: 0 profiles"]


@pytest.mark.parametrize("obstacle", ["service", "system bus"])
def test_a_stalled_service_times_out_and_is_not_replaced(world, obstacle):
    _, release, _ = hold_up(world, obstacle)
    host = Host(world, "--first", "timeout 1;start;start", BUILD / "iccmatchd")
    late = "failed: the system's iccmatch service did not answer in time (ETIMEDOUT)"
    assert host.take(5) == ["set", "started 1", "started 2", f"1: {late}", f"2: {late}"]
    assert (host.do("call"), host.do("service"), host.children()) == (late, "system", [])

    release()
    assert host.do_all(LONG_TIMEOUT, "call") == ["set", "1 profiles"]


def test_a_late_reply_and_a_stopped_service_are_told_apart(world):
    world.start()
    host = Host(world, "system")
    assert host.do("call") == "0 profiles"
    stall(world, world.daemon)
    assert host.do_all(LONG_TIMEOUT, "start", "timeout 1", "start") == ["set", "started 1", "set", "started 2"]
    assert re.fullmatch(r"2: .* did not answer in time \(ETIMEDOUT\)", host.next())
    world.daemon.kill()
    assert re.fullmatch(r"1: .* has stopped \(ECONNRESET\)", host.next())


@pytest.mark.parametrize("cause", ["is not running", "cannot start", "has stopped: no luck"])
def test_a_failure_to_find_the_service_reaches_each_callback(world, cause):
    if cause == "is not running":
        world.start_bus()
        arguments = ["system"]
    elif cause == "cannot start":
        world.start_activating_bus(command=["/bin/false"])
        arguments = ["any"]
    else:
        arguments = [write_held_daemon(world)]
        arguments[0].write_text(arguments[0].read_text().replace("[ -d", "echo no luck >&2; exit; [ -d"))

    host = Host(world, "--first", "start;start", *arguments)
    assert host.take(2) == ["started 1", "started 2"]
    (world.root / "hold").unlink(missing_ok=True)
    first, second = host.take(2)
    assert first.startswith("1: failed") and second == f"2{first[1:]}" and cause in first
    world.wait_for(lambda: host.children() == [])


FAILED_UNIT = """
import dbus.mainloop.glib, dbus.service
from gi.repository import GLib

class Unit(dbus.service.Object):
    @dbus.service.method("org.freedesktop.DBus.Properties", "s", "a{sv}")
    def GetAll(self, interface):
        if interface.endswith(".Unit"):
            return {"ActiveState": "failed", "Job": (dbus.UInt32(0), dbus.ObjectPath("/"))}
        return {"Result": "exit-code", "ExecMainStatus": 217}

bus = dbus.SystemBus(mainloop=dbus.mainloop.glib.DBusGMainLoop())
unit = Unit(bus, "/org/freedesktop/systemd1/unit/iccmatchd_2eservice")
name = dbus.service.BusName("org.freedesktop.systemd1", bus)
GLib.MainLoop().run()
"""


def test_a_unit_that_has_failed_ends_the_wait(world):
    # The bus takes a program that exits with 0 to be still starting.
    start_patient_bus(world, "/bin/true")
    world.spawn("/usr/bin/python3", "-c", FAILED_UNIT)
    bus = world.connect().bus
    world.wait_for(lambda: bus.name_has_owner("org.freedesktop.systemd1"))

    host = Host(world, "--first", f"{LONG_TIMEOUT};start;call", "system")
    *_, blocking, non_blocking = host.take(4)
    assert "cannot start: iccmatchd.service failed with exit-code 217 (its user does not exist)" in blocking
    assert non_blocking == f"1: {blocking}"


def test_a_forked_child_neither_blocks_nor_sends_its_parents_calls(world):
    arguments, release, _ = hold_up(world, "service")
    host = Host(world, *arguments, env=world.env | {"LSAN_OPTIONS": "detect_leaks=0"})
    assert host.do_all(LONG_TIMEOUT, "assign queue", "detach") == ["set", "started 1", "detached"]
    assert re.fullmatch(r"1: .* \(ECONNRESET\)", host.next())
    assert (host.do("assign paper"), host.do("watch")) == ("started 2", "watching")

    release()
    assert (host.next(), host.do("free")) == ("2: done", "freed")
    assert world.facts("a", private=False)[0] == {"paper": "assigned"}


def test_a_signal_that_ends_a_program_ends_a_blocking_call(world):
    arguments, release, _ = hold_up(world, "service")
    host = Host(world, "--first", f"{LONG_TIMEOUT};call", *arguments)
    assert host.next() == "set"
    world.wait_for(lambda: host.process.send_signal(signal.SIGINT) or not host.lines.empty())
    assert host.next().endswith("(EINTR)")

    release()
    assert (host.do("send"), host.next()) == ("sent", "1 profiles")


def test_a_callback_may_block_but_not_process(world):
    host = private_host(world)
    assert host.do_all("nest", "start") == ["sent", "started 1"]
    refusal = "failed: a callback must not process its own client (EBUSY)"
    assert host.take(4) == ["1 profiles", "1 profiles", refusal, "1: 1 profiles"]


def test_a_call_that_is_cancelled_while_it_waits_is_never_sent(world):
    arguments, release, _ = hold_up(world, "service")
    host = Host(world, *arguments)
    assert host.do_all(LONG_TIMEOUT, "assign queue", "assign paper") == ["set", "started 1", "started 2"]
    assert host.do("cancel 1") == "cancelled"

    release()
    assert host.next() == "2: done"
    assert world.facts("a", private=False)[0] == {"paper": "assigned"}


def test_cancelling_is_safe_at_any_time(world):
    host = private_host(world)
    assert host.do("cancel 0") == "not cancelled"

    # The first call is cancelled on its way, and the second when its reply has come in behind a blocking call.
    assert host.do_all("start", "cancel 1", "cancel 1") == ["started 1", "cancelled", "not cancelled"]
    assert host.do_all("start", "call", "cancel 2") == ["started 2", "1 profiles", "cancelled"]

    # The third call's callback cancels the fourth, which has finished too, and the fifth's cancels itself.
    assert host.do_all("start 4", "start", "start 5", "call")[-1] == "1 profiles"
    assert host.take(4) == ["3: 1 profiles", "cancelled", "5: 1 profiles", "not cancelled"]
    assert host.do("cancel 3") == "not cancelled"

    # Freeing the client drops a call without its callback.
    assert host.do_all("start", "free") == ["started 6", "freed"]
    assert host.process.wait(PATIENCE) == 0


def test_strict_options_refuse_a_typing_mistake(world):
    host = private_host(world)
    assert (host.do("select unatended"), host.do("select strict-options,unattended")) == ("done", "done")
    assert re.search(r"no option 'unatended'.*\(EINVAL\)", host.do("select strict-options,unatended"))
    assert re.search(r"'limit' has the wrong type.*\(EINVAL\)", host.do("select strict-options,limit"))


def test_what_the_library_sends_passes_strict_options(world):
    host = private_host(world)
    header = (SOURCE / "client/lib/iccmatch.h").read_text()
    methods = re.findall(
        r"(\w+) = (\d+)", re.search(r"enum IccmatchMethod \{(.*?)\} IccmatchMethod", header, re.S)[1]
    )
    answers = {name: host.do(f"strict {number}") for name, number in methods}
    assert "ICCMATCH_READ" in answers
    assert {name: answer for name, answer in answers.items() if answer.startswith("failed")} == {}


def test_papers_are_added_changed_loaded_and_removed(world):
    world.install("a")
    world.install("grey", icc.profile("grey", space="GRAY"))
    service = world.start()
    host = Host(world, "system")

    assert "ENOENT" in host.do("add-papers absent") and host.do("papers") == ""
    assert host.do_all("add-papers a", "papers q", "papers other") == ["done", "[Baryta][Rag]", ""]
    rag = papers.listed(service)["q/Rag"]
    assert sorted(names(rag["profiles"])) == ["a", "grey"]
    assert rag["settings"] == {"media-type": "Velvet", "intent": "perceptual"}

    assert host.do_all("load q/Rag", "papers q") == ["done", "[Baryta][Rag*]"]
    assert "ENOENT" in host.do("load q/Absent")
    assert host.do_all("change-papers", "papers") == ["done", "[Photo Rag*]"]
    assert papers.listed(service)["q/Rag"]["settings"] == {"media-type": "Velvet"}
    assert host.do_all("load", "papers q") == ["done", "[Photo Rag]"]
