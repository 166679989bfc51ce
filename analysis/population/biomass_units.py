"""The units of the models that need no ages or lengths, and of files that state none."""

from collections.abc import Mapping

from ..schema.file_data import UNSTATED_UNIT

FILE_UNITS = {"biomass": "the catch's unit", "recruits": "the catch's unit"}
STOCK_UNITS = {"biomass": "mt", "recruits": "mt"}


def named_units(units: Mapping[str, str], catch_unit: str | None) -> dict[str, str]:
    """With a name that can follow a number in place of each description of a unit that the file does not state."""
    of_catch = dict.fromkeys(("the catch's unit", "the file's catch unit"), catch_unit or UNSTATED_UNIT)
    names = of_catch | {"the file's unit": "file units"}
    return {quantity: names.get(unit, unit) for quantity, unit in units.items()}
