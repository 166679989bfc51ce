"""Turns stock files into the rows through which dbt sees them."""

from collections.abc import Iterable, Iterator

from codend.analysis.survey.habitat import VARIABLES
from codend.analysis.survey.size_classes import size_classes
from codend.stock.consumption_rows import add_consumption
from codend.stock.file import Stock
from codend.stock.fishery_rows import add_fishery
from codend.stock.indices import IndexSettings, MortalitySettings
from codend.stock.row_collector import Row, RowTables, entries


def _index_references(stock: Stock) -> Iterator[tuple[str, str | None]]:
    for name, index in stock.settings.indices.items():
        if index.part_of:
            yield f"indices.{name}.part_of", index.part_of
        elif not index.survey:
            yield f"indices.{name}", name
    for name, method in stock.methods.items():
        yield f"methods.{name}.index", getattr(method, "index", None)
    if stock.settings.status:
        yield "status.index", stock.settings.status.index
    if stock.settings.indicators:
        yield "indicators.index", stock.settings.indicators.index
        yield "indicators.recruit_index", stock.settings.indicators.recruit_index


def _add_index(tables: RowTables, stock: Stock, name: str, index: IndexSettings) -> None:
    index_id = tables.add_index(stock, name, index)
    if index.ages:
        tables.add("age_settings", [index.ages.model_dump(exclude={"borrow"})], index_id=index_id)
        borrowed = (dict(year=year, key_year=key_year) for year, key_year in index.ages.borrow.items())
        tables.add("borrowed_keys", borrowed, index_id=index_id)
    if index.habitat:
        columns = (dict(column_name=VARIABLES[variable]) for variable in index.habitat.variables)
        tables.add("habitat_variables", columns, index_id=index_id)
    if index.habitat and index.habitat.size_classes_cm:
        tables.add("habitat_classes", size_classes(index.habitat.size_classes_cm), index_id=index_id)
    for region, codes in index.distribution.regions.items() if index.distribution else ():
        tables.add("regions", entries(codes), index_id=index_id, region=region)


def _add_mortality(tables: RowTables, stock: Stock, name: str, season: str, mortality: MortalitySettings) -> None:
    # Between two fall surveys lies mostly the later year; between two spring surveys, the earlier one.
    is_late = any(word in season.lower() for word in ("fall", "autumn", "q3", "q4"))
    later = mortality.assigned_to == "later_year" if mortality.assigned_to else is_late
    row = dict(first_age=mortality.first_age, natural_mortality=mortality.natural_mortality, year_offset=int(later))
    tables.add("mortality_settings", [row], stock=stock.id, source_file=stock.source_file, index_name=name)
    periods = (dict(first_year=first, last_year=last) for first, last in dict.fromkeys(mortality.periods))
    tables.add("mortality_periods", periods, stock=stock.id, index_name=name)


def _add_part(tables: RowTables, stock: Stock, name: str, part: IndexSettings, whole_name: str) -> None:
    """The row has the id of the whole index only where that works out its own ages."""
    has_own_ages = stock.settings.index_block(whole_name).ages is not None
    row = part.model_dump(include={"measure", "min_age", "max_age"})
    row["index_id"] = tables.index_ids[stock.id, whole_name.lower()] if has_own_ages else None
    if part.growth:
        row |= part.growth.model_dump(exclude={"time"}) | {"usual_time": part.growth.time}
    tables.add(
        "index_parts", [row], stock=stock.id, source_file=stock.source_file, index_name=name, whole_name=whole_name
    )


def _add_surveys(tables: RowTables, stock: Stock) -> None:
    settings = stock.settings
    for name, index in settings.indices.items():
        if index.survey:
            _add_index(tables, stock, name, index)
        if index.mortality:
            _add_mortality(tables, stock, name, index.season or name, index.mortality)
    for name, index in settings.indices.items():
        if index.part_of:
            _add_part(tables, stock, name, index, index.part_of)
    if settings.biology:
        tables.add("condition_classes", size_classes(settings.biology.size_classes_cm), stock=stock.id)
    if chosen := settings.indicators:
        recruit_index = chosen.recruit_index or (chosen.index if chosen.recruit_age is not None else None)
        row = dict(index_name=chosen.index, recruit_index=recruit_index, recruit_age=chosen.recruit_age)
        tables.add("indicator_settings", [row], stock=stock.id)


def stock_rows(stocks: Iterable[Stock]) -> dict[str, list[Row]]:
    tables = RowTables()
    for stock in stocks:
        place = {"stock": stock.id, "source_file": stock.source_file}
        tables.add("stocks", [place])
        _add_surveys(tables, stock)
        add_fishery(tables, stock)
        if stock.settings.fishing_year:
            tables.add("fishing_years", [stock.settings.fishing_year.row], stock=stock.id)
        if stock.settings.consumption:
            add_consumption(tables, stock, stock.settings.consumption)
        references = (dict(setting=key, index_name=name) for key, name in _index_references(stock) if name)
        tables.add("index_references", references, **place)
    return dict(tables.rows)
