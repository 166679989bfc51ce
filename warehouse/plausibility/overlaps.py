"""Finds records that are in two files, whatever their format, order, unit, rounding or other columns.

Two files are compared by the labels that both give. Rows with the same labels form a cell, and within a cell rows
of the same amount are paired one to one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import partial
from itertools import combinations_with_replacement

from duckdb import DuckDBPyConnection

from ..database import quoted
from ..findings import Finding, InputError, count
from .check import Check, fetch
from .keyless import CERTAIN, COARSEST_ROUNDING, KEYLESS, LIKELY, SPECIMENS, STAKE, Keyless, at_stake, grain

NEARLY_ALL = 0.9
MOST_COMPARED, MOST_COMPARED_BY_CORE = 500_000, 100_000  # rows


class Way(Enum):
    """How two files are compared, with the words for rows that agree."""

    ROWS = "also in"
    TOTALS = "the same in total as rows of"
    CORE = "the same, but for some codes, as in"


@dataclass(frozen=True)
class Shape:
    """Files that fill the same columns."""

    filled: frozenset[str]
    files: list[str]


@dataclass(frozen=True)
class Overlap:
    """What a file has in common with an earlier one."""

    way: Way
    is_sample: bool
    file: str
    other_file: str
    row: int  # the first that is paired, or else the first in a shared cell
    other_row: int
    comparable: int  # the most pairs that the shared cells could hold
    identified: int  # how many of those have a trip's or stomach's id
    expected: float  # pairs by chance
    in_shared_periods: int
    larger_file_rows: int
    paired: int
    paired_by_id: int
    paired_rows: int
    amounts: int  # distinct ones among the pairs, since a trip limit or a box's weight repeats honestly
    is_exact: bool
    evidence: float
    kg: float | None
    is_confidential: bool

    @property
    def is_whole(self) -> bool:
        return self.way is Way.ROWS and self.paired == self.larger_file_rows

    def agrees_throughout(self, digits: float) -> bool:
        return self.paired >= NEARLY_ALL * self.comparable and self.amounts > 1 and self.evidence >= digits

    def is_beyond_chance(self, amounts: int, times: float) -> bool:
        return self.amounts >= amounts + times * self.expected and self.evidence >= CERTAIN

    def is_certain(self, records: Keyless) -> bool:
        is_strong = (self.agrees_throughout(CERTAIN) and self.amounts >= 3) or self.is_beyond_chance(20, 10)
        if self.way is Way.CORE:  # a code that differs may be what tells honest records apart
            return is_strong and self.paired_by_id > 0 and self.agrees_throughout(CERTAIN)
        if self.way is Way.TOTALS:
            return is_strong
        may_be_like_fish = records is SPECIMENS and self.paired < 3
        is_copy = self.is_whole and not may_be_like_fish and (self.is_exact or self.evidence >= LIKELY)
        return is_strong or is_copy or self.paired_by_id > 0

    def is_likely(self) -> bool:
        if self.way is Way.CORE:
            return self.agrees_throughout(CERTAIN)
        fills_its_periods = self.paired >= NEARLY_ALL * self.in_shared_periods
        return fills_its_periods or self.agrees_throughout(LIKELY) or self.is_beyond_chance(3, 4)

    def shares_events(self, records: Keyless) -> bool:
        """One tow's fish, one trip's sale or one stomach's prey is seldom in two files, even with other amounts."""
        return self.way is Way.CORE if records is SPECIMENS else self.way is Way.ROWS and self.identified > 0

    def finding(self, *, is_certain: bool) -> Finding:
        other = f"{self.other_file}, row {self.other_row}"
        stake = at_stake(self.kg, is_withheld=self.is_confidential and not is_certain)
        rows = f"{count(self.paired_rows, 'row')}, from this one on, {'is' if self.paired_rows == 1 else 'are'}"
        if is_certain and self.is_whole:
            problem = f"this is a copy of {other} on ({count(self.paired, 'row')}). {stake} Keep one."
        elif is_certain:
            problem = f"{rows} {self.way.value} {other} on. {stake} Remove the overlap."
        else:
            problem = f"{rows} {self.way.value} {other} on. Check that the files do not overlap. {stake}"
        sampled = " These figures are from a sample of the rows, so the overlap is larger." if self.is_sample else ""
        return Finding(problem + sampled, self.file, self.row)

    def shared_events_finding(self, records: Keyless) -> Finding:
        what = "fish of the same species and tow" if records is SPECIMENS else f"the same {records.event} and codes"
        problem = (
            f"{self.other_file}, row {self.other_row} has {what} ({count(self.comparable, 'row')} in all). "
            "If one file revises or repeats the other, they count twice."
        )
        return Finding(problem, self.file, self.row)


