"""Agency layouts repeat a tow or a catch on every row that belongs to it. Each is loaded once."""

from duckdb import DuckDBPyConnection

from codend.warehouse.convert import ROWS_LISTED
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.tables import SURVEY_STRATA, Table


def _conflicts(connection: DuckDBPyConnection, table: Table, column: str) -> list[Finding]:
    same_key = " and ".join(f"repeats.{name} is not distinct from merged.{name}" for name in table.key)
    rows = connection.execute(f"""
        select min({{file: repeats.source_file, row: repeats.source_row, value: repeats.{column}}})
                filter (repeats.{column} = merged.{column}) as one,
            min({{file: repeats.source_file, row: repeats.source_row, value: repeats.{column}}})
                filter (repeats.{column} <> merged.{column}) as other,
            {", ".join(f"merged.{name}" for name in table.key)}
        from merged join repeats on {same_key}
        where merged.{column}_differs
        group by all order by one limit {ROWS_LISTED}
    """).fetchall()
    findings = []
    for one, other, *key in rows:
        first, second = sorted((one, other), key=lambda place: (place["file"], place["row"]))
        what = ", ".join(f"{name} {code}" for name, code in zip(table.key[1:], key[1:], strict=True) if code)
        problem = (
            f"{column} is {second['value']} here but {first['value']} in {first['file']}, row {first['row']}, "
            f"for the same {what}. Keep one version."
        )
        findings.append(Finding(problem, second["file"], second["row"], check=f"{table.name} {column} differs"))
    return findings


def insert_once(connection: DuckDBPyConnection, table: Table, queries: list[str]) -> None:
    """Adds the queries' rows to the raw table, one for each key, at the first row where it appears."""
    rows = " union all by name ".join(f"({query})" for query in queries)
    if not table.key or table is SURVEY_STRATA:  # never repeated by design, so a repeat is left to the data tests
        connection.execute(f"insert into raw.{table.name} by name {rows}")
        return
    connection.execute(f"create or replace temp view repeats as {rows}")
    given = connection.table("repeats").columns
    values = [column.name for column in table.columns if column.name in given and column.name not in table.key]
    key = ", ".join(table.key)
    connection.execute(f"""
        create or replace temp table merged as
        select min({{file: source_file, row: source_row}}) as place, {key},
            {", ".join(f"min({name}) as {name}, min({name}) <> max({name}) as {name}_differs" for name in values)}
        from repeats group by {key}
    """)
    differing = connection.execute(f"select {', '.join(f'bool_or({n}_differs)' for n in values)} from merged")
    conflicting = [name for name, differs in zip(values, differing.fetchall()[0], strict=True) if differs]
    if conflicting:
        raise InputError(*(finding for name in conflicting for finding in _conflicts(connection, table, name)))
    connection.execute(f"""
        insert into raw.{table.name} by name
        select place.file as source_file, place.row as source_row, {key}, {", ".join(values)}
        from merged order by source_file, source_row
    """)
    connection.execute("drop table merged")
