"""Where things are in a workspace."""

import json
import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from codend.analysis.schema.summary import Summary
from codend.warehouse.findings import Finding, InputError

STOCK_ID = re.compile(r"\w[\w .-]{0,99}")
DEFAULT_FORMATS = ("pdf", "html")
FORMATS = (*DEFAULT_FORMATS, "docx")
TABLES = "tables"


def stock_id(name: str) -> str:
    """macOS writes an accent in a file's name as a character of its own."""
    return unicodedata.normalize("NFC", name)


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

    def reports(self, stock: str, form: str) -> dict[str, Path]:
        """The full report and the summary in one format, or else the folder of tables, by their names as written."""
        reports = self.build / "reports"
        if form == TABLES:
            return {TABLES: reports / TABLES / stock}
        return {f"full.{form}": reports / f"{stock}.{form}", f"summary.{form}": reports / f"summaries/{stock}.{form}"}

    def outputs_by_stock(self) -> dict[str, list[Path]]:
        """The results and reports that exist. A Word file of another name is someone's copy, and names no stock."""
        reported = {path.stem for form in DEFAULT_FORMATS for path in self.build.glob(f"reports/[!.~]*.{form}")}
        found = {}
        for stock in sorted(map(stock_id, {*self.stocks_with_results(), *reported})):
            reports = [path for form in (*FORMATS, TABLES) for path in self.reports(stock, form).values()]
            found[stock] = [path for path in (self.results(stock), *reports) if path.exists()]
        return found

    def own_folder(self, parent: str, stock: str) -> Path:
        """A stock's folder under text/ or archive/, however its accents are written."""
        named = (path for path in sorted(self.root.glob(f"{parent}/*")) if stock_id(path.name) == stock)
        return next(named, self.root / parent / stock)

    def archives(self, stock: str) -> list[Path]:
        return sorted(folder for folder in self.own_folder("archive", stock).glob("[!.]*") if folder.is_dir())

    def summary(self, stock: str) -> Summary:
        summary: Summary = json.loads((self.results(stock) / "summary.json").read_bytes())
        return summary

    def name_of(self, path: Path) -> str:
        """A path as messages show it."""
        return path.relative_to(self.root).as_posix()

    def _stock_paths(self) -> list[Path]:
        paths = sorted((self.root / "stocks").rglob("[!.]*"))
        return [path for path in paths if path.suffix.lower() in {".yml", ".yaml"}]

    def stock_files(self) -> dict[str, Path]:
        """Each stock's file, by id."""
        files: dict[str, Path] = {}
        for path in self._stock_paths():
            stock = stock_id(path.stem)
            if STOCK_ID.fullmatch(stock) and stock.lower() not in map(str.lower, files):
                files[stock] = path
        return files

    def misnamed_stock_files(self) -> dict[str, Finding]:
        """What is wrong with each file that `stock_files` leaves out, by the id of the stock that it stops."""
        files, faults = self.stock_files(), {}
        for path in [path for path in self._stock_paths() if path not in files.values()]:
            stock, name = stock_id(path.stem), self.name_of(path)
            if twin := next((other for other in files if other.lower() == stock.lower()), None):
                faults[twin] = Finding(f"{self.name_of(files[twin])} has the same id. Keep one.", name)
            else:
                problem = "a stock file's name is the stock's id. Use letters, digits, _ and - only, or move it out."
                faults[stock] = Finding(problem, name)
        return faults

    def stocks_with_results(self) -> list[str]:
        return sorted(stock_id(path.parent.name) for path in self.build.glob("results/[!.]*/summary.json"))

    def inside(self, name: str, named_in: str) -> Path:
        """A file that a setting names. Neither the name nor a link may lead out of the workspace."""
        path = self.root / name.replace("\\", "/")
        if "\0" in name or not path.resolve().is_relative_to(self.root.resolve()):
            raise InputError(Finding(f"{name} lies outside the workspace. Copy it in.", named_in))
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            raise InputError(Finding(f"there is no file {name}. Paths start at the workspace's folder.", named_in))
        return path
