"""Where the data came from, and every warning raised on the way."""

import pandas as pd

from codend.reports import words
from codend.reports.exhibits import Section, Table
from codend.reports.results import Results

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
    return Table.of_columns("files", "Input files, with the start of each checksum.", columns, text_columns=(1, 3))


def build(results: Results) -> Section:
    analyses = [*results.surveys.values(), *results.methods.values(), results.status]
    values = {
        "data_warnings": _data_warnings(results),
        "analysis_warnings": [warning for analysis in analyses for warning in analysis["warnings"]],
        "credit": results.settings["data_credit"],
    }
    return Section("data_quality.html", values, [_files(results)])
