"""The three stages of a run: warehouse, assessment and report."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property

from filelock import FileLock, Timeout

from codend import terminal
from codend.freshness import Stamp, code_digest, content_digest, digest
from codend.named_files import NamedFile, read_named
from codend.replace import empty_folder, move_into_place
from codend.results import write_results
from codend.stock_file import Stock, check_between, read_stock
from codend.stock_rows import stock_rows
from codend.warehouse.files import DataFile, data_files
from codend.warehouse.findings import Finding, InputError, RunError, count, did_you_mean
from codend.workspace import Workspace


def _chosen(wanted: Sequence[str], known: Sequence[str]) -> list[str]:
    if not known:
        raise InputError(Finding("There is no stock file. Add stocks/<stock>.yml, with at least a name."))
    if unknown := [stock for stock in wanted if stock not in known]:
        listed = f" The stocks are: {', '.join(known)}."
        raise InputError(*(Finding(f"There is no stock {s}.{did_you_mean(s, known) or listed}") for s in unknown))
    return list(dict.fromkeys(wanted or known))


class Pipeline:
    """One command's work on a workspace. Inputs are read once, when first needed."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    @cached_property
    def stocks(self) -> dict[str, Stock]:
        stocks, findings = {}, []
        for stock, path in self.workspace.stock_files().items():
            try:
                stocks[stock] = read_stock(path, self.workspace.name_of(path))
            except InputError as error:
                findings += error.findings
        if findings:
            raise InputError(*findings)
        check_between(stocks)
        return stocks

    @cached_property
    def files(self) -> list[DataFile]:
        named = {(self.workspace.root / name).resolve() for stock in self.stocks.values() for name in stock.files}
        return [file for file in data_files(self.workspace.data) if file.path.resolve() not in named]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps a second command on this workspace waiting until this one ends."""
        self.workspace.scratch.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.workspace.scratch / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            terminal.say("waiting", "for another codend command on this workspace", "yellow")
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def warehouse(self) -> None:
        with self.locked():
            self._build_warehouse()

    def assess(self, wanted: Sequence[str]) -> None:
        stocks = _chosen(wanted, list(self.stocks))
        with self.locked():
            self._update_warehouse()
            _raise_together(self._assess(stocks))

    def report(self, wanted: Sequence[str]) -> None:
        """Needs the results folders alone, but says when the inputs have moved on."""
        stocks = _chosen(wanted, list(self.workspace.stock_files()) or self.workspace.stocks_with_results())
        with self.locked():
            self._warn_of_stale_results(stocks)
            _raise_together(self._render(stocks))

    def run(self, wanted: Sequence[str]) -> list[str]:
        """All three stages, skipping what is up to date. A stock that fails does not stop the others."""
        stocks = _chosen(wanted, list(self.stocks))
        with self.locked():
            self._update_warehouse()
            failures = self._assess([stock for stock in stocks if not self._has_fresh_results(stock)])
            assessed = [stock for stock in stocks if stock not in failures]
            stale = [stock for stock in assessed if not self._report_stamp(stock).is_fresh()]
            for stock in assessed:
                if stock not in stale:
                    terminal.say("current", str(self.workspace.reports(stock)[0]))
            _raise_together(failures | self._render(stale))
        return stocks

    def dbt(self, arguments: list[str]) -> int:
        from codend.warehouse.dbt import Dbt

        with self.locked():
            if not self.workspace.database.exists():
                self._build_warehouse()
            if {"run", "build", "run-operation", "retry", "clone"} & set(arguments):
                self._warehouse_stamp.clear()  # the marts may no longer be what the inputs give
            return Dbt(self.workspace.database, self.workspace.build / "dbt").interactive(arguments)

    @cached_property
    def _warehouse_stamp(self) -> Stamp:
        inputs = digest(
            [(file.name, file.sha256) for file in self.files],
            stock_rows(self.stocks.values()),
            code_digest("codend.warehouse", "codend.dbt_project"),
        )
        return Stamp(self.workspace.scratch / "stamps/warehouse", inputs, [self.workspace.database], by_content=False)

    def _named_files(self, stock: str) -> dict[str, NamedFile]:
        named = self.stocks[stock]
        return {name: read_named(self.workspace, name, named.source_file) for name in named.files}

    def _has_fresh_results(self, stock: str) -> bool:
        try:
            return self._results_stamp(stock).is_fresh()
        except InputError:
            return False

    def _results_stamp(self, stock: str) -> Stamp:
        code = code_digest("codend", "codend.analysis")
        files = [file.sha256 for file in self._named_files(stock).values()]
        inputs = digest(self._warehouse_stamp.inputs, self.stocks[stock].as_json(), files, code)
        return Stamp(self.workspace.scratch / "stamps/results" / stock, inputs, [self.workspace.results(stock)])

    def _report_stamp(self, stock: str) -> Stamp:
        inputs = digest(content_digest([self.workspace.results(stock)]), code_digest("codend.reports"))
        return Stamp(self.workspace.scratch / "stamps/reports" / stock, inputs, self.workspace.reports(stock))

    def _update_warehouse(self) -> None:
        if not self._warehouse_stamp.is_fresh():
            self._build_warehouse()

    def _build_warehouse(self) -> None:
        from codend.warehouse import build
        from codend.warehouse.marts import ensure_replaceable

        stamp, database = self._warehouse_stamp, self.workspace.database
        ensure_replaceable(database)
        with empty_folder(self.workspace.scratch / "warehouse") as folder:
            new = folder / database.name
            with terminal.step("Loading data", "loaded", count(len(self.files), "file")):
                warnings = build.load(new, self.files, stock_rows(self.stocks.values()))
            with terminal.step("Running dbt", "built", f"and tested {database}"):
                warnings = build.transform(new, self.workspace.scratch / "dbt", warnings)
            ensure_replaceable(database)
            stamp.clear()
            database.with_name(f"{database.name}.wal").unlink(missing_ok=True)
            move_into_place(new, database)
        stamp.record()
        terminal.warn(warnings)

    def _assess(self, stocks: Sequence[str]) -> dict[str, Exception]:
        failures: dict[str, Exception] = {}
        for stock in stocks:
            try:
                self._assess_one(stock)
            except InputError as error:
                failures[stock] = error
        return failures

    def _assess_one(self, stock: str) -> None:
        from codend.assessment import assess
        from codend.warehouse.marts import Warehouse

        with (
            terminal.step(f"Assessing {stock}", "assessed", stock),
            Warehouse(self.workspace.database) as warehouse,
            empty_folder(self.workspace.scratch / "results") as folder,
        ):
            assessment = assess(self.stocks[stock], warehouse, self._named_files(stock))
            write_results(folder / stock, assessment.summary, assessment.tables, assessment.files)
            move_into_place(folder / stock, self.workspace.results(stock))
        self._results_stamp(stock).record()
        terminal.warn(assessment.warnings)

    def _warn_of_stale_results(self, stocks: Sequence[str]) -> None:
        for stock in set(stocks) & set(self.workspace.stocks_with_results()) & set(self.workspace.stock_files()):
            if not self._has_fresh_results(stock):
                terminal.warn([Finding(f"The results of {stock} do not match the present inputs. Use `codend run`.")])

    def _render(self, stocks: Sequence[str]) -> dict[str, Exception]:
        with ThreadPoolExecutor(os.cpu_count()) as pool, terminal.busy("Writing reports"):
            outcomes = dict(zip(stocks, pool.map(self._render_one, stocks), strict=True))
        return {stock: error for stock, error in outcomes.items() if error}

    def _render_one(self, stock: str) -> Exception | None:
        """Each report has a process of its own: layout is bound by one core."""
        results, targets = self.workspace.results(stock), self.workspace.reports(stock)
        if not results.is_dir():
            return InputError(Finding(f"There are no results for {stock}. Run `codend assess {stock}` first."))
        with empty_folder(self.workspace.scratch / "reports" / stock) as folder:
            new = [folder / target.name for target in targets]
            command = [sys.executable, "-P", "-m", "codend.reports", str(results), *map(str, new)]
            finished = subprocess.run(command, capture_output=True, text=True, check=False)
            if finished.returncode == 2:
                return InputError(Finding(finished.stderr.strip()))
            if finished.returncode:
                return RunError(f"The report of {stock} was not written. {finished.stderr.strip()}")
            for file, target in zip(new, targets, strict=True):
                move_into_place(file, target)
        self._report_stamp(stock).record()
        terminal.say("wrote", str(targets[0]))
        return None


def _raise_together(failures: dict[str, Exception]) -> None:
    """Raises the stocks' failures as one error, which blames the input only if all of them do."""
    errors = list(failures.values())
    if any(not isinstance(error, InputError) for error in errors):
        raise RunError("\n".join(dict.fromkeys(map(str, errors))))
    if errors:
        raise InputError(*(f for error in errors if isinstance(error, InputError) for f in error.findings))
