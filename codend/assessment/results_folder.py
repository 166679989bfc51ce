"""Writes a results folder: summary.json and tidy CSV tables, the complete record of one assessment."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from codend.analysis.schema.summary import FORMAT_VERSION, FileFit, Summary

if TYPE_CHECKING:
    import pandas as pd


# A spreadsheet runs a cell that starts with one of these. The apostrophe is in the list to keep escaping reversible.
FORMULA_START = r"^([=+\-@\t\r'])"


def plain(value: object) -> Any:
    """The value in JSON's own types, with NaN and infinity as null."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(value: object) -> str:
    return json.dumps(plain(value), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _digits(numbers: pd.Series[float]) -> list[str]:
    """Twelve, since sums run on several threads differ in the 16th. pandas' own formatting is five times slower."""
    places, distinct = numbers.factorize()
    texts = [f"{number + 0.0:.12g}" for number in cast("list[float]", distinct.tolist())]
    return [texts[place] if place >= 0 else "" for place in places.tolist()]


def write_results(
    folder: Path, summary: Summary | FileFit, tables: Mapping[str, pd.DataFrame], files: Mapping[str, str]
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_text(content, "utf-8")
    (folder / "summary.json").write_text(to_json({"format_version": FORMAT_VERSION, **summary}), "utf-8")
    for name, table in tables.items():
        text = [column for column in table.columns if table[column].dtype == "str"]
        inert = table.assign(
            **{column: table[column].str.replace(FORMULA_START, r"'\1", regex=True) for column in text}
        )
        numbers = {column: _digits(table[column]) for column in table.columns if table[column].dtype == "float64"}
        inert.assign(**numbers).to_csv(folder / f"{name}.csv", index=False, float_format="%.12g", lineterminator="\n")
