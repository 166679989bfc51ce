"""Where the data came from, and every warning raised on the way."""

from typing import cast

import pandas as pd

from codend.analysis.schema.common import Warned

from ... import words
from ...exhibits.parts import Section, Table
from ...outline import Entry
from ...results import Results, groups_of

# A check that fires many times is shown by its first rows; data_warnings.csv has them all.
SHOWN_PER_CHECK = 4


def _data_warnings(results: Results) -> list[str]:
    warnings = results.table("data_warnings")
    lines = []
    for _, group in warnings.groupby(warnings["check"].fillna(warnings["problem"]), sort=False):
        for warning in group.head(SHOWN_PER_CHECK).to_dict("records"):
            row = "" if pd.isna(warning["source_row"]) else f", row {int(warning['source_row'])}"
            lines.append(f"{warning['source_file']}{row}: {warning['problem']}")
        if (more := len(group) - SHOWN_PER_CHECK) > 0:
            lines[-1] += f" There are {more:,} more like it in data_warnings.csv."
    return lines


def _files(results: Results) -> Table | None:
    files = results.table("source_files")
    if files.empty:
        return None
    columns = {
        "File": files["source_file"].tolist(),
        "Read as": files["read_as"].tolist(),
        "Rows": words.aligned(files["row_count"], 1),
        "SHA-256": files["sha256"].str[:12].tolist(),
    }
    return Table.of_columns("files", "Input files, with the start of each checksum.", columns, (1, 3), "source_files")


def _corrections(results: Results) -> Table | None:
    if not results.has("data_corrections"):
        return None
    rows = []
    for each in results.table("data_corrections").to_dict("records"):
        more = f" and {each['row_count'] - 1:,} more" if each["row_count"] > 1 else ""
        place = f"{each['source_file']}, row {each['source_row']}{more}"
        rows.append([place, each["record"], each["change"], str(each["reason"])])
    caption = "Records that were corrected or excluded before any estimate. The values of fishery records are withheld."
    return Table(
        "corrections", caption, ["File", "Record", "Change", "Reason"], rows, (1, 2, 3), (), "data_corrections"
    )


def _has_workspace(results: Results) -> bool:
    return results.file is None or results.file["has_workspace"]


def _settings(results: Results) -> Table | None:
    rows = [[key, value] for key, value in results.summary.get("given_settings", {}).items()]
    source = "stock file" if _has_workspace(results) else "settings file"
    whose = "of the stock file" if _has_workspace(results) else "that were given"
    caption = f"The settings {whose}. All others have their defaults, which summary.json lists."
    return Table("settings", caption, ["Setting", "Value"], rows, (1,), source=source) if rows else None


def _tests(results: Results) -> Table | None:
    if not results.has("data_tests"):
        return None
    tests = groups_of(results.table("data_tests"), "layer", sort=False)
    columns = {
        "Tests of": [words.capital(str(layer)) for layer, _ in tests],
        "Run": [str(len(rows)) for _, rows in tests],
        "Passed": [str((rows["status"] == "pass").sum()) for _, rows in tests],
        "Warned": [str((rows["status"] == "warn").sum()) for _, rows in tests],
    }
    return Table.of_columns(
        "data_tests", "Data tests on the whole workspace. A failed test stops the run.", columns, source="data_tests"
    )


def _seeds(settings: object) -> set[int]:
    if not isinstance(settings, dict):
        return set()
    own = {settings["seed"]} if isinstance(settings.get("seed"), int) else set()
    return own.union(*map(_seeds, settings.values()))


def build(results: Results) -> Section:
    summary = results.summary
    later = [
        results.file,
        results.status,
        summary.get("previous_status"),
        summary.get("projections"),
        summary.get("advice"),
    ]
    of_records = cast(list[Warned], [*results.surveys.values(), *summary["fishery"].values()])
    analyses = [*of_records, *results.methods.values(), *filter(None, later)]
    versions = summary.get("versions", {"codend": summary["codend_version"]})
    values = {
        "programs": [f"{name} {version}" for name, version in versions.items()],
        "data_warnings": _data_warnings(results),
        "analysis_warnings": list(
            dict.fromkeys(warning for analysis in analyses for warning in analysis.get("warnings", []))
        ),
        "is_unchecked": not _has_workspace(results),
        "credit": results.settings["data_credit"],
        "seeds": [str(seed) for seed in sorted(_seeds(results.settings))],
    }
    return Section(
        "provenance.html", values, [_files(results), _corrections(results), _tests(results), _settings(results)]
    )


SECTION = Entry("provenance", 10, build)
