"""PPD files, a private cupsd, and the rasters that it writes."""
import contextlib
import os
import re
import shutil
import socket
import subprocess
from dataclasses import dataclass
from pathlib import Path

from support import raster

DRIVER = '*cupsFilter: "application/vnd.cups-raster 0 -"'
JOB_STATES = {4: "held", 6: "stopped", 7: "canceled", 8: "aborted", 9: "completed"}
SPACES = {"RGB": 1, "Gray": 0, "CMYK": 6}


PWG = '*cupsFilter2: "image/pwg-raster image/pwg-raster 0 -"'
APPLE = '*cupsFilter2: "image/urf image/urf 100 -"'

GUTENPRINT, DRIVERD = "/usr/lib/cups/driver/gutenprint.5.3", "/usr/lib/cups/daemon/cups-driverd"
REAL_DRIVERS = {
    "inkjet": (GUTENPRINT, "gutenprint.5.3://escp2-p800/expert", ["PageSize=A8", "StpQuality=Draft"]),
    "dye-sublimation": (GUTENPRINT, "gutenprint.5.3://dnp-ds620/expert", []),
    "hplip": (
        DRIVERD,
        "drv:///hpcups.drv/hp-photosmart_d5400_series.ppd",
        ["PageSize=Card3x5", "OutputMode=Draft"],
    ),
    "escpr": (
        "/usr/lib/cups/driver/escpr",
        "escpr:0/cups/model/epson-inkjet-printer-escpr/Epson-L3250_Series-epson-escpr-en.ppd",
        ["PageSize=L"],
    ),
    "brlaser": (DRIVERD, "drv:///brlaser.drv/br7060d.ppd", ["PageSize=A6"]),
}


def option(name, choices):
    """From {choice: page device settings}; a choice may have a label after a slash. The first is the default."""
    lines = [
        f"*OpenUI *{name}: PickOne",
        f"*OrderDependency: 10 AnySetup *{name.partition('/')[0]}",
        f"*Default{name.partition('/')[0]}: {next(iter(choices)).partition('/')[0]}",
    ]
    name = name.partition("/")[0]
    lines += [f'*{name} {choice}: "<<{code}>>setpagedevice"' for choice, code in choices.items()]
    return "\n".join(lines + [f"*CloseUI: *{name}\n"])


def ppd(
    filters=DRIVER, spaces=None, extra="", size="72 72", bits=8, order=0, media=("Plain", "Glossy", "Matte")
):
    page = {"Small": f"/PageSize[{size}]/ImagingBBox null"}
    models = {
        name: f"/cupsColorSpace {space}/cupsColorOrder {order}/cupsBitsPerColor {bits}"
        for name, space in (spaces or SPACES).items()
    }
    names = "".join(f'*{key}: "Epson SC-P900"\n' for key in ("ModelName", "ShortNickName", "NickName"))
    return (
        '*PPD-Adobe: "4.3"\n*FormatVersion: "4.3"\n*FileVersion: "1"\n*LanguageVersion: English\n*LanguageEncoding: ISOLatin1\n'
        f'*PCFileName: "TEST.PPD"\n*Manufacturer: "Epson"\n*Product: "(Test)"\n{names}*PSVersion: "(3010.000) 0"\n'
        f"*ColorDevice: True\n*DefaultColorSpace: RGB\n{filters}\n{extra}"
        + option("PageSize", page)
        + option("PageRegion", page)
        + f'*DefaultImageableArea: Small\n*ImageableArea Small: "0 0 {size}"\n*DefaultPaperDimension: Small\n*PaperDimension Small: "{size}"\n'
        + option("ColorModel", models)
        + option("MediaType", {name: f"/MediaType({name.partition('/')[0]})" for name in media})
        + option("cupsPrintQuality", {name: "/cupsInteger0 0" for name in ("Normal", "High")})
        + option("Resolution", {f"{dpi}dpi": f"/HWResolution[{dpi} {dpi}]" for dpi in (150, 300)})
    )


