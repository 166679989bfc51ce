"""What follows from excluding rows: a tow takes its catches, lengths, fish and stomachs with it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from duckdb import DuckDBPyConnection

from ..columns import SQL_TYPES, Column, Kind, Need
from ..findings import Finding, count
from ..input_tables import SURVEY_TOWS
from ..layouts.layout import Layout, digits
from ..mapping.corrections import CHECK
from ..readers.sheet import Sheet
from .raw_tables import create_temporary, insert
from .repeated import holding_table, is_repeated
from .routes import Route

PARTS_OF_A_TOW = {
    "survey_catch": "catch row",
    "survey_lengths": "length row",
    "specimens": "specimen",
    "stomachs": "stomach row",
}
TABLES_READ = {"survey_tows", *PARTS_OF_A_TOW}
# As the staging models spell them.
TOW = r"[lower(survey), upper(regexp_replace(tow_id, '^(\d+)\.0$', '\1'))]"
SPECIES = f"upper({digits('species')})"
KEYS = {"survey_tows": f"{TOW} as tow, '' as code", "survey_catch": f"{TOW} as tow, {SPECIES} as code"}


@dataclass
class Consequences:
    sentences: dict[tuple[int, str], list[str]] = field(default_factory=dict)  # by correction and sheet
    trimmed: set[str] = field(default_factory=set)  # the sheets that lost rows
    warnings: list[Finding] = field(default_factory=list)

    def add(self, number: int, sheet: str, sentence: str) -> None:
        self.sentences.setdefault((number, sheet), []).append(sentence)


def _as_text(columns: Iterable[Column]) -> list[Column]:
    """A row is often excluded because it cannot be read."""
    return [replace(each, kind=Kind.TEXT, need=Need.OPTIONAL, headers=tuple(each.spellings)) for each in columns]


def _filled_by(layout: Layout, table: str, excluded: str) -> str:
    """SQL for what the layout would have made of the excluded rows."""
    typed = ", ".join(f'try_cast("{each.name}" as {SQL_TYPES[each.kind]}) as "{each.name}"' for each in layout.columns)
    rows = f"select source_file, source_row, {typed} from {excluded}"
    steps = ", ".join(f"{name} as ({query})" for name, query in {layout.name: rows, **layout.steps}.items())
    return f"(with {steps} from ({layout.fills[table]}))"


class Exclusions:
    """Notes the tows and catches that excluded rows would have given, and acts once the raw tables are full."""

    def __init__(self, connection: DuckDBPyConnection) -> None:
        self._connection = connection
        self._keys: list[str] = []  # SQL for those tows and catches, run when the files that it joins are there
        self._tow_sources: set[str] = set()  # SQL for the tows that the sheets still give

    @property
    def any_noted(self) -> bool:
        return bool(self._keys)

    def note(self, number: int, routes: Sequence[Route], feeds: Collection[str]) -> bool:
        """`routes` are those of a sheet of excluded rows. Says whether it holds tows or catches."""
        before = len(self._keys)
        for route in routes:
            if route.table and route.table.name in KEYS:
                self._add_keys(number, route.table.name, self._stored(route.sheet, route.table.columns))
                if route.table is SURVEY_TOWS and is_repeated(SURVEY_TOWS, feeds):
                    self._tow_sources.add(holding_table(SURVEY_TOWS))
            for layout in route.layouts:
                for table in (table for table in KEYS if table in layout.fills):
                    self._add_keys(number, table, _filled_by(layout, table, self._stored(route.sheet, layout.columns)))
                if "survey_tows" in layout.fills:
                    self._tow_sources.add(f"({layout.fills['survey_tows']})")
        return len(self._keys) > before

    def _stored(self, sheet: Sheet, columns: Sequence[Column]) -> str:
        name = f"excluded_{len(self._keys)}"
        create_temporary(self._connection, name, _as_text(columns))
        insert(self._connection, sheet, {name: _as_text(columns)})
        return name

    def _add_keys(self, number: int, table: str, rows: str) -> None:
        self._keys.append(
            f"select distinct {number} as number, source_file as sheet, '{table}' as fed, {KEYS[table]} "
            f"from {rows} where tow_id is not null"
        )

    def follow(self) -> Consequences:
        found = Consequences()
        if self._keys:
            self._connection.execute(f"create temp table excluded_keys as {' union all '.join(self._keys)}")
            self._remove_parts_of_tows(found)
            self._report_tows_that_stay(found)
            self._report_zero_catches(found)
        return found

    def _rows(self, query: str) -> list[tuple[int, str, int]]:
        return self._connection.execute(f"{query} group by all order by all").fetchall()

    def _remove_parts_of_tows(self, found: Consequences) -> None:
        self._connection.execute(f"""
            create temp table gone_tows as from excluded_keys
            where fed = 'survey_tows' and not exists (from raw.survey_tows where {TOW} = tow)
            qualify row_number() over (partition by tow order by number, sheet) = 1""")
        parts: dict[tuple[int, str], list[str]] = {}
        for table, noun in PARTS_OF_A_TOW.items():
            rows = f"from raw.{table} join gone_tows on {TOW} = tow"
            for number, sheet, lost in self._rows(f"select gone_tows.number, sheet, count(*) {rows}"):
                parts.setdefault((number, sheet), []).append(count(lost, noun))
            found.trimmed |= {
                name for (name,) in self._connection.sql(f"select distinct source_file {rows}").fetchall()
            }
            self._connection.execute(f"delete from raw.{table} using gone_tows where {TOW} = tow")
        for number, sheet, tows in self._rows("select number, sheet, count(*) from gone_tows"):
            others = f", with {', '.join(parts[number, sheet])}" if (number, sheet) in parts else ""
            found.add(number, sheet, f"This leaves out {count(tows, 'tow')}{others}.")

    def _report_tows_that_stay(self, found: Consequences) -> None:
        """Where the sheet itself still gives the tow, what was excluded is a catch or a repeat."""
        sources = ["raw.survey_tows", *sorted(self._tow_sources)]
        given = " union all ".join(f"select source_file as sheet, {TOW} as tow from {rows}" for rows in sources)
        staying = self._connection.execute(f"""
            select number, sheet, min(source_file), count(distinct tow)
            from excluded_keys anti join ({given}) using (sheet, tow) join raw.survey_tows on {TOW} = tow
            where fed = 'survey_tows' group by all order by all""").fetchall()
        for number, sheet, other, tows in staying:
            sentence = f"{other} still gives {count(tows, 'tow')} of these rows."
            found.add(number, sheet, sentence)
            advice = "To leave a tow out, exclude it there too."
            problem = f"correction {number} excludes rows here, but {sentence} {advice}"
            found.warnings.append(Finding(problem, sheet, check=CHECK))

    def _report_zero_catches(self, found: Consequences) -> None:
        zeros = self._rows(f"""
            select number, sheet, count(distinct tow) from excluded_keys
            where fed = 'survey_catch' and exists (from raw.survey_tows where {TOW} = tow) and not exists (
                from raw.survey_catch where {TOW} = tow and {SPECIES} = code
            )""")
        for number, sheet, tows in zeros:
            found.add(number, sheet, f"The species then counts as absent from {count(tows, 'tow')}.")
