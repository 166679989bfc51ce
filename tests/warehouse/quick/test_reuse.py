"""What the quick path keeps from one build to the next, and when it must not trust it."""

import shutil

import duckdb
import pytest

import codend
from codend.examples import create
from codend.inputs import Inputs
from codend.warehouse.findings import InputError, RunError
from codend.warehouse.loading import files
from codend.warehouse.marts import Warehouse
from codend.warehouse.quick import runner
from codend.warehouse.quick.cache import Compiled, cached
from codend.warehouse.quick.plan import Node, from_manifest
from codend.workspace.paths import Workspace
from tests.support import build_warehouse, write

CATCH = "stock,year,component,catch_mt\n{},2000,landings,{}\n"
SURVEYED = "name: B\nindices: {fall: {survey: s, season: fall, species: 1}}\n"
FILES = {
    "stocks/a.yml": "name: A\n",
    "stocks/b.yml": SURVEYED,
    "data/catch_series_a.csv": CATCH.format("a", 10),
    "data/catch_series_b.csv": CATCH.format("b", 20),
    "data/survey_strata.csv": "survey,stratum,area_nmi2\ns,1,100\n",
    "data/survey_tows.csv": "survey,tow_id,year,season,stratum\ns,1,2000,fall,1\ns,2,2000,fall,1\n",
    "data/survey_catch.csv": "survey,tow_id,species,weight_kg,number\ns,1,1,4,2\n",
}


@pytest.fixture
def folder(built_once, tmp_path):
    built = built_once("two_small_stocks", lambda folder: build_warehouse(write(folder, FILES)))
    return shutil.copytree(built, tmp_path / "w")


def catches(folder):
    return codend.query(folder, "select catch_mt from marts.total_catch order by stock")["catch_mt"].tolist()


def digests(folder):
    with Warehouse(folder / "build/warehouse.duckdb") as warehouse:
        return [warehouse.stock_digest(stock) for stock in "ab"]


def test_only_the_changed_file_is_read_and_only_its_models_run(folder, monkeypatch):
    read, built = [], []
    open_sheets, build_model = files.open_sheets, runner._build_model
    monkeypatch.setattr(files, "open_sheets", lambda *given: read.append(given[1]) or open_sheets(*given))
    monkeypatch.setattr(runner, "_build_model", lambda *given: built.append(given[1].name) or build_model(*given))
    build_warehouse(write(folder, {"data/catch_series_a.csv": CATCH.format("a", 11)}))
    assert catches(folder) == [11, 20]
    assert read == ["data/catch_series_a.csv"]
    assert "survey_index" not in built

    built.clear()
    build_warehouse(write(folder, {"data/catch_series_a.csv": CATCH.format("a", "11.0")}))
    assert built == ["stg_catch_series"]


def test_a_failed_test_hides_those_downstream_of_it_as_in_dbt(folder):
    """Without its guard, the repeated tow would go on to break the models' own checks."""
    with pytest.raises(InputError, match="row 4: tow 2 of survey s is listed twice") as refusal:
        build_warehouse(write(folder, {"data/survey_tows.csv": FILES["data/survey_tows.csv"] + "s,2,2000,fall,9\n"}))
    assert len(refusal.value.findings) == 1


def test_a_warehouse_that_the_user_altered_is_built_again(folder):
    assert Inputs(Workspace(folder)).warehouse_stamp.is_fresh()
    with duckdb.connect(folder / "build/warehouse.duckdb") as connection:
        connection.execute("update marts.total_catch set catch_mt = 0")
    assert not Inputs(Workspace(folder)).warehouse_stamp.is_fresh()
    build_warehouse(folder)
    assert catches(folder) == [10, 20]


def test_a_warehouse_that_is_damaged_within_is_built_again(folder):
    database, header = folder / "build/warehouse.duckdb", 3 * 4096
    content = database.read_bytes()
    database.write_bytes(content[:header] + b"x" * (len(content) - header))
    Inputs(Workspace(folder)).warehouse_stamp.record()
    build_warehouse(write(folder, {"data/catch_series_a.csv": CATCH.format("a", 11)}))
    assert catches(folder) == [11, 20]


def test_a_stocks_digest_follows_its_own_inputs_alone(folder):
    first = digests(folder)
    build_warehouse(write(folder, {"data/catch_series_a.csv": CATCH.format("a", 11)}))
    second = digests(folder)
    build_warehouse(write(folder, {"stocks/a.yml": SURVEYED}))  # this renumbers the index of b
    third = digests(folder)
    assert len({first[0], second[0], third[0]}) == 3
    assert first[1] == second[1] == third[1]


@pytest.mark.slow
def test_only_an_untouched_starter_file_may_be_without_rows_unremarked(tmp_path):
    create("starter", tmp_path)
    write(tmp_path, {"data/catch_series.csv": "stock,year,component,catch_mt\n\n"})
    warnings = [str(warning) for warning in build_warehouse(tmp_path) if "no rows" in warning.problem]
    assert warnings == ["data/catch_series.csv: the file has a header but no rows."]


def test_a_dbt_setting_that_the_quick_path_would_ignore_is_refused():
    config = {"materialized": "test", "error_if": "> 5"}
    test = {"unique_id": "test.codend.x", "resource_type": "test", "config": config, "depends_on": {"nodes": []}}
    with pytest.raises(RunError, match="only `codend warehouse` can follow"):
        from_manifest({"nodes": {"test.codend.x": test}, "sources": {}})


def test_the_cache_is_made_once_and_again_if_damaged_or_elsewhere_if_not_writable(tmp_path, monkeypatch):
    compiled, made = Compiled({"a": Node("table", "select 1", [], "marts", "a", False, [])}, b"database" * 99), []

    def times_made(key):
        assert cached(key, lambda: made.append(key) or compiled, tmp_path / "spare") == compiled
        return len(made)

    monkeypatch.setenv("CODEND_CACHE", str(tmp_path / "cache"))
    assert [times_made("one"), times_made("one"), times_made("two")] == [1, 1, 2]
    path = tmp_path / "cache/compiled-one.zip"
    whole = path.read_bytes()
    for damaged in (whole[:100], whole[:60] + b"xx" + whole[62:]):
        path.write_bytes(damaged)
        times_made("one")
    assert times_made("one") == 4

    monkeypatch.setenv("CODEND_CACHE", str(path / "under_a_file"))
    assert [times_made("one"), times_made("one")] == [5, 5]
    assert (tmp_path / "spare/compiled-one.zip").exists()


def test_large_data_are_updated_on_several_threads(folder, monkeypatch):
    monkeypatch.setattr("codend.warehouse.database.SMALL_ROWS", 0)
    build_warehouse(write(folder, {"data/survey_catch.csv": FILES["data/survey_catch.csv"] + "s,2,1,6,2\n"}))
    assert codend.query(folder, "from marts.survey_index")["kg_per_tow"].tolist() == [5]


def test_a_warehouse_gives_the_same_digest_each_time_it_is_read(demo):
    """Its views sum as they are read, and a digest that moved would have the stock assessed again for nothing."""

    def digest():
        with Warehouse(demo / "build/warehouse.duckdb") as warehouse:
            return warehouse.stock_digest("simulated_hake")

    assert len({digest() for _ in range(5)}) == 1
