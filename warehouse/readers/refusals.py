"""Adds to the failures of the data tests what reading the files showed of their cause."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..columns import plain_name
from ..findings import Finding

UNREADABLE_CELLS = "unreadable cells"  # how the check of each such warning starts
READ_AS_MISSING = " No estimate uses it, so it is read as missing."
CANNOT_BE_READ = " cannot be read."  # as the test used_cells_are_sound has it
# The tests that fail for want of rows.
LACKING_ROWS = ("has_tow", "indices_have_", "indexed_strata_have_an_area", "listed_strata_exist", "named_indices_exist")


def _as_typed(failure: Finding, cells: Sequence[Finding]) -> Finding:
    """`cells` are the unreadable ones of its row. An agency's header may be unlike the column's name."""
    column, found, use = failure.problem.partition(CANNOT_BE_READ)
    if not found or not cells:
        return failure
    named = [cell for cell in cells if plain_name(cell.problem).startswith(f"{column}_")] or cells
    causes = " ".join(cell.problem.removesuffix(READ_AS_MISSING) for cell in named)
    return replace(failure, problem=causes + use if len(named) == 1 else f"{failure.problem} In this row, {causes}")


def with_causes(failures: Sequence[Finding], load_warnings: Sequence[Finding]) -> list[Finding]:
    """An unreadable cell is shown as it was typed. Files that were not read are named only if rows are lacking."""
    unreadable = defaultdict(list)
    for warning in load_warnings:
        if (warning.check or "").startswith(UNREADABLE_CELLS):
            unreadable[warning.source_file, warning.source_row].append(warning)
    findings = [_as_typed(failure, unreadable[failure.source_file, failure.source_row]) for failure in failures]
    unread = [warning.source_file or "" for warning in load_warnings if warning.check == "unread files"]
    lacking = [at for at, failure in enumerate(findings) if (failure.check or "").startswith(LACKING_ROWS)]
    if unread and lacking:
        hint = f" The rows may be in what was not read: {', '.join(dict.fromkeys(unread))}."
        findings[lacking[0]] = replace(findings[lacking[0]], problem=findings[lacking[0]].problem + hint)
    return findings
