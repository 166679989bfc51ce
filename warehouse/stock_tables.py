"""The raw tables that carry the stock files' settings to dbt, so that one run builds every stock."""

from collections.abc import Mapping, Sequence
from typing import Any

StockRows = Mapping[str, Sequence[Mapping[str, Any]]]

CODE_ENTRY = "entry varchar, code varchar, first_code double, last_code double"
SIZE_CLASS = "size_class varchar, min_length_cm double, below_length_cm double"
HINDCAST = "hindcast_first_year integer, hindcast_last_year integer, base_first_year integer, base_last_year integer"
DISCARD_HINDCAST = f"{HINDCAST}, hindcast_months integer, hindcast_all_meshes boolean"

STOCK_TABLES = {
    "stocks": "stock varchar, source_file varchar",
    "indices": """
        index_id integer, stock varchar, source_file varchar, index_name varchar, frame_id integer,
        species varchar, measure varchar, estimator varchar, swept_area_nmi2 double, calibrate boolean,
        fill_zero_weights boolean, winsorize double, single_tow_rule varchar, min_length_cm double,
        below_length_cm double, length_bin_cm double, has_distribution boolean, in_biology boolean,
        setting varchar, of_predator boolean""",
    "frames": "frame_id integer, survey varchar, season varchar, first_year integer, last_year integer",
    "frame_strata": f"frame_id integer, {CODE_ENTRY}",
    "index_references": "stock varchar, source_file varchar, setting varchar, index_name varchar",
    "age_settings": "index_id integer, plus_age integer, pool_years integer, gap_cm double, unaged_years varchar",
    "borrowed_keys": "index_id integer, year integer, key_year integer",
    "index_parts": """
        stock varchar, source_file varchar, index_name varchar, whole_name varchar, index_id integer, measure varchar,
        min_age integer, max_age integer, prerecruit_weight_kg double, recruit_weight_kg double, rho double,
        recruit_age double, usual_time double""",
    "mortality_settings": """
        stock varchar, source_file varchar, index_name varchar, first_age integer, natural_mortality double,
        year_offset integer""",
    "mortality_periods": "stock varchar, index_name varchar, first_year integer, last_year integer",
    "habitat_classes": f"index_id integer, {SIZE_CLASS}",
    "habitat_variables": "index_id integer, column_name varchar",
    "condition_classes": f"stock varchar, {SIZE_CLASS}",
    "regions": f"index_id integer, region varchar, {CODE_ENTRY}",
    "indicator_settings": "stock varchar, index_name varchar, recruit_index varchar, recruit_age integer",
    "species_codes": "stock varchar, source varchar, role varchar, code varchar",
    "fisheries": """
        stock varchar, source_file varchar, prefer varchar, has_areas boolean, has_regions boolean, has_gears boolean,
        needs_days boolean, directed_share double, has_directed_gears boolean, other_species varchar,
        by_ton_class boolean""",
    "fishing_years": """
        stock varchar, first_month integer, year_offset integer, undated_month integer, first_whole_year integer,
        last_whole_year integer""",
    "fishery_entries": f"stock varchar, list varchar, label varchar, {CODE_ENTRY}",
    "discard_settings": f"""
        stock varchar, estimator varchar, min_trips integer, period_months integer, denominator varchar,
        mortality double, target_cv double, first_year integer, last_year integer, {DISCARD_HINDCAST},
        share_mesh_by varchar, filters_trips boolean""",
    "gear_hindcasts": f"stock varchar, gear varchar, {DISCARD_HINDCAST}",
    "discard_ladders": """
        stock varchar, step integer, rule varchar, pool_months integer, all_regions boolean, all_meshes boolean,
        all_gears boolean, adjacent_years boolean, all_years boolean""",
    "discard_mortality": "stock varchar, gear varchar, mortality double",
    "mesh_classes": "stock varchar, mesh_class varchar, min_in double, below_in double",
    "catch_bases": "stock varchar, basis varchar, is_used boolean",
    "depth_splits": f"stock varchar, {HINDCAST}",
    "depth_curves": """
        stock varchar, curve_number integer, curve varchar, month integer, has_areas boolean, intercept double,
        slope double, intercept_se double, slope_se double, correlation double""",
    "length_comparisons": "stock varchar, period_months integer, has_regions boolean, bin_cm double",
    "length_splits": f"""
        stock varchar, other_species varchar, group_cm double, pool_below_cm double, pool_from_cm double, {HINDCAST}""",
    "half_years": "stock varchar, half integer, index_id integer, min_fish integer, min_samples integer",
    "consumption_settings": """
        stock varchar, species varchar, block_years integer, season_days double, consistent_only boolean,
        smoothing_years integer, prey_bin_cm double, min_prey integer, first_age integer, pooled_key boolean""",
    "consumption_seasons": "stock varchar, season varchar, frame_id integer, key_index_id integer",
    "predator_classes": f"""
        index_id integer, stock varchar, predator varchar, season varchar, {SIZE_CLASS}, alpha double, beta double,
        gamma double, catchability double, is_supplied boolean""",
}
