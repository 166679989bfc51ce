"""The author's own tables: typed in Markdown, read from CSV, or selected from the results."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any, Self

import pandas as pd

from .. import words
from ..customisation import Selection
from ..exhibits.parts import Table
from ..results import Results
from .names import AuthorError, choose

MOST_CELLS = 20_000
LIKE_A_NUMBER = re.compile(r"[^A-Za-z]{0,24}|NA|[\d.+-]+[eE][+-]?\d+")


class Formatted(str):
    """Plain words, which a template prints with their markup."""

    html: str

    def __new__(cls, plain: str, html: str = "") -> Self:
        cell = super().__new__(cls, plain)
        cell.html = html
        return cell

    def __html__(self) -> str:
        return self.html


def _check_size(cell_count: int) -> None:
    if cell_count > MOST_CELLS:
        raise AuthorError(f"the table has over {MOST_CELLS:,} cells, too many to print.")


def of_rows(name: str, caption: str, rows: Sequence[Sequence[str]], source: str, aligns: Sequence[str] = ()) -> Table:
    """The first row is the header. A column with no alignment of its own is set left if it holds words."""
    header, *body = rows
    _check_size(len(header) * len(rows))
    text_columns = []
    for at in range(1, len(header)):
        align = aligns[at] if aligns else ""
        if "left" in align or ("right" not in align and not all(LIKE_A_NUMBER.fullmatch(row[at]) for row in body)):
            text_columns.append(at)
    return Table(name, caption, header, body, text_columns, source=source)


def csv_rows(text: str) -> list[list[str]]:
    """The cells as typed. The separator is whichever of the three divides the header most."""
    header = re.sub(r'"[^"]*"', "", text.lstrip().partition("\n")[0])
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=max(",;\t", key=header.count), strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if not any(cell.strip() for cell in row):
                continue
            if rows and len(row) != len(rows[0]):
                raise AuthorError(f"row {reader.line_num} has {len(row)} cells, but the header has {len(rows[0])}.")
            _check_size(len(row) * (len(rows) + 1))
            rows.append([cell.strip() for cell in row])
    except csv.Error as error:
        raise AuthorError(f"row {reader.line_num} is not valid CSV ({error}).") from None
    if len(rows) < 2:
        raise AuthorError("it needs a header and at least one row.")
    return rows


def _matches(column: pd.Series, wanted: str) -> pd.Series:
    if pd.api.types.is_bool_dtype(column) or not pd.api.types.is_numeric_dtype(column):
        return column.astype(str).str.lower() == wanted.lower()
    if span := re.fullmatch(r"(\d+)\s*[-–]\s*(\d+)", wanted):
        return column.between(float(span[1]), float(span[2]))
    return column == pd.to_numeric(wanted, errors="coerce")


def _printed(name: str, column: pd.Series, decimals: int | None) -> list[str]:
    values: list[Any] = column.tolist()
    if not pd.api.types.is_numeric_dtype(column) or pd.api.types.is_bool_dtype(column):
        answers = {True: "yes", False: "no"}
        return [words.MISSING if pd.isna(value) else answers.get(value, str(value)) for value in values]
    if decimals is not None:
        return [words.fixed(value, decimals) for value in values]
    if not (column.dropna() % 1 == 0).all():
        return words.aligned(values)
    return [words.fixed(value, 0).replace(",", "" if "year" in name else ",") for value in values]


def _spread(rows: list[list[str]], across: list[str]) -> list[list[str]]:
    """The last column becomes one for each value of `across`."""
    header, *body = rows
    by_key: dict[tuple[str, ...], dict[str, str]] = {}
    for (*key, value), column in zip(body, across, strict=True):
        if column in by_key.setdefault(tuple(key), {}):
            raise AuthorError(f"several rows are for {', '.join([*key, column])}. Add a column, or narrow `where`.")
        by_key[tuple(key)][column] = value
    columns = list(dict.fromkeys(across))
    _check_size(len(columns) * len(by_key))
    spread = [[*key, *(cells.get(column, words.MISSING) for column in columns)] for key, cells in by_key.items()]
    return [[*header[:-1], *(f"{words.plain_label(column)} {header[-1]}" for column in columns)], *spread]


def selected(selection: Selection, caption: str, results: Results) -> Table:
    name = choose(selection.table, results.table_names(), "results table")
    rows = results.table(name)

    def column(typed: str) -> str:
        return choose(typed, list(rows.columns), f"column of {name} called")

    for key, values in selection.where.items():
        masks = {value: _matches(rows[column(key)], value) for value in values}
        if idle := [value for value, mask in masks.items() if not mask.any()]:
            raise AuthorError(f"none of the rows chosen from {name} has {key} {idle[0]}.")
        rows = rows[pd.concat(masks, axis="columns").any(axis="columns")]
    if rows.empty:
        raise AuthorError(f"{name} has no rows.")
    decimals = {column(key): count for key, count in selection.decimals.items()}
    names = [column(key) for key, _ in selection.headings]
    printed = [_printed(each, rows[each], decimals.get(each)) for each in names]
    cells = [[heading for _, heading in selection.headings], *map(list, zip(*printed, strict=True))]
    if selection.across:
        across = column(selection.across)
        cells = _spread(cells, _printed(across, rows[across], None))
    return of_rows(selection.name, caption, cells, name)
