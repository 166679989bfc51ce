"""Zip and R files, an agency's own names, limits, and values that are unlikely."""

import gzip
import io
import resource
import subprocess
import sys
import zipfile

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata

import codend
from codend.stock.dbt_rows import stock_rows
from codend.warehouse import build
from codend.warehouse.readers.files import data_files
from codend.workspace.paths import Workspace
from codend.workspace.settings import read_workspace_file
from tests.support import ROOT, write

TOWS = "survey,tow_id,year,season,stratum\ns,007,2000,fall,1\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def loaded(folder, files):
    workspace = Workspace(write(folder, files))
    warnings = build.load(
        folder / "w.duckdb", data_files(workspace.data), stock_rows([]), read_workspace_file(workspace).mappings()
    )
    return duckdb.connect(folder / "w.duckdb"), [str(warning) for warning in warnings]


def test_each_file_in_a_zip_is_read_and_none_escapes(load, tmp_path):
    found = load({"all.zip": zipped({"../../survey_tows.csv": TOWS, "x/notes.doc": "?", "__MACOSX/a": "?"})})
    assert found.rows("source_file, tow_id", "survey_tows") == [("data/all.zip/../../survey_tows.csv", "007")]
    assert [warning.partition(":")[0] for warning in found.warnings] == ["data/all.zip/x/notes.doc"]
    assert [path.name for path in tmp_path.rglob("*.csv")] == []


@pytest.mark.parametrize("name", ["survey_tows.rds", "everything.RData"])
def test_r_files_keep_ids_factors_and_missing_values(load, tmp_path, name):
    rows = pd.DataFrame(
        {"survey": "s", "tow_id": [196307000000001.0, 2], "year": [2000.0, 2001], "stratum": ["01010", "2"]}
    )
    rows = rows.assign(season=pd.Categorical(["FALL", "SPRING"]), depth_m=[np.nan, 0.1 + 0.2]).astype(
        {"survey": object, "stratum": object}
    )
    rdata.write_rds(tmp_path / name, rows) if name.endswith("rds") else rdata.write_rda(
        tmp_path / name, {"list": {"survey_tows": rows}}
    )
    assert load({name: (tmp_path / name).read_bytes()}).rows(
        "source_row, tow_id, year, season, stratum, depth_m", "survey_tows"
    ) == [
        (1, "196307000000001", 2000, "FALL", "01010", None),
        (2, "2", 2001, "SPRING", "2", 0.1 + 0.2),
    ]


@pytest.mark.parametrize("name", ["a.zip", "a.rds", "a.xlsx", "a.csv.gz"])
def test_a_damaged_file_is_refused_by_name(refusal, name):
    assert f"data/{name}: " in refusal({name: gzip.compress(b"PK" * 1000)[:20]})


def test_a_workspace_maps_its_own_names_and_codes(tmp_path):
    settings = """
        tables:
          survey_catch:
            files: hauls_*.csv
            columns: {Haul No: tow_id, Spp: species, Pounds: weight_lb, Count: number}
            codes: {species: {HAKE: 77, 9: 72}, number: {-1: }}
            values: {survey: state}
    """
    hauls = "Title\nhaul no;SPP;Pounds;Count\n1; hake ;1000;-1\n;;;\n2;009;0,5;3\n3;cod;0;0\n"
    connection, warnings = loaded(tmp_path, {"codend.yml": settings, "data/2020/hauls_a.csv": hauls})
    assert connection.sql(
        "select source_row, survey, species, weight_kg, number from raw.survey_catch order by 1"
    ).fetchall() == [
        (3, "state", "77", 453.59237, None),
        (5, "state", "72", 0.226796185, 3),
        (6, "state", "cod", 0, 0),
    ]
    assert warnings == []
    with pytest.raises(codend.InputError, match=r"codend.yml, line 4: .* no column specis. Did you mean species"):
        loaded(tmp_path, {"codend.yml": settings.replace("Spp: species", "Spp: specis")})


def test_the_red_hake_index_left_in_bigelow_units_draws_a_warning(tmp_path):
    series = (ROOT / "examples/demo/data/red_hake/index_series.csv").read_text()
    assert loaded(tmp_path / "right", {"data/index_series.csv": series})[1] == []
    (warning,) = loaded(tmp_path / "slip", {"data/index_series.csv": series.replace("2009,2.38", "2009,12.46")})[1]
    assert "index fall of red_hake_north is 12.46 in 2009" in warning


def test_slips_of_unit_and_sign_draw_warnings(tmp_path):
    def rows(**columns):
        return pd.DataFrame({name: [usual] * 29 + [odd] for name, (usual, odd) in columns.items()}).assign(
            survey="s", tow_id=range(30)
        )

    files = {
        "data/specimens.csv": rows(length_cm=(30, 30), weight_kg=(0.2, 200)).assign(species=1),
        "data/survey_lengths.csv": rows(length_cm=(30, 300)).assign(species=1, number=1),
        "data/survey_catch.csv": rows(weight_kg=(2, 5000)).assign(species=1, number=10),
        "data/survey_tows.csv": rows(lon=(-70, 70), bottom_temp_c=(8, 39)).assign(
            year=2000, season="fall", stratum=1, lat=40
        ),
        "data/catch_series.csv": pd.DataFrame(
            {"stock": "a", "component": "b", "year": range(1990, 2020), "catch_mt": [50] * 29 + [50_000]}
        ),
    }
    warnings = loaded(tmp_path, files)[1]
    assert len(warnings) == 6
    assert all(", row 31: " in warning for warning in warnings)


def stray_cell():
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active["A1"] = workbook.active["XFD1000000"] = "year"
    workbook.save(content)
    return content.getvalue()


def bomb():
    return gzip.compress(b"year,index\n" + b"1,1\n" * 2_500_000) * 300  # 3 GB


@pytest.mark.parametrize(
    ("name", "content", "settings", "cause"),
    [
        ("a.csv.gz", bomb, "", "unpacks to over 200 times"),
        ("a.rds", bomb, "", "unpacks to over 200 times"),
        ("a.zip", lambda: zipped({"a.csv": b"0" * 60_000_000}), "", "unpacks to over 200 times"),
        ("a.xlsx", stray_cell, "", "stray cells"),
        ("a.csv", bytes, "[" * 50_000, "nests"),
        (
            "a.csv",
            bytes,
            "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}1]\n" for n in range(12)),
            "100,000 values",
        ),
        ("a.csv", bytes, "bootstraps: 99999999999", "less than or equal"),
    ],
    ids=["gzip", "rds", "zip", "xlsx", "nesting", "aliases", "draws"],
)
def test_input_past_a_limit_is_refused_under_a_memory_cap(tmp_path, name, content, settings, cause):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000, 1_500_000_000))

    write(tmp_path, {name: content(), "s.yml": settings})
    command = [sys.executable, "-P", "-m", "codend", "fit", "aim", tmp_path / name, "--settings", tmp_path / "s.yml"]
    finished = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert (finished.returncode, cause in finished.stderr) == (2, True), finished.stderr


def test_an_unreadable_cell_is_not_also_called_unlikely(tmp_path):
    tows = "survey,tow_id,year,season,stratum,bottom_temp_c\ns,1,2000,fall,1,warm\n"
    connection, warnings = loaded(tmp_path, {"data/survey_tows.csv": tows})
    assert ["row 2: bottom_temp_c 'warm' is not a number" in warning for warning in warnings] == [True]
    assert connection.sql("select isnan(bottom_temp_c) from raw.survey_tows").fetchall() == [(True,)]
