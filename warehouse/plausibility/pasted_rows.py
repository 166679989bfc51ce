"""Finds rows that were pasted twice into one file.

Like sales and like fish are scattered among rows that have no twin. A pasted block, in any order and even if the file
was sorted afterwards, leaves a run of rows that all have one.
"""

import math
from dataclasses import dataclass
from functools import partial

from duckdb import DuckDBPyConnection

from ..findings import Finding, InputError, count
from .check import Check, fetch
from .keyless import CERTAIN, KEYLESS, SPECIMENS, STAKE, Keyless, at_stake, grain

LEAST_CHANCE, MOST_CHANCE = 0.01, 0.75  # that a row has a twin
DIGITS_IN_ORDER = 0.7  # the evidence of a twin that also follows the twin of the row before
SCATTERED_PART = 0.05  # of a file's rows


@dataclass(frozen=True)
class Repeats:
    """Rows of a file that repeat earlier ones: a run of them, or all whose amounts are far from round."""

    file: str
    row: int
    last_row: int
    twin_row: int
    is_run: bool
    rows: int
    distinct_rows: int
    in_order: int
    periods: int
    events: int
    evidence: float
    file_rows: int
    kg: float | None
    is_confidential: bool

    @property
    def surplus_evidence(self) -> float:
        """A long file has many places for a coincidence."""
        return self.evidence + DIGITS_IN_ORDER * self.in_order - math.log10(self.file_rows)

    @property
    def is_certain(self) -> bool:
        """One trip may be shared equally between two buyers, so its rows alone are never proof."""
        is_half_the_file = 2 * self.rows >= self.file_rows
        is_long = self.distinct_rows >= (5 if is_half_the_file else 10)
        return self.is_run and is_long and self.events != 1 and self.surplus_evidence >= CERTAIN

    def is_likely(self, records: Keyless) -> bool:
        if not self.is_run:
            return bool(records.catch_kg) and self.distinct_rows >= max(5, SCATTERED_PART * self.file_rows)
        is_within_a_sample = not records.catch_kg and self.periods == 1 and self.in_order < 3
        is_long = self.distinct_rows >= 3 or self.in_order >= 2
        return is_long and not is_within_a_sample and self.surplus_evidence >= (1 if self.in_order else 2)

    def words(self, *, is_withheld: bool) -> str:
        return (
            f"{count(self.rows, 'row')} from here to row {self.last_row} repeat earlier rows in every column, as this "
            f"one does row {self.twin_row}. {at_stake(self.kg, is_withheld=is_withheld)}"
        )


def _as_typed(records: Keyless) -> str:
    """SQL for the table with one row for each of a file's, of which one may stand for several like fish."""
    if records is not SPECIMENS:
        return f"raw.{records.table}"
    return """(
        select * exclude (first), row_number() over (order by first) as rowid
        from (select *, min(rowid) as first from raw.specimens group by all)
    )"""


def _repeats(records: Keyless, columns: list[str]) -> str:
    """SQL for the fields of each Repeats."""
    amount = f"coalesce({', '.join(records.amounts)})::double"
    others = [name for name in columns if not name.endswith(("_kg", "_g"))]
    # Two fish of each length may be sampled by design, so only their weights are evidence.
    least_chance = f"if(weight_kg > 0, {LEAST_CHANCE}, 1)" if records is SPECIMENS else LEAST_CHANCE
    fields = f"""
        file, min(source_row) as row, max(source_row) as last_row, arg_min(twin_row, id) as twin_row,
        count(*) as rows, count(distinct digest) as distinct_rows,
        if(bool_or(follows), count(distinct digest) filter (follows) + 1, 0) as in_order,
        count(distinct period) as periods, count(distinct event) as events,
        coalesce(sum(-log10(chance)) filter (occurrence = times), 0) as evidence, {STAKE}"""
    return f"""
        with rows as not materialized (
            select rowid as id, source_file as file, source_row, hash(source_file, {", ".join(columns)}) as digest,
                hash(source_file, {", ".join(others)}) as cell, hash({", ".join(records.period)}) as period,
                {records.event} as event, {amount} as amount, {least_chance} as least_chance, {records.stake}
            from {_as_typed(records)}
        ),
        twins as (
            select rows.*, times, row_number() over alike as occurrence,
                lag(id, times // 2) over alike as twin_id, lag(source_row, times // 2) over alike as twin_row
            from rows inner join repeated using (digest)
            window alike as (partition by digest order by id)
        ),
        runs as (select *, id - row_number() over (order by id) as run from twins),
        cells as (select cell, count(*) as cell_rows from rows where cell in (select cell from twins) group by cell),
        surplus as (
            select *,
                id = lag(id) over by_id + 1 and twin_id = lag(twin_id) over by_id + 1
                    and digest <> lag(digest) over by_id as follows,
                greatest(least_chance, least({MOST_CHANCE}, cell_rows / 2 * {grain("amount")} / amount)) as chance
            from runs inner join cells using (cell)
            where occurrence > times // 2 and amount > 0
            window by_id as (order by id)
        )
        from (
            select true as is_run, {fields} from surplus group by file, run having count(*) > 1
            union all
            select false, {fields} from surplus where chance <= {LEAST_CHANCE} group by file
        )
        inner join (select file, count(*) as file_rows from rows group by file) using (file)"""


def _pasted_rows(records: Keyless, connection: DuckDBPyConnection) -> list[Finding]:
    table = f"raw.{records.table}"
    columns = [name for name in connection.table(table).columns if not name.startswith("source_")]
    # Pasting doubles or trebles each row. Of rows that are common anyway, about half are there an odd number of times.
    repeated = connection.execute(f"""
        create or replace temp table repeated as
        select hash(source_file, {", ".join(columns)}) as digest, count(*) as times from {_as_typed(records)}
        group by digest having times % 2 = 0 or times = 3""").fetchall()[0][0]
    found = [Repeats(**row) for row in fetch(connection, _repeats(records, columns))] if repeated else []
    connection.execute("drop table repeated")
    found.sort(key=lambda repeats: (repeats.file, repeats.row))
    advice = "Remove the second copy." + (" If they are separate catches, add them up." if records.catch_kg else "")
    if certain := [repeats for repeats in found if repeats.is_certain]:
        raise InputError(
            *(Finding(f"{each.words(is_withheld=False)} {advice}", each.file, each.row) for each in certain)
        )
    likely = [repeats for repeats in found if repeats.is_likely(records)]
    files_with_runs = {repeats.file for repeats in likely if repeats.is_run}
    return [
        Finding(
            f"{each.words(is_withheld=each.is_confidential)} Check that they were not pasted twice.",
            each.file,
            each.row,
        )
        for each in likely
        if each.is_run or each.file not in files_with_runs
    ]


CHECKS = [Check(f"{each.table} pasted twice", [each.table], [], partial(_pasted_rows, each)) for each in KEYLESS]
