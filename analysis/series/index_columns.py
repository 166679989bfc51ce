"""Chooses the columns of a file of years that `codend fit` takes as indices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import DataError
from .annual_series import ANY_INDEX, no_values
from .stock_data import file_index, name_key
from .units import Measure, Unit, sounds_like_an_index

PLAIN_NAME = "index"
NOT_INDICES = ("year", "catch", "source_row", "")
ERRORS = ("cv", "se", "sd")
OF_UNCERTAINTY = {*ERRORS, "var", "variance", "stderr", "error", "ci", "lci", "uci", "lcl", "ucl", "lower", "upper"}


@dataclass
class IndexColumns:
    """The header's names are plain: lower case, with _ between words."""

    header: Sequence[str]
    is_of_indices: bool = False  # the file is known to hold nothing else
    columns: dict[str, str] = field(default_factory=dict)  # of each index, by its name
    warnings: list[str] = field(default_factory=list)

    @property
    def _others(self) -> list[str]:
        names = dict.fromkeys(self.header)
        return [name for name in names if name not in NOT_INDICES and name.rpartition("_")[2] not in ERRORS]

    @property
    def possible(self) -> list[str]:
        """The columns that could be indices."""
        return [name for name in self._others if Unit.named(name).measure not in (Measure.EFFORT, Measure.OTHER)]

    def _unnamed(self) -> str:
        """The column that is the index, where no setting says."""
        if PLAIN_NAME in self.header or not self._others:
            return PLAIN_NAME
        possible = self.possible
        if not possible:
            file_index(self._others[0], no_values(), None).meeting(ANY_INDEX)
        if len(possible) > 1:
            raise DataError(f"name the index to use in the settings. The file has: {', '.join(possible)}.")
        if not (self.is_of_indices or sounds_like_an_index(possible[0])):
            self.warnings.append(
                f"Column {possible[0]} is taken as an index of the stock's size, as the only one that could be. "
                "Name it in the settings to confirm that."
            )
        return possible[0]

    def take(self, wanted: Sequence[str]) -> list[str]:
        """The names of the indices that are wanted, or else of the only one."""
        names = [name_key(name) for name in wanted] or [self._unnamed()]
        for name in names:
            if name in self.columns:
                continue
            if name in self._others or name == PLAIN_NAME:
                self.columns[name] = name
            elif self._others == [PLAIN_NAME] and len(names) == 1 and not self.columns:
                self.columns[name] = PLAIN_NAME
                self.warnings.append(f"The file has no column {name}, so its column {PLAIN_NAME} is taken for that.")
            else:
                raise DataError(f"there is no column {name}. The file has: {', '.join(self._others) or 'no index'}.")
        return names

    def take_every(self) -> list[str]:
        """The names of all the columns that could be indices."""
        names = [name for name in self.possible if OF_UNCERTAINTY.isdisjoint(name.split("_"))]
        if len(names) == len(self.possible) < 2:
            return self.take([])
        if not self.is_of_indices:
            self.warnings.append(
                f"The settings name no indices, so each of {', '.join(names)} is taken as a survey of the stock. "
                "Name them under indices to confirm that, or to choose."
            )
        return self.take(names)

    def cv_column(self, name: str) -> str | None:
        """A bare `cv` belongs to the index only where the file has no other."""
        spellings = [f"{self.columns[name]}_cv", *["cv"] * (len(self._others) == 1)]
        return next((spelling for spelling in spellings if spelling in self.header), None)
