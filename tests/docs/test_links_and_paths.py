"""What the manual points to exists."""

import re

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCE_FOLDERS = "analysis|benchmarks|codend|dbt_project|docs|examples|reports|scripts|tests|warehouse"
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def source_paths(text):
    """Those in backticks or comments that start at the top of the checkout. One with <...> stands for many."""
    return re.findall(rf"(?<=[` ])(?:{SOURCE_FOLDERS})/[\w/.]*[\w/](?=[`., ])", text)


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


@each_page
def test_source_paths_exist(page):
    assert [path for path in source_paths(prose(page)) if not (ROOT / path).exists()] == []


def test_each_name_on_the_map_of_one_number_is_in_the_file_before_it():
    section = prose(ROOT / "docs/development.md").split("## One number")[1].split("\n## ")[0]
    named = re.findall(r"`([\w/.]+)` \(`(\w+)`\)", section)
    assert len(named) > 10
    assert [(path, name) for path, name in named if name not in (ROOT / path).read_text("utf-8")] == []
