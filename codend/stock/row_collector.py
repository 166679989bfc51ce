"""Collects the rows through which dbt sees the stock files."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from codend.stock.file import Stock
from codend.stock.indices import IndexSettings, code_range

Row = dict[str, Any]
COPIED = "measure estimator calibrate fill_zero_weights winsorize min_length_cm below_length_cm length_bin_cm"


def entries(codes: Iterable[str]) -> Iterator[Row]:
    """A row for each code or range of codes."""
    for entry in codes:
        first, last = code_range(entry) or (None, None)
        yield dict(entry=entry, code=entry if first is None else None, first_code=first, last_code=last)


class RowTables:
    def __init__(self) -> None:
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.index_ids: dict[tuple[str, str], int] = {}  # by stock and name in lower case
        self._frame_ids: dict[object, int] = {}

    def add(self, table: str, rows: Iterable[Row], **common: Any) -> None:
        self.rows[table] += [row | common for row in rows]

    def frame_id(self, index: IndexSettings) -> int:
        """Numbers the distinct sampling frames, adding each one's rows on first sight."""
        strata = tuple(sorted(set(index.strata or ())))
        key = (index.survey, index.season, index.years, strata)
        if key not in self._frame_ids:
            frame_id = self._frame_ids[key] = len(self._frame_ids) + 1
            first, last = index.years or (None, None)
            frame = dict(survey=index.survey, season=index.season, first_year=first, last_year=last)
            self.add("frames", [frame], frame_id=frame_id)
            self.add("frame_strata", entries(strata), frame_id=frame_id)
        return self._frame_ids[key]

    def add_index(self, stock: Stock, name: str, index: IndexSettings, *, of_predator: bool = False) -> int:
        """A predator's index serves its abundance, and is not listed among the stock's."""
        index_id, biology = len(self.rows["indices"]) + 1, None if of_predator else stock.settings.biology
        row = dict(
            {key: getattr(index, key) for key in COPIED.split()},
            index_name=name,
            setting="consumption" if of_predator else f"indices.{name}",
            of_predator=of_predator,
            frame_id=self.frame_id(index),
            species=index.species or stock.settings.species,
            swept_area_nmi2=index.swept_nmi2,
            single_tow_rule=index.single_tow_strata,
            has_distribution=index.distribution is not None,
            in_biology=biology is not None and name.lower() in map(str.lower, biology.indices or [name]),
        )
        self.add("indices", [row], index_id=index_id, stock=stock.id, source_file=stock.source_file)
        self.index_ids[stock.id, name.lower()] = index_id
        return index_id
