"""The line for each stock with which a command ends: its status, limits, warnings and report."""

import csv
import json
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from codend import terminal
from codend.reports import words
from codend.warehouse.findings import count
from codend.workspace.paths import Workspace

if TYPE_CHECKING:
    from codend.analysis.schema.summary import Summary

OVERFISHED = {True: "OVERFISHED", False: "not overfished", None: "biomass status unknown"}
OVERFISHING = {True: "OVERFISHING", False: "no overfishing", None: "overfishing unknown"}


def _status(summary: "Summary") -> str:
    overfished, overfishing = summary["status"]["overfished"], summary["status"]["overfishing"]
    is_unknown = overfished is None and overfishing is None
    found = "status unknown" if is_unknown else f"{OVERFISHED[overfished]}, {OVERFISHING[overfishing]}"
    return f"{found} (simulated)" if summary["simulated"] else found


def _limits(summary: "Summary") -> str:
    advice = summary.get("advice")
    limits = {"OFL": summary["status"]["ofl_mt"], "ABC": advice["abc_mt"] if advice else None}
    unit = "mt of landings" if "landings_only" in summary["status"] else "mt"
    known = [f"{name} {words.number(value)} {unit}" for name, value in limits.items() if value is not None]
    return ", ".join(known) or "no limits"


def _warnings_in(value: object) -> set[str]:
    if not isinstance(value, dict):
        return set()
    own = value.get("warnings")
    return set(own if isinstance(own, list) else ()).union(*map(_warnings_in, value.values()))


def _warning_count(summary: "Summary", folder: Path) -> int:
    """Those about its data, and those of its analyses."""
    with (folder / "data_warnings.csv").open(encoding="utf-8", newline="") as file:
        return len(list(csv.DictReader(file))) + len(_warnings_in(summary))


def _cells(workspace: Workspace, stock: str, report: Path | None) -> list[str]:
    folder = workspace.results(stock)
    summary: Summary = json.loads((folder / "summary.json").read_bytes())
    return [
        _status(summary),
        _limits(summary),
        count(_warning_count(summary, folder), "warning"),
        str(report or folder),
    ]


def show(workspace: Workspace, stocks: Sequence[str], failed: Collection[str], reports: Mapping[str, Path]) -> None:
    rows = [
        [stock, "failed; any outputs are from an earlier run"]
        if stock in failed
        else [stock, *_cells(workspace, stock, reports.get(stock))]
        for stock in stocks
    ]
    terminal.table(rows)