def _shapes(connection: DuckDBPyConnection, records: Keyless) -> list[Shape]:
    table = f"raw.{records.table}"
    if not connection.execute(f"select min(source_file) <> max(source_file) from {table}").fetchall()[0][0]:
        return []
    columns = [*records.labels.values(), *records.amounts]
    tallies = ", ".join(f"count({column})" for column in columns)
    shapes: dict[frozenset[str], list[str]] = {}
    for file, *rows in connection.execute(
        f"select source_file, {tallies} from {table} group by 1 order by 1"
    ).fetchall():
        filled = frozenset(column for column, given in zip(columns, rows, strict=True) if given)
        shapes.setdefault(filled, []).append(file)
    return [Shape(filled, files) for filled, files in shapes.items()]


def _keyed(records: Keyless, one: Shape, other: Shape, names: Sequence[str]) -> str:
    """SQL for the rows of both shapes. Only rows of different sides are compared."""
    shared = one.filled & other.filled

    def digest(names: Sequence[str]) -> str:
        labels = [records.labels[name] for name in names if records.labels[name] in shared]
        return f"hash({', '.join(labels)})"

    def among(files: Sequence[str]) -> str:
        return f"source_file in ({', '.join(map(quoted, files))})"

    amounts = [amount for amount in records.amounts[:-1] if amount in shared]
    event = records.event if records.event in names and records.labels[records.event] in shared else "null"
    return f"""
        select rowid as id, source_file as file, source_row, {digest(names)} as cell,
            {digest(records.period)} as period,
            hash({"source_file" if one is other else among(one.files)}) as side,
            coalesce({", ".join([*amounts, records.amounts[-1]])})::double as amount,
            {event} is not null as has_id, {records.stake}
        from raw.{records.table} where {among([*one.files, *other.files])} and {records.counts}"""


# Where files share very many rows, the smallest of the cells' hashes pick a sample of the cells.
_IN_SHARED_CELLS = f"""
    create or replace temp table shared as
    select cell, sum(count(*)) over (order by cell rows unbounded preceding) - count(*) < {{most}} as is_sampled
    from keyed group by cell having min(side) <> max(side);
    create or replace temp table in_shared_cells as
    select *, {grain("amount")} as grain from (from keyed where cell in (select cell from shared where is_sampled))"""
_IS_SAMPLE = "select not bool_and(is_sampled) from shared"
_ROW_BY_ROW = "select *, 1 as summed from in_shared_cells"
_CELL_BY_CELL = """
    select min(id) as id, file, min(source_row) as source_row, cell, side, round(sum(amount), 8) as amount,
        false as has_id, sum(kg) as kg, min(seller) as seller, min(buyer) as buyer, min(grain) as grain,
        count(*) as summed
    from in_shared_cells group by file, cell, side"""


