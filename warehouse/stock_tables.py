"""The raw tables that carry the stock files' settings to dbt, so that one run builds every stock."""

from collections.abc import Mapping, Sequence
from typing import Any

StockRows = Mapping[str, Sequence[Mapping[str, Any]]]

STOCK_TABLES = {
    "stocks": "stock varchar, source_file varchar",
    "indices": """
        index_id integer, stock varchar, source_file varchar, index_name varchar, frame_id integer,
        species varchar, measure varchar, swept_area_nmi2 double""",
    "frames": "frame_id integer, survey varchar, season varchar, first_year integer, last_year integer",
    "frame_strata": "frame_id integer, entry varchar, code varchar, first_code double, last_code double",
    "index_references": "stock varchar, source_file varchar, setting varchar, index_name varchar",
}
