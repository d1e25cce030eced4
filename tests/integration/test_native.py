"""The tests that are written in C."""
import subprocess

import pytest
from support import seeds
from support.optional import needs
from support.world import BUILD, LONG, SOURCE


def test_units(world):
    subprocess.run([BUILD / "test-unit", SOURCE / "registry"], env=world.env, check=True)


def test_units_of_printing(world):
    needs("CUPS")
    subprocess.run([BUILD / "test-print"], env=world.env, check=True)


def replay(world, target, stride, files):
    env = world.env | {"ICCMATCH_FUZZ_PROFILES": str(world.root / "catalogue")}
    output = subprocess.run(
        [BUILD / "test-replay", target, str(stride), *files], env=env, check=True, stdout=subprocess.PIPE
    ).stdout
    return [tuple(map(int, line.split())) for line in output.splitlines()]


@pytest.mark.parametrize("target", seeds.inputs())
def test_any_allocation_may_fail(world, target):
    needs(*{"photo": ["PSD", "WEBP"], "heif": ["HEIF"], "jxl": ["JXL"]}.get(target, []))
    seeds.write(world.root)
    results = replay(world, target, 1 if LONG else 3, sorted((world.root / target).iterdir()))
    assert all(failed > 0 for _, failed in results)
    # Each line format is an error to the others' parsers.
    assert target == "lines" or all(status == 0 for status, _ in results)


def test_findings_of_the_fuzzers_stay_mended(world):
    seeds.write(world.root)
    for folder in sorted((SOURCE / "tests/fuzz/findings").glob("*/")):
        files = sorted(folder.iterdir())
        assert len(replay(world, folder.name, 97, files)) == len(files)
