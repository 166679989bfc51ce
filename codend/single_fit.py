"""One method on one file, with no workspace."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from codend.analysis.method import METHOD_NAMES, DataError, load_method
from codend.results import plain
from codend.warehouse.columns import Column, Kind, Need
from codend.warehouse.findings import Finding, InputError
from codend.yaml_file import Document, read_yaml


def fit_file(name: str, path: Path, settings: Path | Mapping[str, Any] | None) -> dict[str, Any]:
    from codend.warehouse.single_table import read_table

    if name not in METHOD_NAMES:
        raise InputError(Finding(f"There is no method {name}. The methods are: {', '.join(METHOD_NAMES)}."))
    method = load_method(name)
    if isinstance(settings, Path):
        document = read_yaml(settings, str(settings))
    else:
        document = Document("settings", dict(settings or {}))
    validated = document.validate(method.settings, document.data)
    columns = [Column(column.name, Kind(column.kind), Need(column.need)) for column in method.file_columns]
    table, warnings = read_table(path, columns, key=[column.name for column in method.file_columns if column.is_key])
    try:
        result = method.fit_table(table, validated)
    except DataError as error:
        raise InputError(Finding(str(error), str(path))) from None
    summary: dict[str, Any] = plain(result.summary)
    return summary | {"warnings": [*map(str, warnings), *result.warnings]}
