"""A job prints as on the stock queue or stops with the reason, and the log says only what is true."""
import pytest
from support import documents
from support.icc import facts, profile
from support.printing import Cups, ppd

PDF = documents.Pdf().data()
GREEN = pytest.approx((51, 179, 77), abs=1)
DARKER = pytest.approx((8, 115, 19), abs=3)


@pytest.fixture
def cups(root_world):
    root_world.install("linear", profile("linear", facts(printer="SC-P900"), gamma=1, size=300_000))
    root_world.start()
    cups = Cups(root_world)
    for queue in ("stock", "q"):
        cups.add(queue, ppd())
    root_world.run("printer", "enable", "q", private=False)
    return cups


def wrap_renderer(cups, script):
    """Runs the script wherever gstoraster runs Ghostscript for a raster, with the arguments in "$@"."""
    cups.program("path/gs", f'PATH=${{PATH#*:}}\ncase "$*" in *DEVICE=cups*) {script};; esac\nexec gs "$@"')
    folder = cups.world.root / "filters"
    cups.program("gstoraster", f'PATH={folder}/path:$PATH exec -a "$PRINTER" {folder}/stock "$@"')
    cups.run("cp", "/usr/lib/cups/filter/gstoraster", folder / "stock")
    cups.restart_with(f"mount --bind {folder}/gstoraster /usr/lib/cups/filter/gstoraster")


def test_the_jobs_folder_has_only_what_selinux_allows(cups):
    wrap_renderer(cups, 'find "${PATH%%:*}" -printf "DEBUG: kind %y\\n" >&2')
    assert cups.pixel("q", PDF) == DARKER
    assert {kind for kind in "dflpsbc" if f"kind {kind}\n" in cups.log} == set("dflp")


@pytest.mark.parametrize(
    "before, after, applied",
    [
        ("stocht.ps", "", True),
        ("-c 1 pop -f stocht.ps", "-dUseFastColor=true -SOutputICCProfile#srgb.icc", True),
        ("-sProofProfile=sgray.icc -dUsePDFX3Profile=1", "", True),
        ("@ROOT/arguments", "", False),
        ("", "-c '<</OutputICCProfile(srgb.icc)>>setpagedevice'", False),
    ],
)
def test_the_log_names_a_profile_only_if_it_was_applied(cups, before, after, applied):
    """The words come in front of gstoraster's PostScript, and after it."""
    cups.world.write("arguments", "-dUseFastColor\n")
    before = before.replace("ROOT", str(cups.world.root))
    insert = f'-c) words+=({before} -c);; -f) words+=({after} -f);; *) words+=("$word");;'
    wrap_renderer(cups, f'for word; do case $word in {insert} esac; done; set -- "${{words[@]}}"')
    stock = cups.pixel("stock", PDF)
    assert cups.pixel("q", PDF) == (DARKER if applied else stock) and stock != DARKER
    assert ("printing with" in cups.said()) == applied
