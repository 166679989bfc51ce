"""One method on one file, with no workspace."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from codend.analysis.method import METHOD_NAMES, DataError, Method, Result, StockData, load_method
from codend.analysis.settings import Settings, plain_key
from codend.named_files import read_text
from codend.results import plain, write_results
from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.findings import Finding, InputError
from codend.yaml_file import Document, read_yaml

if TYPE_CHECKING:
    import pandas as pd

    from codend.analysis.management.settings import ManagementSettings

MANAGEMENT_KEYS = ("status", "previous_status", "projections", "advice")


def _settings(name: str, method: Method[Any], document: Document) -> tuple[Settings, ManagementSettings | None]:
    """The method's own settings, and any blocks that lead on to status and advice."""
    own = dict(document.data) if isinstance(document.data, dict) else document.data
    blocks = (
        {key: own.pop(key) for key in list(own) if plain_key(key) in MANAGEMENT_KEYS} if isinstance(own, dict) else {}
    )
    validated = document.validate(method.settings, own)
    if not blocks:
        return validated, None
    from codend.analysis.management.settings import ManagementSettings

    management = document.validate(ManagementSettings, blocks)
    if problems := management.problems([name]):
        raise InputError(*(document.finding(*problem) for problem in problems))
    return validated, management


def _fit(method: Method[Any], path: Path, settings: Settings) -> tuple[Result, pd.DataFrame | None, list[Finding]]:
    if method.fit_text:
        return method.fit_text(read_text(path, str(path)).text, settings), None, []
    from codend.warehouse.single_table import read_table

    assert method.fit_table is not None
    columns = [Column(column.name, Kind(column.kind), Need(column.need)) for column in method.file_columns]
    key = [column.name for column in method.file_columns if column.is_key]
    table, warnings = read_table(path, columns, key, takes_more=method.takes_more_columns)
    return method.fit_table(table, settings), table, warnings


def _managed(name: str, result: Result, table: pd.DataFrame | None, settings: ManagementSettings) -> dict[str, Result]:
    import pandas as pd

    from codend.analysis.management.steps import manage

    is_annual = table is not None and "year" in table and table["year"].is_unique
    annual = table.set_index("year").sort_index() if table is not None and is_annual else pd.DataFrame()
    catch = annual["catch"] if "catch" in annual else pd.Series(dtype=float)
    if name == "aim":
        result.summary["settings"]["index"] = "index"
    return manage(StockData(catch, {"index": annual["index"]} if "index" in annual else {}), settings, {name: result})


def fit_file(
    name: str, path: Path, settings: Path | Mapping[str, Any] | None, out: Path | None = None
) -> dict[str, Any]:
    if name not in METHOD_NAMES:
        raise InputError(Finding(f"There is no method {name}. The methods are: {', '.join(METHOD_NAMES)}."))
    method = load_method(name)
    document = (
        read_yaml(settings, str(settings)) if isinstance(settings, Path) else Document("settings", dict(settings or {}))
    )
    validated, management = _settings(name, method, document)
    try:
        result, table, findings = _fit(method, path, validated)
        later = _managed(name, result, table, management) if management else {}
    except DataError as error:
        raise InputError(Finding(str(error), f"{path}, line {error.line}" if error.line else str(path))) from None
    warnings = [*map(str, findings), *(warning for each in (result, *later.values()) for warning in each.warnings)]
    summary: dict[str, Any] = plain(
        result.summary | {key: each.summary for key, each in later.items()} | {"warnings": warnings}
    )
    if out:
        if out.exists() and (out.is_file() or any(out.iterdir())):
            raise InputError(Finding(f"{out} is in use. Name a new or empty folder for --out."))
        results = {name: result, **later}
        tables = {f"{key}_{table}": rows for key, each in results.items() for table, rows in each.frames().items()}
        write_results(out, summary, tables, result.files)
    return summary
