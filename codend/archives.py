"""Keeps each year's results in archive/<stock>/<label>/, and sets them beside new ones."""

import json
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from codend.analysis.management import archive_comparison
from codend.analysis.schema.summary import Summary
from codend.assessment.results_folder import write_results
from codend.reports import words
from codend.reports.results import Results, ResultsError
from codend.warehouse.findings import Finding, InputError, count
from codend.workspace.paths import Workspace
from codend.workspace.safe_writes import empty_folder, move_into_place
from codend.workspace.stamps import content_digest

LABEL = re.compile(r"\w[\w .-]{0,58}\w|\w")


def _open(workspace: Workspace, folder: Path) -> Results:
    try:
        return Results(folder)
    except ResultsError as error:
        raise InputError(Finding(str(error).replace(str(folder), workspace.name_of(folder)))) from None


def archives(workspace: Workspace, stock: str) -> dict[str, Results]:
    """The latest first: by last year of data, and then by label."""
    found = {folder.name: _open(workspace, folder) for folder in workspace.archives(stock)}
    return dict(sorted(found.items(), key=lambda pair: (pair[1].last_year or 0, pair[0]), reverse=True))


def keep(workspace: Workspace, stock: str, label: str | None, *, replace: bool) -> Path:
    results = workspace.results(stock)
    label = label or str(_open(workspace, results).last_year or "undated")
    if not LABEL.fullmatch(label):
        raise InputError(Finding(f"The label {label!r} names a folder. Use letters, digits, _ and - only."))
    target = workspace.own_folder("archive", stock) / label
    if target.exists() and content_digest([target]) == content_digest([results]):
        return target
    if target.exists() and not replace:
        problem = "other results are archived here. Choose another --label, or add --replace."
        raise InputError(Finding(problem, workspace.name_of(target)))
    with empty_folder(target.with_name(".new")) as folder:
        move_into_place(Path(shutil.copytree(results, folder / "results")), target)
    return target


def add_comparison(workspace: Workspace, stock: str, folder: Path) -> None:
    """Writes the comparison into a new results folder, so that the report needs nothing else."""
    try:
        found = archive_comparison.against_archives(Results(folder), archives(workspace, stock))
    except ResultsError as error:
        raise InputError(Finding(str(error))) from None
    if found:
        tables = {f"archive_{name}": table for name, table in found.frames().items()}
        summary: Summary = json.loads((folder / "summary.json").read_bytes())
        summary |= {"archive": found.summary, "tables": summary["tables"] | dict.fromkeys(tables, "archive")}
        write_results(folder, summary, tables, {})


def differences(workspace: Workspace, stock: str, label: str | None) -> Iterator[str]:
    """The lines that `codend diff` prints."""
    now, kept = _open(workspace, workspace.results(stock)), archives(workspace, stock)
    if label and label not in kept:
        raise InputError(Finding(f"{stock} has no archive {label}. It has: {', '.join(kept) or 'none'}."))
    if not kept:
        yield f"{stock}: nothing is archived yet. Use `codend archive`."
        return
    found = archive_comparison.against_archives(now, {label: kept[label]} if label else kept)
    if found is None:
        yield f"{stock}: the same as the archive {label or next(iter(kept))}."
        return
    summary, answers = found.summary, {True: "yes", False: "no", None: "unknown"}
    yield f"{stock}, against the archive {summary['label']}"
    yield f"  New years: {', '.join(map(str, summary['new_years'])) or 'none'}"
    for name, (old, new) in (
        ("Overfished", summary["findings"]["overfished"]),
        ("Overfishing", summary["findings"]["overfishing"]),
    ):
        yield f"  {name}: {answers[old]} -> {answers[new]}"
    for name, heading in (
        ("reference_points", "Status and reference points"),
        ("revisions", count(summary["revisions"], "revised input value")),
    ):
        yield f"  {heading}"
        for row in found.tables[name].to_dict("records"):
            change = "" if words.is_missing(row["change"]) else f" ({row['change']:+.1%})"
            place = f"{row['label']}, {row['year']}" if "year" in row else row["label"]
            yield f"    {place}: {words.number(row['previous'], 4)} -> {words.number(row['current'], 4)}{change}"
    yield f"  {count(summary['changed_settings'], 'changed setting')}"
    yield from (f"    {key}: {old} -> {new}" for key, old, new in found.tables["settings"].fillna("not set").to_numpy())
