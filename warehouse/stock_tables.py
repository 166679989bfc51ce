"""The raw tables that carry the stock files' settings to dbt, so that one run builds every stock."""

from collections.abc import Mapping, Sequence
from typing import Any

StockRows = Mapping[str, Sequence[Mapping[str, Any]]]

STRATA_ENTRY = "entry varchar, code varchar, first_code double, last_code double"
SIZE_CLASS = "size_class varchar, min_length_cm double, below_length_cm double"

STOCK_TABLES = {
    "stocks": "stock varchar, source_file varchar",
    "indices": """
        index_id integer, stock varchar, source_file varchar, index_name varchar, frame_id integer,
        species varchar, measure varchar, estimator varchar, swept_area_nmi2 double, calibrate boolean,
        fill_zero_weights boolean, winsorize double, single_tow_rule varchar, min_length_cm double,
        below_length_cm double, length_bin_cm double, has_distribution boolean, in_biology boolean""",
    "frames": "frame_id integer, survey varchar, season varchar, first_year integer, last_year integer",
    "frame_strata": f"frame_id integer, {STRATA_ENTRY}",
    "index_references": "stock varchar, source_file varchar, setting varchar, index_name varchar",
    "age_settings": "index_id integer, plus_age integer, pool_years integer, gap_cm double, unaged_years varchar",
    "borrowed_keys": "index_id integer, year integer, key_year integer",
    "mortality_settings": """
        stock varchar, source_file varchar, index_name varchar, first_age integer, natural_mortality double,
        year_offset integer""",
    "mortality_periods": "stock varchar, index_name varchar, first_year integer, last_year integer",
    "habitat_classes": f"index_id integer, {SIZE_CLASS}",
    "condition_classes": f"stock varchar, {SIZE_CLASS}",
    "regions": f"index_id integer, region varchar, {STRATA_ENTRY}",
    "indicator_settings": "stock varchar, index_name varchar, recruit_index varchar, recruit_age integer",
}
