"""Runs the checks that a change of the raw tables can affect."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from duckdb import DuckDBPyConnection

from ..findings import Finding, InputError
from . import fishery, missing_codes, near_copies, overlaps, pasted_rows, series, sizes, tows
from .check import MOST_LISTED, has_rows

CHECKS = [
    check
    for topic in (overlaps, pasted_rows, near_copies, missing_codes, series, sizes, tows, fishery)
    for check in topic.CHECKS
]


def implausible_values(
    connection: DuckDBPyConnection, earlier: Mapping[str, list[Finding]], changed: Collection[str]
) -> dict[str, list[Finding]]:
    """The warnings of each check. The earlier ones stand where the check reads none of the changed raw tables."""
    is_filled = cache(partial(has_rows, connection))
    found: dict[str, list[Finding]] = {}
    refusals: list[Finding] = []
    for check in CHECKS:
        if check.name in earlier and {*check.judges, *check.consults}.isdisjoint(changed):
            found[check.name] = earlier[check.name]
            continue
        try:
            warnings = check.run(connection) if any(map(is_filled, check.judges)) else []
            found[check.name] = [replace(warning, check=check.name) for warning in islice(warnings, MOST_LISTED)]
        except InputError as error:
            refusals += [replace(refusal, check=check.name) for refusal in error.findings]
    if refusals:
        raise InputError(*refusals)
    return found
