"""The tables of settings in docs/, which scripts/settings_reference.py writes."""

import re

import pytest

from codend.analysis.method import stock_method_names
from scripts import settings_reference as reference

PAGES = reference.read_pages()


def test_the_tables_are_up_to_date():
    assert [page.name for page, text in reference.with_tables(PAGES).items() if text != PAGES[page]] == [], "make docs"


def test_every_key_has_a_description():
    blocks = {block for top in reference.top_blocks() for block in reference.blocks_under(top)}
    keys = {(reference.owner(block, key), key) for block in blocks for key in block.model_fields}
    assert [f"{owner.__name__}.{key}" for owner, key in keys if key not in reference.descriptions(owner)] == []


def keys_without_a_row(block, places, page=None, prefix=""):
    """Follows the keys down from a block, as a reader follows the links between tables."""
    if block in places:
        page, prefix = places[block].page, ""
    for key, field in block.model_fields.items():
        owner = reference.owner(block, key)
        own_page, path = (places[owner].page, key) if owner in places else (page, prefix + key)
        if f"\n| `{path}` |" not in PAGES.get(own_page, ""):
            yield f"{block.__name__}.{key}"
        if inner := reference.inner_block(field.annotation):
            yield from keys_without_a_row(inner[0], places, own_page, path + inner[1])


def test_every_key_of_the_stock_file_and_of_each_method_has_a_row():
    places = reference.places(PAGES)
    assert [key for top in reference.top_blocks() for key in keys_without_a_row(top, places)] == []


def test_the_page_of_the_stock_file_links_to_every_method():
    linked = re.findall(r"\[`(\w+)`\]\(methods/", PAGES[reference.DOCS / "stock-file.md"])
    assert sorted(linked) == stock_method_names()


@pytest.mark.parametrize(
    ("block", "key", "takes", "default"),
    [
        ("aim", "smoothing", "`trailing`, `centred`", "`trailing`"),
        ("aim", "years", "span", ""),
        ("StatusSettings", "draws", "whole number 100 to 200,000", "`10000`"),
        ("AdviceSettings", "p_star", "number > 0 and ≤ 0.5, or `policy`", ""),
        ("per_recruit", "f_step", "number ≥ 0.001", "`0.05`"),
        ("envelope", "f", "list (at most 2): number > 0", "required"),
        ("IndexSettings", "ages", "block", "off"),
    ],
)
def test_choices_limits_and_defaults_come_from_the_type(block, key, takes, default):
    field = reference.block_named(block).model_fields[key]
    assert (reference.takes(field.annotation, field.metadata), reference.default(field)) == (takes, default)
