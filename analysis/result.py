"""What every analysis gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from .schema.common import MethodSummary

if TYPE_CHECKING:
    import pandas as pd

    from .arrays import Columns
    from .file_data import FileData
    from .outlook.by_index import Replacement
    from .outlook.draws import Outlook
    from .outlook.stated import Stated


Summary_co = TypeVar("Summary_co", bound=Mapping[str, object], covariant=True)
MethodSummaryT = TypeVar("MethodSummaryT", bound=MethodSummary)


@dataclass(frozen=True)
class Result(Generic[Summary_co]):
    """What an analysis found: an object for summary.json, and tidy tables for the results folder."""

    summary: Summary_co
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    columns: dict[str, Columns] = field(default_factory=dict)  # more tables, made without pandas
    files: dict[str, str] = field(default_factory=dict)  # text by file name
    outlook: Outlook | None = None  # of a population model
    stated: Stated | None = None  # in its place, of a run that codend cannot project
    replacement: Replacement | None = None  # of an index, under AIM
    file_data: Callable[[], FileData] | None = None  # of a model that was fitted to another program's file

    @property
    def warnings(self) -> list[str]:
        return list(cast(list[str], self.summary.get("warnings", [])))

    def frames(self) -> dict[str, pd.DataFrame]:
        """Every table that has rows."""

        tables = self.tables | {name: frame(columns) for name, columns in self.columns.items()}
        return {name: table for name, table in tables.items() if len(table)}


MethodResults = Mapping[str, Result[MethodSummary]]


def by_name(results: Mapping[str, object]) -> dict[str, Result[Mapping[str, object]]]:
    """A TypedDict of results as a plain mapping, for what treats them all alike."""
    return {name: result for name, result in results.items() if isinstance(result, Result)}


def result_of(methods: MethodResults, name: str, kind: type[MethodSummaryT]) -> Result[MethodSummaryT]:
    """One method's result, as the type that its schema module declares or one that this extends."""
    return cast(Result[MethodSummaryT], methods[name])


def frame(table: Columns | Sequence[Columns]) -> pd.DataFrame:
    """A table's columns or rows, built through its type, as a data frame."""
    import pandas as pd

    return pd.DataFrame(dict(table) if isinstance(table, Mapping) else list(table))
