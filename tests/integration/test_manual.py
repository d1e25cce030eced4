"""The manual and the picture of the architecture agree with the source."""
import graphlib
import re
from pathlib import Path

import pytest
from support.world import SOURCE

PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]
CODE = sorted(
    path for folder in ("base", "icc", "daemon", "client") for path in (SOURCE / folder).rglob("*.[ch]")
)


def includes(path):
    return {Path(name) for name in re.findall(r'^#include "(\w+/.*)"', path.read_text(), re.M)}


INCLUDES = {path.relative_to(SOURCE): includes(path) for path in CODE}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_source_files_exist(page):
    text = page.read_text()
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", text):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link
    for path in re.findall(r"`((?:base|icc|daemon|client|schema|tests)/[\w./-]*)`", text):
        assert (SOURCE / path).exists(), path


def test_every_code_is_in_a_manual_page():
    manual = "".join(page.read_text() for page in SOURCE.glob("docs/man/*")).replace("\\-", "-")
    listed = set(re.findall(r"[a-z0-9-]+", re.sub(r"\\f[BR]", " ", manual)))
    # The code is the first string that is one word in lower case, and the template follows it.
    macro = r"\b(?:EXPLAIN|\w*PROBLEM_ADD|ICC_FAULT_ADD|DOCUMENT_WARN|REPORT|REPORT_KEY)\("
    pattern = re.compile(macro + r'(?:[^";]|"[^"]* [^"]*")*"([a-z0-9-]+)",|\.code = "([a-z0-9-]+)"')
    # The filter's own codes reach no reply.
    sources = [path for path in CODE if path.suffix == ".c" and path.parent.name != "filter"]
    codes = {"".join(found) for path in sources for found in pattern.findall(path.read_text())}
    assert {"tie", "no-match", "tag-past-end", "profile-truncated", "part-empty"} <= codes
    assert codes - listed == set()


def test_every_listed_problem_is_in_the_source():
    listed = re.findall(
        r"\\fB(.*?)\\fR", (SOURCE / "docs/man/iccmatch-problems.7").read_text().replace("\\-", "-")
    )
    source = "".join(path.read_text() for path in CODE)
    assert listed and [code for code in listed if f'"{code}"' not in source] == []


@pytest.mark.parametrize(
    "unit", [lambda path: path.with_suffix(""), lambda path: path.parent], ids=["file", "folder"]
)
def test_includes_point_one_way(unit):
    graph = {}
    for path, included in INCLUDES.items():
        graph.setdefault(unit(path), set()).update(
            unit(other) for other in included if unit(other) != unit(path)
        )
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index(unit(Path("base/arena.h"))) < order.index(unit(Path("client/job/job.h")))


def test_the_decision_knows_neither_cups_nor_the_service():
    reached = {path for path in INCLUDES if path.parent == Path("client/job")}
    while more := {other for path in reached for other in INCLUDES.get(path, ())} - reached:
        reached |= more
    folders = {str(path.parent) for path in reached}
    assert folders == {"base", "icc", "client/colour", "client/document", "client/job"}
    assert not [path for path in reached if "<cups/" in (SOURCE / path).read_text()]
