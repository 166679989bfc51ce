"""How an input column is described, named and converted between units."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum


class Kind(Enum):
    TEXT = "text"
    ID = "id"
    INTEGER = "whole number"
    NUMBER = "number"
    BOOLEAN = "yes or no"
    DATE = "date"


SQL_TYPES = {
    Kind.TEXT: "varchar",
    Kind.ID: "varchar",
    Kind.INTEGER: "integer",
    Kind.NUMBER: "double",
    Kind.BOOLEAN: "boolean",
    Kind.DATE: "date",
}


# Each is out of every range, and a number stays so through a layout's arithmetic. macros/bad_cells.sql knows them.
UNREADABLE_MARKS = {Kind.NUMBER: "'nan'::double", Kind.INTEGER: "2000000001", Kind.DATE: "date '9999-12-31'"}
PROPERTY = re.compile(r"lat|lon|depth|temp|sal|effort|dist|mesh|days|length|multiplier|^cv$")


class Need(Enum):
    VALUE = "required"
    COLUMN = "required; may be empty"
    OPTIONAL = "optional"


KM2_PER_NMI2 = 1.852**2

# The size of each unit within its dimension. The pound, inch, foot, fathom and nautical mile are exact.
UNITS = (
    {"g": 0.001, "kg": 1.0, "lb": 0.45359237, "lbs": 0.45359237, "mt": 1e3, "t": 1e3, "kt": 1e6},
    {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8, "fathoms": 1828.8},
    {"nmi2": KM2_PER_NMI2, "km2": 1.0, "ha": 0.01, "m2": 1e-6},
)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    need: Need = Need.OPTIONAL
    description: str = ""
    aliases: tuple[str, ...] = ()
    stems: tuple[str, ...] = ()  # other names that take any unit
    headers: tuple[str, ...] = ()  # if given, it answers to these alone, in no other unit

    @property
    def unreadable_mark(self) -> str | None:
        """SQL for what stands in a raw table for an unreadable cell, if the verdict on it can wait for dbt.

        Most whole numbers are codes that decide which rows count, and so cannot wait.
        """
        can_wait = self.kind is not Kind.INTEGER or self.name in ("year", "month", "age")
        return UNREADABLE_MARKS.get(self.kind) if can_wait else None

    @property
    def adds_up(self) -> bool:
        """Whether it may be an amount, which would count twice if it stood in two rows."""
        return self.kind is Kind.NUMBER and not PROPERTY.search(self.name)

    @property
    def spellings(self) -> dict[str, tuple[float, float]]:
        """Each header this column answers to, with the sizes of that header's unit and of its own."""
        if self.headers:
            return dict.fromkeys(self.headers, (1.0, 1.0))
        spellings = dict.fromkeys((self.name, *self.aliases), (1.0, 1.0))
        stem, _, unit = self.name.rpartition("_")
        for sizes in UNITS:
            if stem and unit in sizes:
                spellings |= {
                    f"{name}_{other}": (size, sizes[unit])
                    for name in (stem, *self.stems)
                    for other, size in sizes.items()
                }
        return spellings

    def in_unknown_unit(self, header: str) -> bool:
        """Whether the header looks like this quantity with another unit, or with none."""
        stem = self.name.rpartition("_")[0]
        has_unit = len(self.spellings) > 1 + len(self.aliases)
        return has_unit and re.fullmatch(rf"{stem}(_[a-z0-9]+)?", header) is not None


def plain_name(text: str) -> str:
    """A header or file name without its letter case, spacing and punctuation: 'Weight (kg)' is weight_kg."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower()))
