"""Measures each shape of table cell once, where WeasyPrint would measure every cell twice before it lays a table out.

This rests on parts of WeasyPrint that are not public, so `pdf.py` uses it only with the release that it is tested with.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from weasyprint.layout import preferred

from ..fonts import FONT

AS_ZEROS = str.maketrans("123456789", "0" * 9)
STYLES = (
    "font_family",
    "font_size",
    "font_weight",
    "font_style",
    "white_space",
    "padding_left",
    "padding_right",
    "width",
)


@contextmanager
def measuring_cells_once() -> Iterator[None]:
    measure = preferred.table_cell_min_max_content_width
    known: dict[tuple[Any, ...], tuple[float, float]] = {}

    def widths(context: Any, cell: Any, outer: bool = True) -> Any:
        element = cell.element
        if element is None or element.tag != "td" or len(element) or cell.style["font_family"][0] != FONT:
            return measure(context, cell, outer)
        shape = (element.text or "").translate(AS_ZEROS)  # the digits of our font are all of one width
        key = (shape, outer, *(cell.style[name] for name in STYLES))
        if key not in known:
            known[key] = measure(context, cell, outer)
        return known[key]

    preferred.table_cell_min_max_content_width = widths
    try:
        yield
    finally:
        preferred.table_cell_min_max_content_width = measure