def _comparison(records: Keyless, way: Way) -> str:
    """SQL for the fields of each Overlap."""
    return f"""
        with candidates as (
            select *,
                min(grain) over (partition by file) as step,
                count(*) over (partition by cell, file) as cell_rows,
                row_number() over (partition by cell, file, amount order by id) as occurrence,
                -- The chance that another row has this amount, from how round and how common it is.
                greatest(
                    grain / greatest(amount, grain), (count(*) over (partition by amount) - 2) / count(*) over ()
                ) as chance
            from ({_CELL_BY_CELL if way is Way.TOTALS else _ROW_BY_ROW})
        ),
        neighbours as (
            select candidates as one, lag(candidates) over (partition by cell, occurrence order by amount, file) as two
            from candidates
        ),
        gaps as (
            select if(one.file > two.file, one, two) as later, if(one.file > two.file, two, one) as earlier,
                one.amount - two.amount as gap,
                1e-7 * one.amount + if(one.step = two.step, 0, sqrt(greatest(one.summed, two.summed)) * least(
                    (one.step + two.step) / 2, greatest({records.rounding}, {COARSEST_ROUNDING} * one.amount)
                )) as tolerance
            from neighbours where one.side <> two.side
        ),
        pairs as (
            select later.*, earlier.file as other_file, earlier.source_row as other_row, gap,
                earlier.cell_rows as other_cell_rows,
                greatest(later.chance, earlier.chance, 2 * gap / greatest(later.amount, 1e-9)) as pair_chance
            from gaps where gap <= tolerance
            qualify row_number() over (partition by later.id, earlier.file order by gap, earlier.id) = 1
                and row_number() over (partition by earlier.id, later.file order by gap, later.id) = 1
        ),
        weighed as (
            -- A full cell offers many rows to agree with, unless all of them agree.
            select *, greatest(cell_rows, other_cell_rows) as offered,
                pair_chance * if(count(*) over (partition by cell, file, other_file) = offered, 1, offered) as luck,
                row_number() over (partition by file, other_file, amount order by id) = 1 as is_new_amount
            from pairs
        ),
        agreements as (
            select file, other_file, min(source_row) as first_row, arg_min(other_row, id) as first_other_row,
                count(*) as paired, count(*) filter (has_id) as paired_by_id, sum(summed) as paired_rows,
                count(*) filter (is_new_amount) as amounts, bool_and(gap <= 1e-7 * amount) as is_exact,
                sum(-log10(luck)) filter (is_new_amount and luck < 0.1) as evidence, {STAKE}
            from weighed group by file, other_file
        ),
        cells as (
            select cell, file, side, min(source_row) as source_row, count(*) as size, sum(chance) as chance,
                bool_or(has_id) as has_id
            from candidates group by all
        ),
        shared_cells as (
            select one.file, two.file as other_file, min(one.source_row) as shared_row,
                arg_min(two.source_row, (one.source_row, two.source_row)) as other_shared_row,
                sum(least(one.size, two.size)) as comparable,
                sum(least(one.size, two.size) * one.has_id::integer) as identified,
                sum(least(one.size, two.size, one.size * two.chance, two.size * one.chance)) as expected
            from cells as one inner join cells as two using (cell)
            where one.file > two.file and one.side <> two.side group by all
        ),
        periods as (
            select file, period, count({"distinct cell" if way is Way.TOTALS else "*"}) as size,
                sum(size) over (partition by file) as file_rows
            from keyed group by file, period
        ),
        shared_periods as (
            select one.file, two.file as other_file, sum(least(one.size, two.size)) as in_shared_periods,
                max(greatest(one.file_rows, two.file_rows)) as larger_file_rows
            from periods as one inner join periods as two using (period) where one.file > two.file group by all
        )
        select file, other_file, coalesce(first_row, shared_row) as row,
            coalesce(first_other_row, other_shared_row) as other_row, comparable, identified, expected,
            in_shared_periods, larger_file_rows, is_exact, kg, is_confidential,
            coalesce(columns('^(paired.*|amounts|evidence)$'), 0)
        from shared_cells inner join shared_periods using (file, other_file)
        left join agreements using (file, other_file)"""


def _overlaps(connection: DuckDBPyConnection, records: Keyless, one: Shape, other: Shape) -> Iterator[Overlap]:
    by_all_labels = [Way.ROWS, Way.TOTALS] if records.catch_kg else [Way.ROWS]
    for names, ways in ((list(records.labels), by_all_labels), (records.core, [Way.CORE])):
        connection.execute(f"create or replace temp view keyed as {_keyed(records, one, other, names)}")
        most = MOST_COMPARED_BY_CORE if Way.CORE in ways else MOST_COMPARED
        is_shared = connection.execute(_IN_SHARED_CELLS.format(most=most)).fetchall()[0][0] > 0
        is_sample = is_shared and connection.execute(_IS_SAMPLE).fetchall()[0][0]
        for way in ways if is_shared else []:
            yield from (Overlap(way, is_sample, **row) for row in fetch(connection, _comparison(records, way)))
    connection.execute("drop view keyed; drop table in_shared_cells; drop table shared")


def _overlapping_files(records: Keyless, connection: DuckDBPyConnection) -> list[Finding]:
    by_files: dict[tuple[str, str], list[Overlap]] = {}
    for one, other in combinations_with_replacement(_shapes(connection, records), 2):
        if one is not other or len(one.files) > 1:
            for overlap in _overlaps(connection, records, one, other):
                by_files.setdefault((overlap.file, overlap.other_file), []).append(overlap)
    refusals, warnings = [], []
    for _, overlaps in sorted(by_files.items()):
        if certain := [overlap for overlap in overlaps if overlap.is_certain(records)]:
            refusals.append(max(certain, key=lambda overlap: overlap.paired_rows).finding(is_certain=True))
        elif likely := [overlap for overlap in overlaps if overlap.is_likely()]:
            warnings.append(likely[0].finding(is_certain=False))
        elif sharing := [overlap for overlap in overlaps if overlap.shares_events(records)]:
            warnings.append(sharing[0].shared_events_finding(records))
    if refusals:
        raise InputError(*refusals)
    return warnings


CHECKS = [Check(f"{each.table} in two files", [each.table], [], partial(_overlapping_files, each)) for each in KEYLESS]
