"""The docs' links lead somewhere, and their list of examples is the catalog's."""

import re
from pathlib import Path

import pytest

from fuzzydash import example
from fuzzydash.scenario import catalog
from tests.prose import doc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def without_code_blocks(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)", without_code_blocks(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", without_code_blocks(page))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_and_anchor_resolves(page):
    assert broken_links(page) == []


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`, c\n[1](#a-b-c) [2](page.md#d) [3](gone.md) `f[i](x)` [4](https://example.org)")
    assert broken_links(page) == ["page.md#d", "gone.md"]


def test_the_example_names_are_complete_and_exact():
    section = doc("models").partition("## Example names")[2].partition("\n## ")[0]
    rows = [line.split("|") for line in section.splitlines() if line.startswith("|")]
    models, examples = ([name for row in rows for name in re.findall(r"`(.+?)`", row[at])] for at in (2, 3))
    assert sorted(models) == sorted(catalog.models())
    assert sorted(examples) == sorted(catalog.examples())
    assert all(example(name).title for name in [*models, *examples])
