"""Sections are found in their folders, and a method needs no edit outside its own two."""

import shutil
import subprocess
import sys

import pytest

from codend.reports.authoring.bibliography import WORKS
from codend.reports.customisation import Extras
from codend.reports.document import compose
from codend.reports.outline import Entry, entries
from codend.reports.results import Results
from tests.support import ROOT, write

NEW_FOLDERS = {
    "analysis/methods/mean_catch/__init__.py": "",
    "analysis/methods/mean_catch/schema.py": """
        from ...schema.common import MethodSummary

        class MeanCatchSummary(MethodSummary):
            mean_mt: float

        SUMMARY, TABLES = MeanCatchSummary, {}
    """,
    "analysis/methods/mean_catch/method.py": """
        from ...method import YEAR_COLUMN, FileColumn, Method
        from ...result import Result
        from ...settings import Settings

        def fit(table, settings):
            return Result({"mean_mt": table["catch"].mean(), "settings": {}, "warnings": []})

        METHOD = Method(Settings, file_columns=(YEAR_COLUMN, FileColumn("catch")), fit_table=fit)
    """,
    "reports/chapters/mean_catch/__init__.py": "",
    "reports/chapters/mean_catch/section.py": """
        from codend.analysis.methods.mean_catch.schema import MeanCatchSummary

        from ...exhibits.parts import Section
        from ...outline import Entry

        def build(results):
            found = results.method("mean_catch", MeanCatchSummary)
            return Section("mean_catch.html", {"found": found}) if found else None

        SECTION = Entry("model", 1, build, {"Test 2000": "Test. 2000. An invented work."})
    """,
    "reports/chapters/mean_catch/mean_catch.html": 'Mean: {{ found.mean_mt | number }} ({{ cite("Test 2000") }}).',
}
FIT_AND_REPORT = """
import sys
from pathlib import Path
from codend.assessment.files.fit import fit_files
from codend.reports.customisation import Extras
from codend.reports.document import compose
from codend.reports.results import Results

results = Results(Path(sys.argv[1]))
results.methods["mean_catch"] = fit_files("mean_catch", Path("catch.csv"), None).summary
print(compose(results, Extras())[0]["full"].html)
"""


def test_a_method_in_two_new_folders_gets_its_section_in_its_place(tmp_path):
    for folder in ("codend", "analysis", "reports", "warehouse"):
        shutil.copytree(ROOT / folder, tmp_path / "codend" / folder.removeprefix("codend"))
    write(tmp_path / "codend", NEW_FOLDERS)
    write(tmp_path, {"catch.csv": "year,catch\n2001,10\n2002,30\n"})
    command = [sys.executable, "-X", "utf8", "-c", FIT_AND_REPORT, ROOT / "tests/archives/format_1"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert finished.returncode == 0, finished.stderr
    in_order = ['<h2 id="model">', "Mean: 20.0 (Test 2000).", "<h3>An Index Method", "An invented work."]
    assert sorted(in_order, key=finished.stdout.index) == in_order


def test_status_may_rest_on_a_model_that_has_no_section(demo, tmp_path):
    for path in (demo / "build/results/silver_hake_north").iterdir():
        (tmp_path / path.name.replace("asap", "new_age")).write_bytes(
            path.read_bytes().replace(b'"asap"', b'"new_age"')
        )
    html = compose(Results(tmp_path), Extras())[0]["full"].html
    assert "These estimates are from the new age model" in html
    assert "Catch at age: ASAP" not in html


def test_a_section_for_no_chapter_is_an_error():
    with pytest.raises(ValueError, match="There is no chapter models"):
        Entry("models", 10, lambda results: None)


def test_no_two_folders_claim_one_place_template_or_citation():
    places = [(entry.chapter, entry.position) for entry in entries()]
    templates = [path.name for path in (ROOT / "reports").rglob("*.html")]
    works = [*WORKS, *(name for entry in entries() for name in entry.works)]
    for claimed in (places, templates, works):
        assert [each for each in claimed if claimed.count(each) > 1] == []
