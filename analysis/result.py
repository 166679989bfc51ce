"""What every analysis gives back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from .arrays import Columns
    from .outlook.by_index import Replacement
    from .outlook.draws import Outlook


@dataclass(frozen=True)
class Result:
    """What an analysis found: an object for summary.json, and tidy tables for the results folder."""

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    columns: dict[str, Columns] = field(default_factory=dict)  # more tables, made without pandas
    files: dict[str, str] = field(default_factory=dict)  # text by file name
    outlook: Outlook | None = None  # of a population model
    replacement: Replacement | None = None  # of an index, under AIM

    @property
    def warnings(self) -> list[str]:
        return list(self.summary.get("warnings", []))

    def frames(self) -> dict[str, pd.DataFrame]:
        """Every table that has rows."""
        import pandas as pd

        tables = self.tables | {name: pd.DataFrame(columns) for name, columns in self.columns.items()}
        return {name: table for name, table in tables.items() if len(table)}
