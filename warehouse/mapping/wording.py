"""Puts a correction into words that may be published."""

import re
from collections.abc import Collection, Set

from ..columns import plain_name
from ..readers.sheet import Sheet
from ..state import AppliedCorrection
from .cells import as_shown, column, named_positions, position
from .corrections import Matched

# A file that feeds any other table is taken to be confidential. So is one from which SQL makes an index: a logbook.
INDEX_TABLES = {"index_series", "index_at_age"}
SURVEY_TABLES = {
    *("survey_strata", "survey_tows", "survey_catch", "survey_lengths", "specimens", "stomachs"),
    *("calibrations", "length_weight", "predator_abundance", "natural_mortality_at_age"),
}
PUBLIC_COLUMNS = {"year", "stock", "species", "component"}
WITHHELD = "[withheld]"
NUMBER = re.compile(r"\d+(?:[.,]\d+|[ '’]\d{3}\b)*")
MOST_OLD_VALUES = 3


def _without(reason: str, secrets: Collection[str]) -> str:
    """Takes out the record's own words, and every number but a year: it could be the weight in another unit."""
    for secret in sorted(secrets, key=lambda secret: (-len(secret), secret)):
        if len(secret) > 1 and not NUMBER.fullmatch(secret):
            reason = re.sub(rf"(?<![\w\[]){re.escape(secret)}(?!\w)", WITHHELD, reason, flags=re.IGNORECASE)
    digits = {secret.partition(".")[0].lstrip("0").replace(",", "") for secret in secrets}

    def screened(number: re.Match[str]) -> str:
        is_year = re.fullmatch(r"(19|20)\d\d", number[0]) and number[0] not in digits
        return number[0] if is_year else WITHHELD

    return NUMBER.sub(screened, reason)


def described(sheet: Sheet, match: Matched, feeds: Set[str], selected_for: Set[str]) -> AppliedCorrection:
    """`feeds` has the tables that the sheet bears on, and `selected_for` those of them that SQL makes from it."""
    correction = match.correction
    is_public = feeds <= SURVEY_TABLES | INDEX_TABLES and selected_for <= SURVEY_TABLES

    def values(at: int) -> list[str | None]:
        return list(as_shown(column(match.rows, at)).unique().to_pylist())

    def shown(name: str, value: str | None) -> str:
        return (value or "empty") if is_public or plain_name(name) in PUBLIC_COLUMNS else WITHHELD

    def change(name: str, new: str | None) -> str:
        old = list(dict.fromkeys(shown(name, value) for value in values(position(sheet, name, correction.name))))
        if shown(name, new) == WITHHELD:
            return f"{name} is corrected."
        was = " or ".join(old) if len(old) <= MOST_OLD_VALUES else f"{len(old):,} different values"
        return f"{name} is changed from {was} to {shown(name, new)}."

    reason = " ".join(correction.reason.split())
    if not is_public:
        old = [values(at) for at in named_positions(sheet) if sheet.plain_header[at] not in PUBLIC_COLUMNS]
        new = [value for name, value in correction.values.items() if plain_name(name) not in PUBLIC_COLUMNS]
        reason = _without(reason, {value for each in (*old, new) for value in each if value})
    return AppliedCorrection(
        number=correction.number,
        source_file=sheet.name,
        source_row=match.row_numbers[0],
        row_count=len(match.rows),
        record=", ".join(f"{name} {shown(name, value)}" for name, value in correction.where.items()),
        change=" ".join(change(name, value) for name, value in correction.values.items()) or "Excluded.",
        reason=reason,
    )
