"""What a method's own file holds, in one shape for every program's format."""

import re
from dataclasses import dataclass, field

from .arrays import Columns
from .schema.file_data import FileIndex

CONSUMPTION, DISCARDS = "consumption", "discards"


def is_named_as_discards(fleet: str) -> bool:
    """As COMMDISC and 'Rec discards' are, and 'Landings and discards' is not."""
    name = fleet.lower()
    is_mixed = re.search(r"land|kept|retain|incl|with|\bno\b", name)
    return bool(re.search(r"discard|disc(?![a-z])", name)) and not is_mixed


@dataclass(frozen=True)
class FileData:
    """The tables are those of `schema/file_data.py`. A table that the format lacks stays empty."""

    catch_unit: str | None = None
    is_unit_assumed: bool = False
    catch: Columns = field(default_factory=dict)
    indices: list[FileIndex] = field(default_factory=list)
    index_values: Columns = field(default_factory=dict)
    compositions: Columns = field(default_factory=dict)
    biology: Columns = field(default_factory=dict)
    discard_fleets: list[str] = field(default_factory=list)  # that only their names show to be discards
    notes: list[str] = field(default_factory=list)

    @property
    def tables(self) -> dict[str, Columns]:
        return {
            "catch": self.catch,
            "indices": self.index_values,
            "compositions": self.compositions,
            "biology": self.biology,
        }

    @property
    def discard_notes(self) -> list[str]:
        if not self.discard_fleets:
            return []
        return [f"The catch of {' and '.join(self.discard_fleets)} is taken as dead discards, going by the name."]
