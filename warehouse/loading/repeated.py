"""A file of catches repeats each tow on its rows, and a file of lengths each catch. Each is loaded once."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from ..columns import Kind
from ..findings import Finding, InputError
from ..input_tables import Table
from ..readers.convert import ROWS_LISTED

WITHIN_A_CATCH = {"survey_lengths", "specimens", "stomachs"}
FINER_TABLES = {
    "survey_strata": {"survey_tows", "survey_catch", *WITHIN_A_CATCH},
    "survey_tows": {"survey_catch", *WITHIN_A_CATCH},
    "survey_catch": WITHIN_A_CATCH,
}


def is_repeated(table: Table, fed_together: Collection[str]) -> bool:
    """Whether a sheet that feeds all these tables repeats this one's records by design."""
    return not FINER_TABLES.get(table.name, set()).isdisjoint(fed_together)


def holding_table(table: Table) -> str:
    return f"repeated_{table.name}"


def _conflicts(connection: DuckDBPyConnection, table: Table, name: str, compared: str, key: str) -> list[Finding]:
    version = f"{{file: source_file, row: source_row, value: {name}}}"
    rows = connection.execute(f"""
        select first_value({version}) over record as first, {version}, {", ".join(table.key[1:])}
        from {holding_table(table)} where {name} is not null
        window record as (partition by {key} order by source_file, source_row)
        qualify {compared} <> first_value({compared}) over record
        order by source_file, source_row limit {ROWS_LISTED}
    """).fetchall()
    findings = []
    for first, other, *codes in rows:
        what = ", ".join(f"{part} {code}" for part, code in zip(table.key[1:], codes, strict=True) if code)
        problem = (
            f"{name} is {other['value']} here but {first['value']} in {first['file']}, row {first['row']}, "
            f"for the same {what}. Correct one of them."
        )
        findings.append(Finding(problem, other["file"], other["row"], check=f"{table.name} {name} differs"))
    return findings


def insert_each_once(connection: DuckDBPyConnection, table: Table) -> None:
    """A record keeps the place of its first row, and a cell that is empty on some rows takes the others' value."""
    key = ", ".join(f"upper({name})" for name in table.key)
    compared = {
        column.name: f"upper({column.name})" if column.kind is Kind.TEXT else column.name
        for column in table.columns
        if column.name not in table.key
    }
    if found := [each for name, value in compared.items() for each in _conflicts(connection, table, name, value, key)]:
        raise InputError(*found)
    names = ["source_file", "source_row", *(column.name for column in table.columns)]
    firsts = ", ".join(f"arg_min({name}, (source_file, source_row))" for name in names)
    connection.execute(
        f"insert into raw.{table.name} select {firsts} from {holding_table(table)} group by {key} order by all"
    )
