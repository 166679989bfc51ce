"""Runs a workspace's SQL select over its files as read, and gives the result as sheets."""

import re
from bisect import insort
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import duckdb
import pyarrow as pa

from ..database import quoted
from ..findings import Finding, InputError
from ..readers.sheet import Sheet, cell_column
from ..readers.typed import LIKE_THOUSANDS, TYPED_MARK
from .cells import batches, cleaned, column, is_filled, is_named, named_positions
from .rules import SqlFile, TableMapping
from .sandbox import checked_names, failure, refusal

PLACE = ("source_file", "source_row")
STORE_RESULT = "create table own.result as "
ROWS_A_BATCH = 500_000


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _as_text(name: str, kind: str) -> str:
    """SQL. A computed number is written as the readers write a typed one, and 0 / 0 is not taken for a missing one."""
    if not kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
        return f"{name}::varchar"
    text = rf"regexp_replace({name}::varchar, '^({LIKE_THOUSANDS})$', '\1{TYPED_MARK}')"
    return f"if(isnan({name}::double), '0 / 0', {text})"


@dataclass(frozen=True)
class _Stored:
    sheet: Sheet
    table: str
    rows: int


class Select:
    """Takes in the sheets that the SQL names, as their files are read, and is run once all are there."""

    def __init__(self, mapping: TableMapping, sql: SqlFile, connection: duckdb.DuckDBPyConnection) -> None:
        self.mapping, self.sql, self._connection = mapping, sql, connection
        self.names = checked_names(connection, sql)
        self._stored: list[_Stored] = []
        connection.execute("create schema own")

    @property
    def rows_read(self) -> dict[str, int]:
        """By the sheets' names, which the tables that a text file stacks have in common."""
        rows: Counter[str] = Counter()
        for each in self._stored:
            rows[each.sheet.name] += each.rows
        return rows

    def reads(self, sheet: Sheet) -> bool:
        return is_named(sheet, self.names.files)

    def take(self, sheet: Sheet) -> int:
        """Stores the sheet as text, under plain column names. Gives the number of its rows."""
        header = sheet.plain_header
        names = {at: header[at] for at in named_positions(sheet) if header[at] not in PLACE}
        if twice := [name for name in names.values() if header.count(name) > 1]:
            problem = f"two columns are named {twice[0]}, and {self.sql.name} could not tell them apart."
            raise InputError(Finding(problem, sheet.name, sheet.header_row))
        table, rows = f"own.sheet_{len(self._stored)}", 0
        columns = "".join(f", {_identifier(name)} varchar" for name in names.values())
        self._connection.execute(f"create or replace table {table} (source_file varchar, source_row bigint{columns})")
        for batch in batches(sheet, names):
            filled = batch.filter(is_filled(batch))
            cells = {cell_column(at): cleaned(column(filled, at)) for at in names}
            self._connection.register("new rows", pa.table({"source_row": filled["source_row"]} | cells))
            self._connection.execute(f'insert into {table} select ?, * from "new rows"', [sheet.name])
            self._connection.unregister("new rows")
            rows += len(filled)
        insort(self._stored, _Stored(sheet, table, rows), key=lambda each: each.sheet.name)
        return rows

    def _name_the_files(self) -> None:
        for pattern, at in self.names.files.items():
            tables = [each.table for each in self._stored if is_named(each.sheet, [pattern])]
            if not tables:
                raise refusal(self.sql, f"no file or worksheet under data/ is named {pattern}.", at)
            rows = " union all by name ".join(f"from {table}" for table in tables)
            self._connection.execute(f"create view main.{_identifier(pattern)} as {rows}")

    def _store_result(self) -> None:
        try:
            self._connection.execute(STORE_RESULT + self.sql.text)
        except duckdb.Error as error:
            raise failure(self.sql, error, STORE_RESULT) from None

    def _result_columns(self) -> dict[str, str]:
        """Those besides the place, with their types."""
        described = self._connection.execute("describe own.result").fetchall()
        columns = {name.lower(): kind for name, kind, *_ in described}
        if not columns.keys() >= set(PLACE):
            raise refusal(
                self.sql,
                "select source_file and source_row too, so that each row can be traced. "
                "For a group of rows, take min(source_row) as source_row.",
            )
        # DuckDB numbers a repeated name, and the first would be taken.
        typed = {name for each in self._stored for name in each.sheet.plain_header}
        typed.update(re.findall(r"\w+", self.sql.text.lower()))
        columns = {name: kind for name, kind in columns.items() if not name.startswith(PLACE)}
        if twice := [name for name in columns if f"{name}_1" in columns.keys() - typed]:
            raise refusal(self.sql, f"it gives two columns named {twice[0]}. Keep one.")
        return columns

    def run(self) -> list[Sheet]:
        """A sheet for each file that rows of the result come from."""
        self._name_the_files()
        self._store_result()
        columns = self._result_columns()
        sources = self._connection.execute(
            "select source_file::varchar, bool_and(coalesce(try_cast(source_row as bigint) > 0, false)) "
            "from own.result group by 1 order by 1"
        ).fetchall()
        sheets = {each.sheet.name: each.sheet for each in self._stored}
        if not all(name in sheets and has_rows for name, has_rows in sources):
            raise refusal(self.sql, "every row must keep the source_file and source_row of a file that it reads.")
        return [self._sheet(sheets[name], columns) for name, _ in sources]

    def _sheet(self, source: Sheet, columns: dict[str, str]) -> Sheet:
        texts = [_as_text(_identifier(name), kind) for name, kind in columns.items()]

        def read(positions: Sequence[int]) -> Iterator[pa.Table]:
            cells = "".join(f", {texts[at]} as {cell_column(at)}" for at in positions)
            query = f"select source_row::bigint as source_row{cells} from own.result where source_file = "
            for batch in self._connection.sql(query + quoted(source.name)).to_arrow_reader(ROWS_A_BATCH):
                yield pa.Table.from_batches([batch])

        result = Sheet(source.name, source.titles, tuple(columns), 0, read, source.semicolons)
        return replace(result, has_typed_numbers=True, date_origin=source.date_origin)
