"""Records the corrections, and the files behind a select, for the reports."""

from dataclasses import asdict

from duckdb import DuckDBPyConnection

from ..database import write_table
from ..state import LoadedFiles
from .raw_tables import TABLES

CORRECTIONS = (
    "number integer, source_file varchar, source_row bigint, row_count bigint, record varchar, change varchar, "
    "reason varchar, is_traced boolean"
)
JOINED_FILES = "source_file varchar, joined_file varchar"


def _has_raw_rows(connection: DuckDBPyConnection, source_file: str) -> bool:
    rows = " union all ".join(f"(select 1 from raw.{table} where source_file = $file limit 1)" for table in TABLES)
    return bool(connection.execute(rows, {"file": source_file}).fetchall())


def write_audit(connection: DuckDBPyConnection, loaded: LoadedFiles) -> None:
    """A correction is traced if the rows of its file show which stocks it bears on. If not, it is shown for all."""
    links = [{"source_file": source, "joined_file": joined} for source, joined in loaded.joined.links]
    write_table(connection, "audit.joined_files", JOINED_FILES, links)

    applied = [correction for file in loaded.files.values() for correction in file.corrections]
    consequences = {(number, sheet): sentences for number, sheet, sentences in loaded.joined.consequences}
    traced = {name for name in {each.source_file for each in applied} if _has_raw_rows(connection, name)}
    traced |= {joined for _, joined in loaded.joined.links}
    rows = [
        asdict(each)
        | {
            "change": f"{each.change} {consequences.get((each.number, each.source_file), '')}".strip(),
            "is_traced": each.source_file in traced,
        }
        for each in applied
    ]
    write_table(connection, "audit.corrections", CORRECTIONS, rows)
