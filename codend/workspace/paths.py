"""Where things are in a workspace."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

from codend.analysis.schema.summary import Summary
from codend.warehouse.findings import Finding, InputError

STOCK_ID = re.compile(r"\w[\w .-]{0,99}")


@dataclass(frozen=True)
class Workspace:
    root: Path

    def __post_init__(self) -> None:
        if not any((self.root / folder).is_dir() for folder in ("data", "stocks", "build/results")):
            raise InputError(
                Finding(
                    f"{self.root.absolute()} is not a workspace: it has no data or stocks folder. "
                    "Name one with -C DIR, or create one with `codend init DIR`."
                )
            )

    @property
    def data(self) -> Path:
        return self.root / "data"

    @property
    def build(self) -> Path:
        return self.root / "build"

    @property
    def database(self) -> Path:
        return self.build / "warehouse.duckdb"

    @property
    def scratch(self) -> Path:
        """codend's own working files, which can be deleted at any time."""
        return self.build / ".codend"

    def results(self, stock: str) -> Path:
        return self.build / "results" / stock

    def reports(self, stock: str) -> list[Path]:
        """The full report, the summary and the folder of tables."""
        reports = self.build / "reports"
        documents = [
            folder / f"{stock}.{suffix}" for folder in (reports, reports / "summaries") for suffix in ("pdf", "html")
        ]
        return [*documents, reports / "tables" / stock]

    def archives(self, stock: str) -> list[Path]:
        return sorted(folder for folder in (self.root / "archive" / stock).glob("[!.]*") if folder.is_dir())

    def summary(self, stock: str) -> Summary:
        summary: Summary = json.loads((self.results(stock) / "summary.json").read_bytes())
        return summary

    def name_of(self, path: Path) -> str:
        """A path as messages show it."""
        return path.relative_to(self.root).as_posix()

    def stock_files(self) -> dict[str, Path]:
        """Each stock's file, by id."""
        files: dict[str, Path] = {}
        for path in sorted((self.root / "stocks").rglob("[!.]*")):
            if path.suffix.lower() not in {".yml", ".yaml"}:
                continue
            if not STOCK_ID.fullmatch(path.stem):
                problem = "a stock file's name is the stock's id. Use letters, digits, _ and - only."
                raise InputError(Finding(problem, self.name_of(path)))
            if twin := next((other for other in files.values() if other.stem.lower() == path.stem.lower()), None):
                raise InputError(Finding(f"{self.name_of(twin)} has the same id. Keep one.", self.name_of(path)))
            files[path.stem] = path
        return files

    def stocks_with_results(self) -> list[str]:
        return sorted(path.parent.name for path in self.build.glob("results/[!.]*/summary.json"))

    def inside(self, name: str, named_in: str) -> Path:
        """A file that a setting names. Neither the name nor a link may lead out of the workspace."""
        path = self.root / name.replace("\\", "/")
        if "\0" in name or not path.resolve().is_relative_to(self.root.resolve()):
            raise InputError(Finding(f"{name} lies outside the workspace. Copy it in.", named_in))
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            raise InputError(Finding(f"there is no file {name}. Paths start at the workspace's folder.", named_in))
        return path
