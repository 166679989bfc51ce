"""An agency's own file names, column names and codes, turned into ours as a sheet is read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

import pyarrow as pa
import pyarrow.compute as pc

from .columns import plain_name
from .readers.sheet import Sheet, cell_column


def _recoded(cells: pa.ChunkedArray, codes: Mapping[str, str | None]) -> pa.ChunkedArray:
    """Codes match in any letter case and without leading zeros. Others pass unchanged."""

    def bare(values: pa.Array) -> pa.Array:
        return pc.replace_substring_regex(pc.utf8_lower(pc.utf8_trim_whitespace(values)), r"^0*(\d+)(\.0+)?$", r"\1")

    found = pc.index_in(bare(cells), bare(pa.array(list(codes), pa.string())))
    return pc.coalesce(
        pa.array([code or "" for code in codes.values()], pa.string()).take(found), cells.cast(pa.string())
    )


@dataclass(frozen=True)
class TableMapping:
    table: str
    patterns: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str | None]] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)

    def names(self, sheet: Sheet) -> bool:
        """Whether a pattern fits the file's name, its path under data/, or the worksheet's name."""
        path = sheet.name.partition(" [")[0].lower()
        names = (path, path.removeprefix("data/"), path.rpartition("/")[2], *(title.lower() for title in sheet.titles))
        return any(fnmatchcase(name, pattern.lower()) for pattern in self.patterns for name in names)

    def applied(self, sheet: Sheet) -> Sheet:
        renamed = {plain_name(theirs): ours for theirs, ours in self.columns.items()}
        own = [renamed.get(plain_name(name), name) for name in sheet.header]
        added = {name: value for name, value in self.values.items() if name not in map(plain_name, own)}
        header = (*own, *added)

        def read(positions: Sequence[int]) -> Iterator[pa.Table]:
            stored = [at for at in positions if at < len(own)] or [0]
            for batch in sheet.read(stored):
                is_filled = pa.repeat(False, len(batch))  # a blank row stays blank
                for at in stored:
                    is_filled = pc.or_(
                        is_filled,
                        pc.match_substring_regex(batch[cell_column(at)].cast(pa.string()), r"\S").fill_null(False),
                    )
                cells = {"source_row": batch["source_row"]}
                for at in positions:
                    column = batch[cell_column(at)] if at < len(own) else pc.if_else(is_filled, added[header[at]], "")
                    codes = self.codes.get(plain_name(header[at]))
                    cells[cell_column(at)] = _recoded(column, codes) if codes else column
                yield pa.table(cells)

        return replace(sheet, header=header, read=read)
