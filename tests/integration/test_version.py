"""The version number, which stands in several files."""
import re
import subprocess

from support.world import BUILD, SOURCE


def find_all(pattern, name):
    return re.findall(pattern, (SOURCE / name).read_text(), re.M)


def test_all_files_name_the_same_release():
    [version] = find_all(r"^AC_INIT\(\[iccmatch\], \[(.*?)\]", "configure.ac")
    releases = find_all(r"^iccmatch \((.*?)\)", "debian/changelog")
    assert releases[0] == version and len(set(releases)) == len(releases)
    assert (
        find_all(r'<release version="(.*?)"', "client/settings/data/org.iccmatch.Settings.metainfo.xml")
        == releases
    )
    assert subprocess.check_output([BUILD / "iccmatch", "--version"], text=True) == f"iccmatch {version}\n"


def test_each_symbol_version_belongs_to_a_release():
    nodes = find_all(r"^(LIBICCMATCH_\d+) \{", "client/lib/libiccmatch.sym")
    first_release = dict(find_all(r"^ \(symver\)(\S+) (\S+)", "debian/libiccmatch1.symbols"))
    assert list(first_release) == nodes
    assert set(first_release.values()) <= set(find_all(r"^iccmatch \((.*?)\)", "debian/changelog"))
    assert [node for node in nodes if first_release[node] == "1.0.0"] == ["LIBICCMATCH_1", "LIBICCMATCH_2"]

    # Each symbol version is one more interface, and the library still offers all the earlier ones.
    assert find_all(r"-version-info (\d+):\d+:(\d+)", "client/lib/sources.am") == [
        (f"{len(nodes)}", f"{len(nodes) - 1}")
    ]
