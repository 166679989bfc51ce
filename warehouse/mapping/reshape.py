"""An agency's own columns, codes and shapes, turned into ours as a sheet is read.

Each step gives a new sheet that reads from the one before. Columns keep their positions, and new ones come last.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc

from ..columns import plain_name
from ..findings import Finding, InputError, count
from ..readers.sheet import Sheet
from ..readers.typed import MERGED
from ..readers.units_row import contradicts
from .cells import bare, batches, cleaned, column, is_among, is_filled, position, with_column
from .rules import TableMapping, Unpivot

ROUNDED_ID = r"^\d([.,]\d+)?[eE]\+\d+$"
SPAN = re.compile(r"(\d{1,15}) *[-–] *(\d{1,15})")


@dataclass
class Reshaped:
    sheet: Sheet
    used: set[int] = field(default_factory=set)  # the columns that went into a filter or into other columns
    left_out: dict[str, int] = field(default_factory=dict)  # by the sentence that reports it; known once read

    def warnings(self) -> list[Finding]:
        return [
            Finding(sentence.replace("{}", count(rows, "row"), 1), self.sheet.name, check="rows left out")
            for sentence, rows in self.left_out.items()
            if rows
        ]


def _with_new_column(sheet: Sheet, name: str, needs: Sequence[int], make: Callable[[pa.Table], pa.Array]) -> Sheet:
    new = len(sheet.header)

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        for batch in batches(sheet, [*(at for at in positions if at != new), *needs]):
            yield with_column(batch, new, make(batch))

    return replace(sheet, header=(*sheet.header, name), read=read)


def _fits(cells: pa.ChunkedArray, values: Sequence[str | None]) -> pa.ChunkedArray:
    """A value such as 1990-2020 also stands for the whole numbers of that span."""
    fits = is_among(cells, values)
    for span in filter(None, (SPAN.fullmatch(value or "") for value in values)):
        codes = bare(cleaned(cells))
        numbers = pc.if_else(pc.match_substring_regex(codes, r"^[0-9]{1,15}$"), codes, None).cast(pa.int64())
        is_within = pc.and_(pc.greater_equal(numbers, int(span[1])), pc.less_equal(numbers, int(span[2])))
        fits = pc.or_(fits, is_within.fill_null(False))
    return fits


def _filter(result: Reshaped, mapping: TableMapping) -> None:
    sheet = result.sheet
    keep = {position(sheet, name, f"{mapping.key}.keep"): values for name, values in mapping.keep.items()}
    drop = {position(sheet, name, f"{mapping.key}.drop"): values for name, values in mapping.drop.items()}
    # The values are not quoted, since one may be a vessel's id.
    sentence = f"{mapping.key} leaves out {{}}, by {' and '.join(dict.fromkeys([*mapping.keep, *mapping.drop]))}."

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        result.left_out[sentence] = 0
        for batch in batches(sheet, [*positions, *keep, *drop]):
            wanted = [_fits(column(batch, at), values) for at, values in keep.items()]
            not_unwanted = [pc.invert(_fits(column(batch, at), values)) for at, values in drop.items()]
            stays = reduce(pc.and_, [*wanted, *not_unwanted])
            result.left_out[sentence] += pc.sum(is_filled(batch.filter(pc.invert(stays))), min_count=0).as_py()
            yield batch.filter(stays)

    result.used |= {*keep, *drop}
    result.sheet = replace(sheet, read=read)


def _joined_id(parts: Sequence[pa.ChunkedArray]) -> pa.ChunkedArray:
    """A hyphen within a part is escaped, so no two records share an id. With a part missing, so is the id."""
    parts = [pc.replace_substring_regex(cleaned(part), r"^(\d+)\.0+$", r"\1") for part in parts]
    escaped = [pc.replace_substring_regex(part, r"([-\\])", r"\\\1") for part in parts]
    # A part that a spreadsheet has rounded stands alone, to be refused as any such id is.
    rounded = [pc.if_else(pc.match_substring_regex(part, ROUNDED_ID), part, None) for part in parts]
    return pc.coalesce(*rounded, pc.binary_join_element_wise(*escaped, "-"))


def _join(result: Reshaped, original: Sheet, name: str, mapping: TableMapping) -> None:
    parts = [position(original, part, f"{mapping.key}.join") for part in mapping.join[name]]
    result.used.update(parts)
    result.sheet = _with_new_column(
        result.sheet, name, parts, lambda batch: _joined_id([column(batch, at) for at in parts])
    )


def _wide_columns(sheet: Sheet, unpivot: Unpivot, taken: Collection[int], named_by: str) -> dict[int, str]:
    """Each column to turn into rows, with its label: its name, or the part of that for which a * stands."""
    labels: dict[int, str] = {}
    free = {at: name.strip() for at, name in enumerate(sheet.header) if at not in taken and name.strip()}
    for pattern in unpivot.columns:
        if "*" not in pattern:
            at = position(sheet, pattern, named_by)
            labels[at] = sheet.header[at].strip()
            continue
        before, _, after = (re.escape(part.strip()) for part in pattern.partition("*"))
        found = {at: re.fullmatch(rf"{before}[\s_]*(.+?)[\s_]*{after}", name, re.I) for at, name in free.items()}
        if not any(found.values()):
            raise InputError(Finding(f"{named_by}: no column fits {pattern}.", sheet.name, sheet.header_row))
        labels |= {at: match[1] for at, match in found.items() if match}
    is_age = plain_name(unpivot.names_to) == "age"  # the oldest age is the plus group in any case
    return {at: label.rstrip("+ ") if is_age else label for at, label in sorted(labels.items())}


def _unshared(sheet: Sheet, rows: pa.Table, at: int) -> pa.ChunkedArray:
    """An amount that is merged over several rows would count in each."""
    copies = pa.array([row for place, row in sheet.merged_copies if place == at], pa.int64())
    return pc.if_else(pc.is_in(rows["source_row"], copies), MERGED, column(rows, at))


def _units_after(sheet: Sheet, unpivot: Unpivot, wide: Collection[int]) -> tuple[str, ...]:
    """The column of values takes a unit that contradicts its name, if any of its sources has one."""
    units = (*sheet.units, *[""] * (len(sheet.header) - len(sheet.units)))
    wrong = [units[at] for at in wide if contradicts(plain_name(unpivot.values_to), units[at])]
    return (*units, "", wrong[0]) if wrong else sheet.units


def _unpivot(result: Reshaped, unpivot: Unpivot, labels: Mapping[int, str], key: str) -> None:
    sheet = result.sheet
    names_at, values_at = len(sheet.header), len(sheet.header) + 1
    sentence = f"{key} leaves out {{}} with no {unpivot.values_to}, by skip_empty."

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        result.left_out[sentence] = 0
        for batch in batches(sheet, [*(at for at in positions if at < names_at), *labels]):
            wide = batch.filter(is_filled(batch))
            for at, label in labels.items():
                rows = wide.filter(cleaned(column(wide, at)).is_valid()) if unpivot.skip_empty else wide
                result.left_out[sentence] += len(wide) - len(rows)
                named = with_column(rows, names_at, pa.chunked_array([pa.repeat(label, len(rows))]))
                yield with_column(named, values_at, _unshared(sheet, rows, at))

    result.used.update(labels)
    header = ["" if at in labels else name for at, name in enumerate(sheet.header)]
    units = _units_after(sheet, unpivot, labels)
    result.sheet = replace(sheet, header=(*header, unpivot.names_to, unpivot.values_to), read=read, units=units)


def _renamed(sheet: Sheet, mapping: TableMapping) -> Sheet:
    """A column that the mapping makes takes the place of one that the file has under that name."""
    ours = {plain_name(theirs): name for theirs, name in mapping.columns.items()}
    absent = {name for theirs, name in ours.items() if theirs not in sheet.plain_header}
    present = [name for theirs, name in ours.items() if theirs in sheet.plain_header]
    made = {plain_name(name) for name in mapping.made_names if name in present or name not in absent}
    header = [
        ours.get(plain, "" if plain in made else name)
        for name, plain in zip(sheet.header, sheet.plain_header, strict=True)
    ]
    return replace(sheet, header=tuple(header))


def _with_value(sheet: Sheet, name: str, value: str) -> Sheet:
    """A blank row stays blank."""
    return _with_new_column(sheet, name, [], lambda batch: pc.if_else(is_filled(batch), value, ""))


def _recoded(sheet: Sheet, codes: Mapping[str, Mapping[str, str | None]]) -> Sheet:
    """Codes that are not listed pass unchanged."""
    by_position = {at: codes[name] for at, name in enumerate(sheet.plain_header) if codes.get(name)}

    def recoded(batch: pa.Table, at: int) -> pa.Table:
        cells, listed = column(batch, at), by_position[at]
        found = pc.index_in(bare(cells), bare(pa.array(list(listed), pa.string())))
        meanings = pa.array([meaning or "" for meaning in listed.values()], pa.string())
        return with_column(batch, at, pc.coalesce(meanings.take(found), cells))

    def read(positions: Sequence[int]) -> Iterator[pa.Table]:
        for batch in sheet.read(positions):
            yield reduce(recoded, [at for at in positions if at in by_position], batch)

    return replace(sheet, read=read)


def reshaped(sheet: Sheet, mapping: TableMapping, known: Collection[str]) -> Reshaped:
    """`known` has the names of the columns that are read as they are, which no * of `unpivot` takes in."""
    result = Reshaped(sheet)
    if mapping.keep or mapping.drop:
        _filter(result, mapping)
    result.sheet = _renamed(result.sheet, mapping)
    for name in mapping.join:
        _join(result, sheet, name, mapping)
    if mapping.unpivot:
        taken = result.used | {at for at, name in enumerate(result.sheet.plain_header) if name in known}
        labels = _wide_columns(sheet, mapping.unpivot, taken, f"{mapping.key}.unpivot")
        _unpivot(result, mapping.unpivot, labels, mapping.key)
    for name, value in mapping.values.items():
        if name not in result.sheet.plain_header:
            result.sheet = _with_value(result.sheet, name, value)
    result.sheet = _recoded(result.sheet, mapping.codes)
    return result
