"""The stratified index of every species in the real NEFSC tows: our dbt models against plain pandas."""

import json
from collections.abc import Iterator
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.timing import Measure, best_seconds, codend, shared

KEY = ["species", "season", "year"]
MEASURES = ["weight_kg", "number"]


def _workspace(folder: Path) -> None:
    """One stock with a spring and a fall index for each species."""
    (folder / "data").mkdir()
    (folder / "stocks").mkdir()
    (folder / "data/survdat").symlink_to(shared("records/nefsc_survdat"))
    (folder / "data/areas.csv.gz").symlink_to(shared("records/nefsc_reference/svmstrata_areas.csv.gz"))
    species = pd.read_csv(folder / "data/survdat/catch.csv.gz", usecols=["SVSPP"])["SVSPP"].unique()
    indices = "".join(
        f"  {code}_{season}: {{survey: nefsc, season: {season}, species: {code}}}\n"
        for code in species
        for season in ("spring", "fall")
    )
    (folder / "stocks/all.yml").write_text(f"name: All species\nindices:\n{indices}")


def _statements(folder: Path, model: str) -> list[str]:
    """The SQL that dbt compiled for a model and for everything between it and staging, in order."""
    nodes = json.loads((folder / "build/.codend/dbt/target/manifest.json").read_bytes())["nodes"]
    ordered: dict[str, str] = {}

    def visit(name: str) -> None:
        node = nodes.get(name)  # a source is no node
        if node and node["schema"] != "staging" and name not in ordered:
            for parent in node["depends_on"]["nodes"]:
                visit(parent)
            kind = node["config"]["materialized"]
            ordered[name] = f"create or replace {kind} {node['relation_name']} as {node['compiled_code']}"

    visit(f"model.codend.{model}")
    return list(ordered.values())


def with_pandas(tows: pd.DataFrame, catch: pd.DataFrame) -> pd.DataFrame:
    """The usual script: a row for every tow and species, then means by stratum, weighted by area."""
    per_tow = catch.groupby(["tow_id", "species"])[MEASURES].sum(skipna=False).reset_index()
    filled = tows.merge(catch[["species"]].drop_duplicates(), how="cross")
    filled = filled.merge(per_tow, on=["tow_id", "species"], how="left", indicator=True)
    filled.loc[filled["_merge"] == "left_only", MEASURES] = 0
    by_stratum = filled.groupby([*KEY, "stratum"])
    means, area = by_stratum[MEASURES].mean(), by_stratum["area_nmi2"].first()
    variances = by_stratum[MEASURES].var() / by_stratum[MEASURES].count()
    total_area = means.notna().mul(area, axis=0).groupby(KEY).sum()
    mean = means.mul(area, axis=0).groupby(KEY).sum() / total_area
    se = variances.mul(area**2, axis=0).groupby(KEY).sum() ** 0.5 / total_area
    return mean.join(se, rsuffix="_se")


def measure(scratch: Path) -> Iterator[Measure]:
    """Both sides start from the same staged tables in memory, and their results must agree."""
    _workspace(scratch)
    codend("-C", scratch, "warehouse")
    statements = _statements(scratch, "int_stratified_means")
    with duckdb.connect() as connection:
        connection.execute(f"attach '{scratch}/build/warehouse.duckdb' as built (read_only)")
        connection.execute("attach ':memory:' as warehouse; copy from database built to warehouse; use warehouse")
        sql_seconds = best_seconds(lambda: connection.execute(";\n".join(statements)))
        ours = connection.sql("""
            select species::integer as species, season, year, kg_per_tow, kg_per_tow_se
            from intermediate.int_stratified_means join staging.stg_indices using (index_id)
            join staging.stg_frames using (frame_id)""").df()
        # Codes are numbers here, as read_csv would give them; text would slow pandas down.
        tows = connection.sql("""
            select tow_id::bigint as tow_id, year, season, stratum::integer as stratum, area_nmi2
            from staging.stg_survey_tows join staging.stg_survey_strata using (survey, stratum)""").df()
        catch = connection.sql("""
            select tow_id::bigint as tow_id, species::integer as species, weight_kg, number
            from staging.stg_survey_catch""").df()

    results = []
    pandas_seconds = best_seconds(lambda: results.append(with_pandas(tows, catch)), repeats=2)
    both = ours.dropna().join(results[0], on=KEY)
    np.testing.assert_allclose(both[["kg_per_tow", "kg_per_tow_se"]], both[["weight_kg", "weight_kg_se"]], 1e-9, 1e-7)
    name = f"Stratified index of {catch['species'].nunique()} species, SQL against pandas"
    detail = f"({sql_seconds:.2f} s, {pandas_seconds:.1f} s)"
    yield Measure(name, pandas_seconds / sql_seconds, "times faster", at_least=10, detail=detail)