def photo_ppd(filters=DRIVER, **more):
    """With two black inks, and a switch for the driver's colour correction."""
    media = ["Plain/Plain Paper", "Glossy/Premium Glossy Photo Paper", "Luster/Premium Luster Photo Paper"]
    media += ["Matte/Archival Matte Paper", "Velvet/Velvet Fine Art Paper"]
    extra = option("InkType/Ink", {"Photo/Photo Black": "", "Mat/Matte Black": ""})
    extra += option("EPIJ_CMat/Color Settings", {"0/Automatic": "", "1/Vivid": "", "3/Off": ""})
    return ppd(filters, extra=extra, media=media, **more)


def driver_ppd(cups, program, model):
    """A PPD from one of the distribution's drivers."""
    env = cups.world.env | {"CUPS_CACHEDIR": str(cups.root / "cache"), "TMPDIR": str(cups.root / "tmp")}
    text = subprocess.run([program, "cat", model], env=env, capture_output=True, check=True).stdout
    return text[text.index(b"*PPD-Adobe") :]


@dataclass
class Job:
    state: str
    output: bytes
    accounting: list


class Cups:
    keep = False

    def __init__(self, world):
        self.world = world
        self.root = root = world.root / "cups"
        for name in ("etc", "spool", "cache", "state", "tmp"):
            (root / name).mkdir(parents=True)
        (root / "tmp").chmod(0o1777)
        for path in Path(__file__).parents[2].glob("client/cups/mime/*"):
            shutil.copy(path, root / "etc")
        places = {
            "ServerRoot": "etc",
            "RequestRoot": "spool",
            "CacheDir": "cache",
            "StateDir": "state",
            "TempDir": "tmp",
        }
        places |= {
            "ErrorLog": "error_log",
            "AccessLog": "access_log",
            "PageLog": "page_log",
            "Printcap": "printcap",
        }
        (root / "etc/cups-files.conf").write_text(
            "".join(f"{key} {root / name}\n" for key, name in places.items())
            + f"FileDevice Yes\nSetEnv DBUS_SYSTEM_BUS_ADDRESS {world.env['DBUS_SYSTEM_BUS_ADDRESS']}\n"
            + "SetEnv ASAN_OPTIONS detect_leaks=0\n"
        )
        (root / "etc/cupsd.conf").write_text(
            f"Listen {root}/socket\nServerName localhost\nBrowsing No\nWebInterface No\nLogLevel debug\nMaxLogSize 0\n"
            "PageLogFormat %P %C\nErrorPolicy abort-job\nDirtyCleanInterval 0\n<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
        )
        world.env["CUPS_SERVER"] = str(root / "socket")
        self.start()

    def start(self, *prefix):
        self.prefix = prefix
        self.process = self.world.spawn(
            *prefix, "cupsd", "-f", "-c", self.root / "etc/cupsd.conf", "-s", self.root / "etc/cups-files.conf"
        )
        self.world.wait_for(lambda: "is running" in self.run("lpstat", "-r", check=False))

    def crash(self, for_good=False):
        self.process.kill()
        self.process.wait()
        if not for_good:
            self.start(*self.prefix)

    def restart(self, *prefix):
        self.world.stop(self.process)
        self.start(*prefix)

    def restart_with(self, script):
        """In a mount namespace of its own, after that script has run there."""
        self.restart("unshare", "--mount", "sh", "-ec", script + '\nexec "$@"', "sh")

    def program(self, name, script):
        path = self.world.write(f"filters/{name}", f"#!/bin/bash\n{script}\n")
        path.chmod(0o755)
        return path

    def run(self, *command, check=True):
        return subprocess.run(command, env=self.world.env, check=check, capture_output=True, text=True).stdout

    def add(self, queue, text):
        (self.root / "new.ppd").write_bytes(text if isinstance(text, bytes) else text.encode())
        self.run("lpadmin", "-p", queue, "-E", "-v", f"file://{self.root}/out", "-P", self.root / "new.ppd")

    def use_backend(self, script="", mounts=""):
        """Gives cupsd the backend "keep". It runs the script, and appends to the file that its address names.

        Like CUPS's own, it goes on to the end of its input when the job is stopped."""
        folder = self.root / "backend"
        folder.mkdir()
        shutil.copy("/usr/lib/cups/backend/ipp", folder)
        (folder / "keep").write_text(
            f'#!/bin/sh\ntrap "" TERM\n{script}\nexec cat "${{6:--}}" >>"${{DEVICE_URI#keep:}}"\n'
        )
        (folder / "keep").chmod(0o700)
        self.restart_with(f"mount --bind {folder} /usr/lib/cups/backend\n{mounts}")

    def add_kept(self, queue, text):
        """A queue with that backend. Returns the file."""
        output = self.world.write(f"{queue}.out", "")
        self.run("lpadmin", "-p", queue, "-E", "-v", f"keep:{output}", "-P", self.world.write("new.ppd", text))
        return output

    def use_stock_policy(self):
        """The distribution's rules for who may do what, from the next start on."""
        config, stock = self.root / "etc/cupsd.conf", Path("/usr/share/cups/cupsd.conf.default").read_text()
        config.write_text(config.read_text().partition("<Policy")[0] + stock[stock.index("<Location />") :])

    def listen_on_loopback(self):
        """Takes effect at the next start. Returns the address."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        with open(self.root / "etc/cupsd.conf", "a") as config:
            config.write(f"Listen {address}\n")
        return address

    def attributes(self, queue):
        return self.connect().getPrinterAttributes(queue)

    def connect(self):
        import cups as libcups

        return libcups.Connection(host=str(self.root / "socket"))

    def begin(self, queue, files, *options):
        """Returns the job's number."""
        paths = [self.world.write(f"file{number}", data) for number, data in enumerate(files)]
        said = self.run("lp", "-d", queue, *(f"-o{option}" for option in options), *paths)
        return int(re.search(r"-(\d+) ", said)[1])

    def settled(self, job):
        """Its attributes, once it is held, stopped or over, and has left the printer."""

        def look():
            attributes = self.connect().getJobAttributes(job)
            queue = attributes["job-printer-uri"].rpartition("/")[2]
            attributes["state"] = JOB_STATES.get(attributes["job-state"])
            return attributes["state"] and "now printing" not in self.run("lpstat", "-p", queue) and attributes

        return self.world.wait_for(look)

    def ppd_of(self, queue):
        """cupsd replaces the file by two renames, between which there is none."""

        def read():
            with contextlib.suppress(FileNotFoundError):
                return (self.root / f"etc/ppd/{queue}.ppd").read_bytes()

        return self.world.wait_for(read)

    def choices(self, queue, option):
        """{keyword: label} as libcups reads them, in the menu's order."""
        import cups as libcups  # The demo uses this file, and does not need that.

        description = libcups.PPD(str(self.root / f"etc/ppd/{queue}.ppd"))
        description.localize()
        return {choice["choice"]: choice["text"] for choice in description.findOption(option).choices}

    def submit(self, queue, document, *options, copies=1):
        """Waits for the job's end, and keeps its lines of the log."""
        (self.root / "job").write_bytes(document)
        words = [
            "lp",
            "-d",
            queue,
            "-n",
            str(copies),
            *(f"-o{option}" for option in options),
            self.root / "job",
        ]
        return self.follow(queue, lambda: self.run(*words))

    def follow(self, queue, begin):
        """The same for a job that begin() starts. One that is held or stopped stays if self.keep is set."""
        (self.root / "out").write_bytes(b"")
        (self.root / "page_log").write_bytes(b"")
        start = os.path.getsize(self.root / "error_log")
        begin()

        def ended():
            self.log = (
                (self.root / "error_log").read_bytes()[start:].decode(errors="replace").replace("\\'", "'")
            )
            return re.search(r"\] Job (completed|stopped|aborted|canceled|held)", self.log)

        state = self.world.wait_for(ended)[1]
        # cupsd answers this only when it has written the rest.
        self.run(*(["lpstat", "-o"] if self.keep else ["cancel", "-a"]), queue)
        ended()
        return Job(state, (self.root / "out").read_bytes(), (self.root / "page_log").read_text().splitlines())

    def print(self, queue, document, *options):
        """Returns what reached the device."""
        job = self.submit(queue, document, *options)
        assert job.state == "completed", self.said()
        return job.output

    def said(self):
        return "\n".join(re.findall(r"(?m)^[EWN] .*\] (.*)$", self.log))

    def pixel(self, queue, document, *options):
        return raster.pages(self.print(queue, document, *options))[0].centre
