"""What describes an agency's own file layout."""

from dataclasses import dataclass, field

from ..columns import Column
from ..input_tables import MAY_BE_EMPTY, NUMBER, REQUIRED, TEXT, raw_tables_in
from ..readers.headers import has_required
from ..readers.sheet import Sheet


@dataclass(frozen=True)
class Layout:
    """A file that is recognised by its header.

    Rows of all such files collect in a temporary table called `name`, with `source_file` and `source_row`.
    The queries below run once every file is read, so they may join other layouts.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    fills: dict[str, str] = field(default_factory=dict)  # rows for a raw table, by its name
    fallbacks: dict[str, str] = field(default_factory=dict)  # the same, run after every layout's fills
    unless: frozenset[str] = frozenset()  # headers that mark a file as something else
    any_of: frozenset[str] = frozenset()  # optional columns, of which a file must have one
    refusals: tuple[str, ...] = ()  # each selects file, row and problem, before the raw tables are filled
    warnings: tuple[str, ...] = ()  # the same, afterwards
    steps: dict[str, str] = field(default_factory=dict)  # temporary tables that several fills or warnings share

    @property
    def _queries(self) -> str:
        tables = (*self.steps.values(), *self.fills.values(), *self.fallbacks.values())
        return " ".join([*tables, *self.refusals, *self.warnings])

    @property
    def raw_tables(self) -> set[str]:
        """Those that it fills or reads."""
        return {*self.fills, *self.fallbacks, *raw_tables_in(self._queries)}

    def needs(self, other: "Layout") -> bool:
        """Whether its queries need the other's temporary table, even if that is empty."""
        return other is self or other.name in self._queries

    def recognises(self, sheet: Sheet) -> bool:
        header = sheet.plain_header
        has_one = not self.any_of or not self.any_of.isdisjoint(header)
        return has_one and self.unless.isdisjoint(header) and has_required(sheet, self.columns)


def digits(column: str, width: int = 1) -> str:
    """SQL that restores a numeric code's leading zeros, which R and spreadsheets drop."""
    bare = f"regexp_replace({column}, '^0*(\\d+?)(\\.0*)?$', '\\1')"
    return f"""(case
        when contains({column}, '.') or strlen({column}) > {width} and starts_with({column}, '0')
            then repeat('0', greatest(0, {width} - length({bare}))) || {bare}
        when length({column}) < {width} then lpad({column}, {width}, '0')
        else {column} end)"""


def once_per_file(rows: str, problem: str) -> str:
    """SQL for one finding in each file that has such rows, at the first of them and with their count."""
    return f"""
        select source_file, min(source_row),
            '{problem}' || format(' ({{:,}} {{}}).', count(*), if(count(*) = 1, 'row', 'rows'))
        from {rows} group by source_file"""


def one_season_each(table: str, noun: str, code: str) -> str:
    """SQL that finds the cruises that a lookup lists with two seasons or years."""
    return f"""
        select min(source_file), max(source_row),
            '{noun} ' || {code} || ' is listed with two seasons or years. Keep one row.'
        from {table} group by {code}
        having count(distinct lower(season)) > 1 or count(distinct year) > 1"""


def stratum_areas(name: str, title: str, survey: str, stratum: str, area: str, width: int, unless: set[str]) -> Layout:
    """Agencies list strata that were never measured. Those are passed over, so a tow in one has no area."""
    return Layout(
        name,
        title,
        (Column(stratum, TEXT, REQUIRED), Column(area, NUMBER, MAY_BE_EMPTY)),
        {
            "survey_strata": f"""
                select source_file, source_row, '{survey}' as survey, {digits(stratum, width)} as stratum,
                    {area} as area_nmi2
                from {name} where {area} <> 0"""
        },
        unless=frozenset({"survey", *unless}),
        warnings=(once_per_file(f"{name} where coalesce({area}, 0) = 0", "the stratum has no area and is not loaded"),),
    )
