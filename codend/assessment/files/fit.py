"""One method on its own files, with no workspace."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from codend.analysis.errors import DataError
from codend.analysis.method import Method, load_method, method_names
from codend.analysis.result import Result, by_name
from codend.analysis.schema.common import MethodSummary
from codend.analysis.schema.summary import FileFit
from codend.analysis.settings import Settings, plain_key
from codend.assessment.results_folder import plain, write_results
from codend.warehouse.findings import Finding, InputError
from codend.workspace.text_files import read_text
from codend.workspace.yaml_file import Document, read_yaml

if TYPE_CHECKING:
    from codend.analysis.management.manage import Managed
    from codend.analysis.management.settings import ManagementSettings
    from codend.assessment.files.table import FileTable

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
    if not (method.annual_file or method.gives_status):
        raise InputError(*(document.finding((key,), f"{name} gives no basis for it. Remove it.") for key in blocks))
    from codend.analysis.management.settings import ManagementSettings

    management = document.validate(ManagementSettings, blocks)
    if problems := management.problems([name]):
        raise InputError(*(document.finding(*problem) for problem in problems))
    return validated, management


def _fit(
    method: Method[Any], paths: Sequence[Path], settings: Settings, management: ManagementSettings | None
) -> tuple[Result[MethodSummary], FileTable | None]:
    path = paths[0]
    if len(paths) > 1 and not (method.annual_file or method.fit_lowestoft):
        raise DataError(f"this method takes one file, and is given {len(paths)}.")
    if (named := getattr(settings, "file", None)) and PureWindowsPath(named).name != path.name:
        raise DataError(f"the settings name another file, {named}. Fit that one, or remove the setting file.")
    if method.fit_text:
        return method.fit_text(read_text(path, str(path)).text, settings), None
    from codend.assessment.files.table import read_for

    table = read_for(method, paths, settings, management)
    return table.fit(), table


def _managed(
    name: str, result: Result[MethodSummary], table: FileTable | None, settings: ManagementSettings
) -> Managed:
    from codend.analysis.management.manage import manage
    from codend.analysis.series.stock_data import StockData

    return manage(table.stock() if table else StockData(), settings, {name: result})


def fit_file(
    name: str, files: Path | Sequence[Path], settings: Path | Mapping[str, Any] | None, out: Path | None = None
) -> FileFit:
    paths = [files] if isinstance(files, Path) else list(dict.fromkeys(files))
    if not paths:
        raise InputError(Finding("Name a file to fit."))
    if name not in method_names():
        raise InputError(Finding(f"There is no method {name}. The methods are: {', '.join(method_names())}."))
    method = load_method(name)
    document = (
        read_yaml(settings, str(settings)) if isinstance(settings, Path) else Document("settings", dict(settings or {}))
    )
    validated, management = _settings(name, method, document)
    try:
        result, table = _fit(method, paths, validated, management)
        later = by_name(_managed(name, result, table, management)) if management else {}
    except DataError as error:
        given = ", ".join(map(str, paths))
        raise InputError(Finding(str(error), f"{given}, line {error.line}" if error.line else given)) from None
    warnings = [
        *(table.warnings if table else ()),
        *(text for each in (result, *later.values()) for text in each.warnings),
    ]
    columns = (table.roles if table else {}) | result.summary.get("columns", {})
    own = result.summary | {"warnings": warnings, "columns": columns}
    summary: FileFit = plain({**own, **{key: each.summary for key, each in later.items()}})
    if out:
        if out.exists() and (out.is_file() or any(out.iterdir())):
            raise InputError(Finding(f"{out} is in use. Name a new or empty folder for --out."))
        results = {name: result, **later}
        tables = {f"{key}_{table}": rows for key, each in results.items() for table, rows in each.frames().items()}
        write_results(out, summary, tables, result.files)
    return summary
