"""The public Python API. Each function imports what it needs, so that importing codend is quick."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def run(workspace: str | PathLike[str], stocks: Sequence[str] = ()) -> dict[str, dict[str, Any]]:
    """Does what `codend run` does, and gives each stock's summary.json."""
    from codend.pipeline import Pipeline
    from codend.workspace.paths import Workspace

    pipeline = Pipeline(Workspace(Path(workspace)))
    return {stock: dict(pipeline.workspace.summary(stock)) for stock in pipeline.run(stocks)}


def query(workspace: str | PathLike[str], sql: str) -> pd.DataFrame:
    """Runs read-only SQL on the workspace's warehouse."""
    from codend.workspace.locks import opened_for_queries
    from codend.workspace.paths import Workspace

    with opened_for_queries(Workspace(Path(workspace))) as warehouse:
        return warehouse.frame(sql)


def fit(
    method: str,
    file: str | PathLike[str] | Sequence[str | PathLike[str]],
    settings: Mapping[str, Any] | str | PathLike[str] | None = None,
    *,
    report: str | PathLike[str] | None = None,
    formats: str | Sequence[str] = (),
) -> dict[str, Any]:
    """Fits one method to a file, a folder or several files, and gives what `codend fit` prints.

    `settings` is a mapping or a YAML file. `report` is a folder to write the report in, in `formats`.
    """
    from codend.assessment.files.fit import fit_files
    from codend.warehouse.findings import Finding, InputError

    paths = [Path(file)] if isinstance(file, str | PathLike) else [Path(each) for each in file]
    given = Path(settings) if isinstance(settings, str | PathLike) else settings
    if report is None:
        if formats:
            raise InputError(Finding("The formats are those of the report. Name its folder too."))
        return dict(fit_files(method, paths, given).summary)
    from codend.fit_report import FitReport

    writer = FitReport(Path(report), [formats] if isinstance(formats, str) else formats)
    fitted = fit_files(method, paths, given)
    writer.write(fitted).raise_lacks()
    return dict(fitted.summary)
