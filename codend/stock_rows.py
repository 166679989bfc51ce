"""Turns stock files into the rows through which dbt sees them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from codend.stock_file import IndexSettings, Stock, code_range

Rows = dict[str, list[dict[str, Any]]]


def _index_references(stock: Stock) -> Iterator[tuple[str, str | None]]:
    for name, index in stock.settings.indices.items():
        if not index.survey:
            yield f"indices.{name}", name
    for name, method in stock.methods.items():
        yield f"methods.{name}.index", getattr(method, "index", None)
    if stock.settings.status:
        yield "status.index", stock.settings.status.index


class _Frames:
    """Numbers the distinct sampling frames, adding each one's rows on first sight."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.ids: dict[object, int] = {}

    def id_of(self, index: IndexSettings) -> int:
        entries = tuple(sorted(set(index.strata or ())))
        key = (index.survey, index.season, index.years, entries)
        if key not in self.ids:
            frame_id = self.ids[key] = len(self.ids) + 1
            first, last = index.years or (None, None)
            self.rows["frames"].append(
                dict(
                    frame_id=frame_id,
                    survey=index.survey,
                    season=index.season,
                    first_year=first,
                    last_year=last,
                )
            )
            for entry in entries:
                first, last = code_range(entry) or (None, None)
                code = entry if first is None else None
                self.rows["frame_strata"].append(
                    dict(frame_id=frame_id, entry=entry, code=code, first_code=first, last_code=last)
                )
        return self.ids[key]


def stock_rows(stocks: Iterable[Stock]) -> Rows:
    rows: Rows = defaultdict(list)
    frames = _Frames(rows)
    for stock in stocks:
        place = {"stock": stock.id, "source_file": stock.source_file}
        rows["stocks"].append(place)
        for name, index in stock.settings.indices.items():
            if index.survey:
                rows["indices"].append(
                    dict(
                        place,
                        index_id=len(rows["indices"]) + 1,
                        index_name=name,
                        frame_id=frames.id_of(index),
                        species=index.species or stock.settings.species,
                        measure=index.measure,
                        swept_area_nmi2=index.swept_nmi2,
                    )
                )
        rows["index_references"] += [
            dict(place, setting=setting, index_name=name) for setting, name in _index_references(stock) if name
        ]
    return dict(rows)
