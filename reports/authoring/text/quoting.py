"""The values of the results that an author's text can quote."""

from typing import Any

from ... import words
from ...chapters.status.printed import as_reported
from ...results import Results
from ..names import AuthorError, choose


def _from_table(results: Results, name: str, keys: list[str]) -> Any:
    """The column, then values that pick one row: total_catch.catch_mt.2009."""
    rows = results.table(name)
    column = choose(keys[0] if keys else "(none given)", list(rows.columns), "column")
    for key in keys[1:]:
        rows = rows[
            (rows.drop(columns=column).astype(str).map(lambda cell: str(cell).lower()) == key.lower()).any(
                axis="columns"
            )
        ]
    if len(rows) != 1:
        raise AuthorError(
            f"that picks {len(rows)} rows of {name}, not one. Add or change a year or name after the column."
        )
    return rows[column].tolist()[0]


def _from_summary(value: Any, keys: list[str]) -> Any:
    years: list[int] = []
    for key in keys:
        if isinstance(value, dict):
            years, value = value.get("years") or [], value[choose(key, list(value), "result")]
        elif isinstance(value, list) and value:
            labels = years if isinstance(years, list) and len(years) == len(value) else range(1, len(value) + 1)
            if all(isinstance(row, dict) and "year" in row for row in value):
                labels = [row["year"] for row in value]
            positions = {"first": 0, "last": -1} | {str(label): at for at, label in enumerate(labels)}
            value = value[positions[choose(key, list(positions), "entry")]]
        else:
            raise AuthorError(f"this result has no part {key}.")
    return value


def _printed(value: Any, style: str, is_year: bool) -> str:
    if isinstance(value, dict | list):
        raise AuthorError(
            "this is not one value. Add one of: "
            f"{', '.join(map(str, value)) if isinstance(value, dict) else 'a year, first, last'}."
        )
    if isinstance(value, str):
        return value
    if words.is_missing(value):
        raise AuthorError("this result is unknown, so it cannot be quoted.")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if style.isdecimal() and int(style) <= 12:
        return words.fixed(value, int(style))
    if style and style != "percent":
        raise AuthorError("after |, write percent or a number of decimals.")
    if style:
        return words.percent(value)
    if is_year:
        return str(value)
    return words.fixed(value, 0) if isinstance(value, int) else words.number(value)


def quoted(results: Results, first: str, keys: list[str], style: str) -> str:
    """`first` is a key of the summary or a table, and `style` is what follows the bar."""
    in_summary = first in results.summary
    value = _from_summary(results.summary, [first, *keys]) if in_summary else _from_table(results, first, keys)
    if not style and isinstance(value, float) and (reported := as_reported(results, [first, *keys])):
        return reported
    is_year = isinstance(value, int) and any("year" in key for key in keys[-2:]) and value > 999
    return _printed(value, style.lower(), is_year)
