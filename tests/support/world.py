"""A private machine for one test: its own home, buses, folders and processes."""
import contextlib
import fcntl
import json
import os
import pty
import shutil
import signal
import struct
import subprocess
import tempfile
import termios
import time
from pathlib import Path

import dbus

from . import icc

NAME = "org.iccmatch.Selector1"
PATH = "/org/iccmatch/Selector1"
BUILD = Path(os.environ.get("ICCMATCH_BUILD", Path(__file__).parents[2] / "build"))
SOURCE = Path(__file__).parents[2]
LONG = bool(os.environ.get("ICCMATCH_LONG"))
NOBODY = 65534
# Only keeps a broken test from hanging.
PATIENCE = int(os.environ.get("ICCMATCH_PATIENCE", "90"))


def as_user(user, groups=()):
    return {"user": user, "group": user, "extra_groups": list(groups)}


def is_sanitized():
    return "#define ICCMATCH_SANITIZED" in (BUILD / "config.h").read_text()


def plain(value):
    """D-Bus values as JSON would give them."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return None if getattr(value, "signature", "") == "v" and not value else [plain(item) for item in value]
    return bool(value) if isinstance(value, dbus.Boolean) else value


class Service:
    """One connection to the daemon."""

    SIGNATURES = {
        "Select": "a{ss}a{sv}",
        "List": "a{ss}a{sv}",
        "FindLinks": "ssa{ss}a{sv}",
        "Get": "sa{sv}",
        "Values": "sa{ss}a{sv}",
        "Open": "s",
        "Read": "sa{sv}",
        "Assign": "sa{ss}",
        "Unassign": "sas",
        "Rescan": "",
        "Status": "a{sv}",
        "Export": "a{sv}",
        "Import": "sa{sv}",
        "ListPapers": "sa{sv}",
        "SetPapers": "aa{sv}a{sv}",
        "LoadPaper": "ssa{sv}",
    }

    def __init__(self, address, **options):
        self.bus = dbus.bus.BusConnection(address, **options)
        self.bus.set_exit_on_disconnect(False)

    def call(self, method, *arguments):
        return plain(
            self.bus.call_blocking(NAME, PATH, NAME, method, self.SIGNATURES[method], arguments, timeout=120)
        )

    def get(self, name):
        return plain(
            self.bus.call_blocking(NAME, PATH, "org.freedesktop.DBus.Properties", "Get", "ss", (NAME, name))
        )

    def select(self, options=None, **conditions):
        """The verdict and the file names."""
        verdict, matches, _ = self.call(
            "Select", {key: str(value) for key, value in conditions.items()}, options or {}
        )
        return verdict, names(matches)

    def files(self):
        return names(self.call("List", {}, {}))


def names(items):
    return [Path(item["path"]).stem for item in items]


def is_stopped(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("T")


class World:
    def __init__(self):
        # Not pytest's folder: other users must be able to reach it, and sockets need a short path.
        self.root = Path(tempfile.mkdtemp(prefix="iccmatch-test-"))
        self.root.chmod(0o755)
        self.profiles, self.state, self.config = (
            self.root / name for name in ("profiles", "state", "etc/iccmatchd.conf")
        )
        for folder in (self.profiles, self.config.parent, self.root / "home"):
            folder.mkdir()
        self.configure()
        self.bin = BUILD
        self.processes, self.services, self.buses = [], [], {}
        # A private daemon's standard error is not ours.
        (self.root / "reports").mkdir()
        (self.root / "reports").chmod(0o777)
        self.env = {
            "PATH": "/usr/sbin:/usr/bin:/sbin:/bin",
            "HOME": str(self.root / "home"),
            "LC_ALL": "C.UTF-8",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.root}/system",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.root}/session",
            "CUPS_SERVER": str(self.root / "no-cups"),
            "ASAN_OPTIONS": f"exitcode=99:log_path={self.root}/reports/report",
            "UBSAN_OPTIONS": f"exitcode=99:print_stacktrace=1:log_path={self.root}/reports/report",
        }

    def close(self):
        for service in self.services:
            service.bus.close()
        for process in reversed(self.processes):
            self.stop(process)
        log = self.log() + "".join(path.read_text() for path in (self.root / "reports").iterdir())
        shutil.rmtree(self.root)
        assert "Sanitizer" not in log and "runtime error" not in log, log

    def log(self):
        return (self.root / "log").read_text(errors="replace") if (self.root / "log").exists() else ""

    def configure(self, *lines):
        self.config.write_text("\n".join((f"SystemState={self.root}/system-state", *lines)) + "\n")

    def write(self, name, data):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return path

    def install(self, name, data=None, **facts):
        """Puts a profile, by default one with these facts, into the scanned folder."""
        return self.write(
            f"profiles/{name}.icc", icc.profile(name, icc.facts(**facts)) if data is None else data
        )

    def use_copied_programs(self):
        """For tests in which other users run them."""
        self.bin = self.root / "bin"
        shutil.copytree(SOURCE / "registry", self.bin / "iccmatch-registry")
        for name in (
            "iccmatch",
            "iccmatchd",
            "iccmatch-cups",
            "iccmatch-gs",
            "iccmatch-colord",
            "iccmatch-picture",
        ):
            if (BUILD / name).exists():
                shutil.copy(BUILD / name, self.bin)

    def spawn(self, *command, **options):
        with open(self.root / "log", "ab") as log:
            process = subprocess.Popen(
                command,
                **{"env": self.env, "stdout": log, "stderr": log, "stdin": subprocess.DEVNULL} | options,
            )
        self.processes.append(process)
        return process

    def spawn_with_mounts(self, mounts, *command):
        """For programs whose folders are compiled in. mounts maps each to one of ours. They get no network."""
        binds = "".join(f"mount --bind {ours} {theirs} && " for theirs, ours in mounts.items())
        return self.spawn("unshare", "--mount", "--net", "sh", "-c", binds + 'exec "$@"', "sh", *command)

    @staticmethod
    def stop(process):
        process.terminate()
        deadline = time.monotonic() + 60
        while process.poll() is None and time.monotonic() < deadline:
            # SIGCONT would make a process hang that is exiting under LeakSanitizer, whose SIGSTOP it cancels.
            if is_stopped(process.pid):
                process.send_signal(signal.SIGCONT)
            time.sleep(0.002)
        return process.wait(0)

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            assert time.monotonic() < deadline, self.log()
            time.sleep(0.01)
        return result

    def start_bus(self, kind="system", extra=""):
        """With no limits given, dbus-daemon has those of the system bus."""
        policy = '<policy context="default"><allow user="*"/><allow own="*"/><allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/></policy>'
        config = self.write(
            f"{kind}.conf",
            f"<busconfig><listen>unix:path={self.root}/{kind}</listen><auth>EXTERNAL</auth>{policy}{extra}</busconfig>",
        )
        process = self.spawn(
            "dbus-daemon",
            "--nofork",
            "--nosyslog",
            "--print-address",
            f"--config-file={config}",
            stdout=subprocess.PIPE,
        )
        with process.stdout:
            process.stdout.readline()
        self.buses[kind] = process

    def start_activating_bus(self, idle_seconds=120, command=None):
        """The service ends with the bus."""
        command = command or [self.bin / "iccmatchd", *self.daemon_options(), f"--exit-idle={idle_seconds}"]
        self.write(
            f"services/{NAME}.service", f"[D-BUS Service]\nName={NAME}\nExec={' '.join(map(str, command))}\n"
        )
        self.start_bus(extra=f"<servicedir>{self.root}/services</servicedir>")

    @staticmethod
    def pid_of(bus):
        return bus.call_blocking(
            "org.freedesktop.DBus", "/", "org.freedesktop.DBus", "GetConnectionUnixProcessID", "s", (NAME,)
        )

    def connect(self, kind="system", **options):
        if not (self.root / kind).exists():
            self.start_bus(kind)
        self.services.append(Service(f"unix:path={self.root}/{kind}", **options))
        return self.services[-1]

    def daemon_options(self):
        return ["--dir", self.profiles, "--state", self.state, "--config", self.config]

    def start(self, *options, kind="system", prefix=(), **spawn):
        """Starts the daemon on a bus and returns a connection to it."""
        service = self.connect(kind)
        self.wait_for(lambda: not service.bus.name_has_owner(NAME))
        self.daemon = self.spawn(*prefix, self.bin / "iccmatchd", *(options or self.daemon_options()), **spawn)
        self.wait_for(lambda: self.daemon.poll() is not None or service.bus.name_has_owner(NAME))
        assert self.daemon.poll() is None, self.log()
        return service

    def run(self, *arguments, status=0, private=True, **options):
        """Runs iccmatch, by default with a private daemon, and checks its exit status unless that is None."""
        command = [self.bin / "iccmatch", *(self.daemon_options() if private else ()), *arguments]
        result = subprocess.run(
            command,
            **{
                "env": self.env,
                "cwd": self.root,
                **({} if "input" in options else {"stdin": subprocess.DEVNULL}),
                "capture_output": True,
                "errors": "surrogateescape",
                "timeout": 300,
            }
            | options,
        )
        assert result.returncode == status or (
            status is None and result.returncode in (0, 1, 2, 3)
        ), result.stderr
        assert "Sanitizer" not in str(result.stderr)
        return result

    def at_terminal(self, *arguments, typed="", columns=80, private=True):
        """Runs iccmatch on a terminal of that width. Gives the exit status and all that it shows."""
        ours, theirs = pty.openpty()
        fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        modes = termios.tcgetattr(ours)
        modes[3] &= ~termios.ECHO
        termios.tcsetattr(ours, termios.TCSANOW, modes)
        command = [self.bin / "iccmatch", *(self.daemon_options() if private else ()), *arguments]
        process = self.spawn(*command, stdin=theirs, stdout=theirs, stderr=theirs, cwd=self.root)
        os.close(theirs)
        os.write(ours, typed.encode() + b"\4" * 4)
        shown = b""
        with contextlib.suppress(OSError):
            while piece := os.read(ours, 65536):
                shown += piece
        os.close(ours)
        lines = (line.rpartition("\r\033[K")[2] for line in shown.decode().split("\r\n"))
        return process.wait(PATIENCE), "\n".join(lines)

    def json(self, *arguments, status=None, **options):
        result = self.run("--json", *arguments, status=status, **options)
        assert result.returncode != 2, result.stderr
        return json.loads(result.stdout)

    def error(self, *arguments, **options):
        return self.run(*arguments, status=2, **options).stderr

    def select(self, *arguments, command="select", **options):
        answer = self.json(command, *arguments, **options)
        return answer["verdict"], names(answer["matches"])

    def facts(self, profile, **options):
        """{short name: "value,value"}, and the same for origins."""
        values, origins = {}, {}
        for fact in self.json("show", profile, **options)["facts"]:
            values[fact["short"]] = ",".join(filter(None, (values.get(fact["short"]), fact["value"])))
            origins[fact["short"]] = fact["origin"]
        return values, origins

    def start_colord(self, profiles=None):
        for name in ("colord/icc", "empty"):
            (self.root / name).mkdir(parents=True, exist_ok=True)
        mounts = {str(folder): self.root / "empty" for folder in Path("/usr/lib").glob("*/colord-plugins")}
        mounts |= {
            "/usr/share/color/icc": profiles or self.root / "empty",
            "/var/lib/colord": self.root / "colord",
        }
        return self.spawn_with_mounts(mounts, "/usr/libexec/colord")
