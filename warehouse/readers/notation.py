"""How a sheet writes its numbers and dates, decided from all of its values and never guessed from one.

Each function returns SQL over the temporary table `cells`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from duckdb import DuckDBPyConnection

from .sheet import ORIGIN_1900, ORIGIN_1904
from .typed import LIKE_THOUSANDS, TYPED_MARK

GROUP_SPACE = r"[ \x{a0}\x{202f}\x{2009}\x{27}\x{2019}]"
EXPONENT = r"([eE][+-]?\d+)?"
DATE_FORMATS = ["%Y-%m-%d", "%Y%m%d", "%d-%b-%Y", "%d-%B-%Y", "%b-%d-%Y", "%B-%d-%Y", "%d%b%Y", "%Y-%b-%d"]
TIME_OF_DAY = r"[ T:]+\d{1,2}:\d\d.*$"
SERIAL_DATE = r"[1-6]\d{4}([.,]\d+(e0)?)?"  # 1927 to 2091
ISO_DATE = r"[12]\d{3}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?"


@dataclass(frozen=True)
class Reading:
    """SQL for a cell's value, NULL where it cannot be read, and for whether it could be read in two ways."""

    value: str
    ambiguous: str = "false"


def _matches(cell: str, pattern: str) -> str:
    return f"regexp_full_match({cell}, '{pattern}')"


def _number_pattern(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(([{thousands}]\d{{3}})+|({GROUP_SPACE}\d{{3}})+)"
    return rf"[+−-]?(({grouped}|\d+)([{decimal}]\d*)?|[{decimal}]\d+){EXPONENT}"


def _may_be_typed(cell: str) -> str:
    with_point = _matches(cell, rf"-?\d+\.\d+(e[+-]\d+|{TYPED_MARK})?")
    return f"({with_point} and not {_matches(cell, LIKE_THOUSANDS)})"


POINT_NUMBER, COMMA_NUMBER = _number_pattern(".", ","), _number_pattern(",", ".")


@dataclass(frozen=True)
class NumberStyle:
    decimal_comma: bool = False
    doubtful_marks: str = ""  # marks that may be decimal or thousands, as in 1,234
    has_typed_numbers: bool = False

    def read(self, cell: str, *, is_numeral: bool = False) -> Reading:
        """`is_numeral` says that the column has only digits, points, slashes and minus signs."""
        pattern, marks = (COMMA_NUMBER, "'−,.'") if self.decimal_comma else (POINT_NUMBER, "'−.,'")
        digits = f"regexp_replace(translate({cell}, {marks}, '-.'), '{GROUP_SPACE}', '', 'g')"
        plain = _matches(cell, r"-?\d{1,30}" if self.decimal_comma else r"-?\d{1,30}(\.\d+)?")
        value = (
            f"case when {plain} then {cell}::double "
            f"when {_matches(cell, pattern)} and isfinite(try_cast({digits} as double)) then {digits}::double end"
        )
        if is_numeral and not self.decimal_comma:
            value = f"case when isfinite(try_cast({cell} as double)) then {cell}::double end"
        if self.has_typed_numbers and self.decimal_comma:
            value = f"case when {_may_be_typed(cell)} then try_cast({cell} as double) else {value} end"
        if not self.doubtful_marks:
            return Reading(value)
        return Reading(value, _matches(cell, rf"[+−-]?[1-9]\d{{0,2}}[{self.doubtful_marks}]\d{{3}}"))


def _tally(connection: DuckDBPyConnection, cells: Sequence[str], condition: str) -> int:
    """How many values of the columns meet the condition, in which {} stands for the column."""
    counts = " + ".join(f"count(*) filter ({condition.replace('{}', cell)})" for cell in cells) or "0"
    return int(connection.execute(f"select {counts} from cells limit 1").fetchall()[0][0]) if cells else 0


def number_style(
    connection: DuckDBPyConnection, cells: Sequence[str], semicolons: bool, has_typed_numbers: bool = False
) -> NumberStyle:
    """Decimal point or decimal comma, by the values that can be read in only one way. Typed numbers have no say."""
    if not semicolons and not _tally(connection, cells, "contains({}, ',')"):
        return NumberStyle()
    point, comma = _matches("{}", POINT_NUMBER), _matches("{}", COMMA_NUMBER)
    is_text = f"not {_may_be_typed('{}')}" if has_typed_numbers else "true"
    points = _tally(connection, cells, f"{point} and not {comma} and {is_text}")
    commas = _tally(connection, cells, f"{comma} and not {point}")
    if points and commas:
        return NumberStyle(commas > points, ",.", has_typed_numbers)
    if points or commas:
        return NumberStyle(bool(commas), has_typed_numbers=has_typed_numbers)
    return NumberStyle(doubtful_marks=",." if semicolons else ",")


def _serial_date(cell: str, origin: date | None, year: str | None) -> str:
    """A workbook says from which day it counts. In other files, the row's year must show it."""

    def counted_from(first: date) -> str:
        return f"(date '{first}' + try_cast(left({cell}, 5) as integer))"

    if origin:
        return counted_from(origin)
    if not year:
        return "null"
    choices = (counted_from(first) for first in (ORIGIN_1900, ORIGIN_1904))
    return f"case try_cast({year} as double) {' '.join(f'when year({day}) then {day}' for day in choices)} end"


def read_date(
    connection: DuckDBPyConnection, cell: str, origin: date | None = None, year: str | None = None
) -> Reading:
    """Dates with the year first or a month's name are plain. For 01/02/2024 the column must show the order."""
    if not _tally(connection, [cell], f"not {_matches(cell, ISO_DATE)}"):
        return Reading(f"try_cast(left({cell}, 10) as date)")
    day = f"regexp_replace(regexp_replace({cell}, '{TIME_OF_DAY}', ''), '[/., -]+', '-', 'g')"
    first, second = (f"try_cast(regexp_extract({day}, '^(\\d\\d?)-(\\d\\d?)-', {n}) as integer)" for n in (1, 2))
    day_first = _tally(connection, [cell], f"{first} > 12")
    month_first = _tally(connection, [cell], f"{second} > 12")
    order = "%m-%d" if month_first > day_first else "%d-%m"
    four_digit_year = f"try_strptime({day}, {[*DATE_FORMATS, order + '-%Y']})"
    two_digit_year = f"try_strptime({day}, {['%d-%b-%y', '%d%b%y', order + '-%y']})"
    # No record is from the future, so 63 is 1963.
    in_the_past = f"{two_digit_year} - to_years(100 * ({two_digit_year} > current_date + 1)::integer)"
    has_century = f"regexp_matches({day}, '\\d{{4}}')"
    value = (
        f"(case when {_matches(cell, SERIAL_DATE)} then {_serial_date(cell, origin, year)} "
        f"when {_matches(cell, '[0-9]{1,7}')} then null "
        f"when {has_century} then {four_digit_year} else {in_the_past} end)::date"
    )
    if bool(day_first) != bool(month_first):
        return Reading(value)
    return Reading(value, f"({first} <= 12 and {second} <= 12 and {first} <> {second})")
