"""What a check is, and the SQL that checks share. They read raw tables, so they spell codes as staging does."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from duckdb import DuckDBPyConnection

from ..findings import Finding
from ..input_tables import raw_tables_in

MOST_LISTED = 200
FIRST_PLACE = "min(source_file) as source_file, arg_min(source_row, (source_file, source_row)) as source_row"


@dataclass(frozen=True)
class Check:
    """`run` gives warnings, and raises InputError for what is all but certain."""

    name: str
    judges: Collection[str]  # raw tables; if all are empty there is nothing to do
    consults: Collection[str]  # the other raw tables that its findings depend on
    run: Callable[[DuckDBPyConnection], Iterable[Finding]]

    @classmethod
    def of_query(cls, name: str, table: str, query: str) -> Self:
        """From SQL that gives file, row and problem."""
        return cls(name, [table], raw_tables_in(query), lambda connection: findings(connection, name, query))


def findings(connection: DuckDBPyConnection, check: str, query: str) -> list[Finding]:
    rows = connection.sql(query).order("all").limit(MOST_LISTED).fetchall()
    return [Finding(problem, file, row, check=check) for file, row, problem in rows]


def fetch(connection: DuckDBPyConnection, query: str) -> list[dict[str, Any]]:
    """The rows by column name, in an order that repeats."""
    result = connection.execute(f"from ({query}) order by all")
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def has_rows(connection: DuckDBPyConnection, table: str) -> bool:
    return bool(connection.execute(f"select 1 from raw.{table} limit 1").fetchall())


def code(column: str) -> str:
    """01010, 1010 and 1010.0 are one code."""
    digits = f"nullif(regexp_extract({column}, '^0*([0-9]+)([.]0+)?$', 1), '')"
    return f"upper(if({column} like '0%' or {column} like '%.%', coalesce({digits}, {column}), {column}))"


def identifier(column: str) -> str:
    return f"upper(if({column} like '%.0', left({column}, -2), {column}))"


IN_USE_TABLES = ("stocks", "indices", "species_codes", "length_splits")
_NAMED_SPECIES = f"""
    select {code("species")} from (
        select species from raw.indices union all select code from raw.species_codes
        union all select other_species from raw.length_splits
    ) where species is not null"""


def in_use(table: str, column: str = "species") -> str:
    """The table's rows of the species that stocks name, or all its rows while there is no stock."""
    return f"""(
        from raw.{table} where {column} in (
            from (select distinct {column} from raw.{table})
            where {code(column)} in ({_NAMED_SPECIES}) or not exists (from raw.stocks)
        )
    )"""


def years_in_words(years: Iterable[int | None]) -> str:
    """Such as 1990-1993, 2001."""
    spans: list[list[int]] = []
    for year in sorted({year for year in years if year is not None}):
        if spans and year == spans[-1][-1] + 1:
            spans[-1][1:] = [year]
        else:
            spans.append([year])
    return ", ".join("-".join(map(str, span)) for span in spans)


def listed(words: Sequence[str], most: int = 3) -> str:
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")
