"""A row of units under the header: how it is recognised, and when it contradicts a column's name."""

import re
from collections.abc import Sequence

from ..columns import UNITS, plain_name

# Each unit with its other names, as plain_name gives them.
NAMES = {
    "g": "gram grams gr",
    "kg": "kgs kilo kilos kilogram kilograms",
    "lb": "lbs pound pounds",
    "mt": "t tonne tonnes metric_ton metric_tons metric_tonnes",
    "kt": "000_t 000_mt 1000_t 1000_mt 000t thousand_t thousand_mt thousand_tonnes 000_tonnes kilotonnes",
    "mm": "millimetres millimeters",
    "cm": "centimetres centimeters",
    "m": "metre metres meter meters",
    "in": "inch inches",
    "ft": "foot feet",
    "fathoms": "fathom fm fa fth ftm",
    "nmi2": "nm2 sq_nm sq_nmi nmi_2 nm_2 square_nautical_miles",
    "km2": "sq_km km_2",
    "ha": "hectares",
    "m2": "sq_m",
    "c": "degc deg_c degree_c degrees_c celsius oc",
    "f": "degf deg_f degree_f degrees_f fahrenheit",
    "thousands": "thousand 000 000s 1000s x1000 x_1000 thousands_of_fish thousand_fish 000_fish",
    "millions": "million millions_of_fish million_fish",
    "percent": "pct",
    "minutes": "min mins hours hour hr h nm nmi km",
    "degrees": "deg degree dd decimal_degrees degrees_north degrees_east",
    "none": "n no nos number numbers count fish year years yr yyyy utc psu ppt text code id unitless kg_tow no_tow",
}
UNIT_NAMED = {name: unit for unit, names in NAMES.items() for name in (unit, *names.split())}
IN_HEADERS = {UNIT_NAMED[unit] for sizes in UNITS for unit in sizes} | {"c"}
IN_ANY_UNIT = ("value", "number_per_tow")
NUMBER = re.compile(r"[+-]?(?!000$)\d[\d.,]*([eE][+-]?\d+)?")


def unit_of(cell: str) -> str | None:
    return "percent" if cell.strip(" ()[]") == "%" else UNIT_NAMED.get(plain_name(cell))


def is_units_row(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row has no number, and has a unit at the top of a column of numbers."""
    if not rows or any(NUMBER.fullmatch(cell.strip()) for cell in rows[0]):
        return False
    units = [at for at, cell in enumerate(rows[0]) if unit_of(cell)]
    is_mostly_units = 2 * len(units) >= sum(bool(plain_name(cell)) for cell in rows[0]) - 1
    return is_mostly_units and any(
        NUMBER.fullmatch(row[at].strip()) for row in rows[1:] for at in units if at < len(row)
    )


def contradicts(header: str, cell: str) -> bool:
    """`header` is a plain name. One that ends in a unit must have that unit under it, and others no multiple."""
    stem, _, last = header.rpartition("_")
    unit = unit_of(cell)
    if stem and UNIT_NAMED.get(last) in IN_HEADERS:
        return bool(unit or plain_name(cell)) and unit != UNIT_NAMED[last]
    if header == "effort":
        return unit not in (None, "none")
    return unit in ("thousands", "millions", "percent", "f") and header not in IN_ANY_UNIT
