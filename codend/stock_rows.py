"""Turns stock files into the rows through which dbt sees them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from codend.analysis.survey.size_classes import size_classes
from codend.index_settings import IndexSettings, MortalitySettings, code_range
from codend.stock_file import Stock

Row = dict[str, Any]


def _index_references(stock: Stock) -> Iterator[tuple[str, str | None]]:
    for name, index in stock.settings.indices.items():
        if not index.survey:
            yield f"indices.{name}", name
    for name, method in stock.methods.items():
        yield f"methods.{name}.index", getattr(method, "index", None)
    if stock.settings.status:
        yield "status.index", stock.settings.status.index
    if stock.settings.indicators:
        yield "indicators.index", stock.settings.indicators.index
        yield "indicators.recruit_index", stock.settings.indicators.recruit_index


def _entries(codes: Iterable[str]) -> Iterator[Row]:
    for entry in codes:
        first, last = code_range(entry) or (None, None)
        yield dict(entry=entry, code=entry if first is None else None, first_code=first, last_code=last)


class _Tables:
    def __init__(self) -> None:
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self._frame_ids: dict[object, int] = {}

    def add(self, table: str, rows: Iterable[Row], **common: Any) -> None:
        self.rows[table] += [row | common for row in rows]

    def _frame_id(self, index: IndexSettings) -> int:
        """Numbers the distinct sampling frames, adding each one's rows on first sight."""
        entries = tuple(sorted(set(index.strata or ())))
        key = (index.survey, index.season, index.years, entries)
        if key not in self._frame_ids:
            frame_id = self._frame_ids[key] = len(self._frame_ids) + 1
            first, last = index.years or (None, None)
            frame = dict(survey=index.survey, season=index.season, first_year=first, last_year=last)
            self.add("frames", [frame], frame_id=frame_id)
            self.add("frame_strata", _entries(entries), frame_id=frame_id)
        return self._frame_ids[key]

    def _add_index(self, stock: Stock, name: str, index: IndexSettings) -> None:
        index_id, biology = len(self.rows["indices"]) + 1, stock.settings.biology
        copied = "measure estimator calibrate fill_zero_weights winsorize min_length_cm below_length_cm length_bin_cm"
        row = dict(
            {key: getattr(index, key) for key in copied.split()},
            index_name=name,
            frame_id=self._frame_id(index),
            species=index.species or stock.settings.species,
            swept_area_nmi2=index.swept_nmi2,
            single_tow_rule=index.single_tow_strata,
            has_distribution=index.distribution is not None,
            in_biology=biology is not None and name.lower() in map(str.lower, biology.indices or [name]),
        )
        self.add("indices", [row], index_id=index_id, stock=stock.id, source_file=stock.source_file)
        if index.ages:
            self.add("age_settings", [index.ages.model_dump(exclude={"borrow"})], index_id=index_id)
            borrowed = (dict(year=year, key_year=key_year) for year, key_year in index.ages.borrow.items())
            self.add("borrowed_keys", borrowed, index_id=index_id)
        if index.habitat and index.habitat.size_classes_cm:
            self.add("habitat_classes", size_classes(index.habitat.size_classes_cm), index_id=index_id)
        for region, codes in index.distribution.regions.items() if index.distribution else ():
            self.add("regions", _entries(codes), index_id=index_id, region=region)

    def _add_mortality(self, stock: Stock, name: str, season: str, mortality: MortalitySettings) -> None:
        # Between two fall surveys lies mostly the later year; between two spring surveys, the earlier one.
        is_late = any(word in season.lower() for word in ("fall", "autumn"))
        later = mortality.assigned_to == "later_year" if mortality.assigned_to else is_late
        row = dict(first_age=mortality.first_age, natural_mortality=mortality.natural_mortality, year_offset=int(later))
        self.add("mortality_settings", [row], stock=stock.id, source_file=stock.source_file, index_name=name)
        periods = (dict(first_year=first, last_year=last) for first, last in dict.fromkeys(mortality.periods))
        self.add("mortality_periods", periods, stock=stock.id, index_name=name)

    def add_stock(self, stock: Stock) -> None:
        settings, place = stock.settings, {"stock": stock.id, "source_file": stock.source_file}
        self.add("stocks", [place])
        for name, index in settings.indices.items():
            if index.survey:
                self._add_index(stock, name, index)
            if index.mortality:
                self._add_mortality(stock, name, index.season or name, index.mortality)
        if settings.biology:
            self.add("condition_classes", size_classes(settings.biology.size_classes_cm), stock=stock.id)
        if chosen := settings.indicators:
            recruit_index = chosen.recruit_index or (chosen.index if chosen.recruit_age is not None else None)
            row = dict(index_name=chosen.index, recruit_index=recruit_index, recruit_age=chosen.recruit_age)
            self.add("indicator_settings", [row], stock=stock.id)
        references = (dict(setting=key, index_name=name) for key, name in _index_references(stock) if name)
        self.add("index_references", references, **place)


def stock_rows(stocks: Iterable[Stock]) -> dict[str, list[Row]]:
    tables = _Tables()
    for stock in stocks:
        tables.add_stock(stock)
    return dict(tables.rows)
