"""Agency layouts repeat a tow or a catch on every row that belongs to it. Each is loaded once."""

from duckdb import DuckDBPyConnection

from ..findings import Finding, InputError, count
from ..input_tables import SURVEY_STRATA, Table
from ..readers.convert import ROWS_LISTED

# Exports of one tow differ in these by time zone or rounding. No index depends on them.
DESCRIPTIVE = {"date", "lat", "lon", "depth_m", "bottom_temp_c", "salinity"}
PLACE = "{file: repeats.source_file, row: repeats.source_row}"


def _conflicts(connection: DuckDBPyConnection, table: Table, column: str, limit: int, advice: str) -> list[Finding]:
    same_key = " and ".join(f"repeats.{name} is not distinct from merged.{name}" for name in table.key)
    version = f"{{file: repeats.source_file, row: repeats.source_row, value: repeats.{column}}}"
    rows = connection.execute(f"""
        select min({version}) filter (repeats.{column} = merged.{column}) as one,
            min({version}) filter (repeats.{column} <> merged.{column}) as other,
            {", ".join(f"merged.{name}" for name in table.key)}
        from merged join repeats on {same_key}
        where merged.{column}_differs
        group by all order by other limit {limit}
    """).fetchall()
    findings = []
    for one, other, *key in rows:
        first, second = sorted((one, other), key=lambda version: (version["file"], version["row"]))
        what = ", ".join(f"{name} {code}" for name, code in zip(table.key[1:], key[1:], strict=True) if code)
        problem = (
            f"{column} is {second['value']} here but {first['value']} in {first['file']}, row {first['row']}, "
            f"for the same {what}. {advice}"
        )
        findings.append(Finding(problem, second["file"], second["row"], check=f"{table.name} {column} differs"))
    return findings


def insert_once(connection: DuckDBPyConnection, table: Table, queries: list[str]) -> list[Finding]:
    """Adds the queries' rows to the raw table, one for each key, as first given. Gives the warnings."""
    rows = " union all by name ".join(f"({query})" for query in queries)
    if not table.key or table is SURVEY_STRATA:  # never repeated by design, so a repeat is left to the data tests
        connection.execute(f"insert into raw.{table.name} by name {rows}")
        return []
    connection.execute(f"create or replace temp table repeats as {rows}")
    repeated = connection.execute(f"select count(*) - count(distinct hash({', '.join(table.key)})) from repeats")
    if repeated.fetchall()[0][0]:
        warnings = _insert_merged(connection, table)
    else:
        warnings = []
        connection.execute(f"insert into raw.{table.name} by name from repeats")
    connection.execute("drop table repeats")
    return warnings


def _insert_merged(connection: DuckDBPyConnection, table: Table) -> list[Finding]:
    given = connection.table("repeats").columns
    values = [column.name for column in table.columns if column.name in given and column.name not in table.key]
    key = ", ".join(table.key)
    merged = (
        f"{f'arg_min({name}, {PLACE})' if name in DESCRIPTIVE else f'min({name})'} as {name}, "
        f"min({name}) <> max({name}) as {name}_differs"
        for name in values
    )
    connection.execute(
        f"create or replace temp table merged as select min({PLACE}) as place, {key}, {', '.join(merged)} "
        f"from repeats group by {key}"
    )
    tally = connection.execute(f"select {', '.join(f'count(*) filter ({n}_differs)' for n in values)} from merged")
    differing = {name: keys for name, keys in zip(values, tally.fetchall()[0], strict=True) if keys}
    if refused := [name for name in differing if name not in DESCRIPTIVE]:
        advice = "Keep one version."
        raise InputError(
            *(each for name in refused for each in _conflicts(connection, table, name, ROWS_LISTED, advice))
        )
    warnings = [
        warning
        for name, keys in differing.items()
        for warning in _conflicts(connection, table, name, 1, f"That file's value is used ({count(keys, 'tow')}).")
    ]
    connection.execute(f"""
        insert into raw.{table.name} by name
        select place.file as source_file, place.row as source_row, {key}, {", ".join(values)}
        from merged order by source_file, source_row
    """)
    connection.execute("drop table merged")
    return warnings
