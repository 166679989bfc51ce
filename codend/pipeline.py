"""The three stages of a run: warehouse, assessment and report."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from codend import terminal
from codend.running import outcomes
from codend.running.workers import Workers
from codend.warehouse.engines.dbt import Dbt
from codend.warehouse.findings import Finding, InputError, RunError, did_you_mean
from codend.workspace import changes
from codend.workspace.locks import without_queries, writing
from codend.workspace.paths import DEFAULT_FORMATS, Workspace, stock_id
from codend.workspace.safe_writes import move_into_place, recover

if TYPE_CHECKING:
    from codend.inputs import Inputs
    from codend.running.stock_runs import Reports, StockRuns


def _chosen(wanted: Sequence[str], known: Sequence[str]) -> list[str]:
    wanted = [stock_id(stock) for stock in wanted]
    if not known:
        raise InputError(Finding("There is no stock file. Add stocks/<stock>.yml, with at least a name."))
    if unknown := [stock for stock in wanted if stock not in known]:
        listed = f" The stocks are: {', '.join(known)}."
        raise InputError(*(Finding(f"There is no stock {s}.{did_you_mean(s, known) or listed}") for s in unknown))
    return list(dict.fromkeys(wanted or known))


class Pipeline:
    """One command's work on a workspace."""

    def __init__(self, workspace: Workspace, workers: Workers | None = None, formats: Sequence[str] = ()) -> None:
        """Without `workers` that outlast it, a command has its own."""
        self.workspace, self._lasting_workers = workspace, workers
        self.formats = tuple(dict.fromkeys(formats or DEFAULT_FORMATS))

    @cached_property
    def inputs(self) -> "Inputs":
        """Their imports take a second, in which the workers can start."""
        from codend.inputs import Inputs

        return Inputs(self.workspace)

    @contextmanager
    def _workers(self, *, for_reports_of: Sequence[str] | None) -> Iterator[Workers]:
        with ExitStack() as stack:
            workers = self._lasting_workers or stack.enter_context(Workers())
            if for_reports_of is not None:
                workers.prepare_for_reports(len(for_reports_of or self.workspace.stock_files()))
            yield workers

    @contextmanager
    def locked(self) -> Iterator[None]:
        with writing(self.workspace):
            for folder in (self.workspace.build / "results", *self.workspace.root.glob("archive/*/")):
                recover(folder)
            yield

    @contextmanager
    def _dbt(self, scratch: Path) -> Iterator[Dbt]:
        """dbt on the workspace's own warehouse, which it opens for writing."""
        from codend.warehouse.database import plainly_named

        with without_queries(self.workspace), plainly_named(self.workspace.database) as database:
            yield Dbt(database, scratch, memory_gb=self.inputs.settings.memory_gb)

    def warehouse(self) -> None:
        with self.locked():
            self._refuse_faulty_stocks()
            self._build_warehouse(clean=True)

    def assess(self, wanted: Sequence[str]) -> None:
        """Redoes the results of each stock that a change has reached."""
        with self._workers(for_reports_of=None) as workers, self.locked():
            self._run_stocks(_chosen(wanted, self.inputs.stock_set.ids), workers, "none")

    def report(self, wanted: Sequence[str]) -> None:
        """Needs the results folders alone, but says when the inputs have moved on."""
        stocks = _chosen(wanted, list(self.workspace.stock_files()) or self.workspace.stocks_with_results())
        with self._workers(for_reports_of=stocks) as workers, self.locked():
            from codend.running.stock_runs import StockRuns

            self._warn_of_stale_results(stocks)
            runs = StockRuns(self.inputs, workers, self.formats)
            runs.run(stocks, (), "all")
            self._conclude(stocks, runs, {})

    def run(self, wanted: Sequence[str]) -> list[str]:
        """All three stages, skipping what is up to date. A stock that fails does not stop the others."""
        seen, snapshot = self.workspace.scratch / "seen", changes.snapshot(self.workspace)
        seems_changed = not seen.exists() or seen.read_bytes() != snapshot.encode()
        with self._workers(for_reports_of=wanted if seems_changed else None) as workers, self.locked():
            stocks = _chosen(wanted, self.inputs.stock_set.ids)
            self._run_stocks(stocks, workers, "stale")
            seen.write_text(snapshot)
        return stocks

    def _run_stocks(self, stocks: Sequence[str], workers: Workers, reports: "Reports") -> None:
        from codend.running.stock_runs import StockRuns

        set_aside = self._update_warehouse(stocks)
        sound = [stock for stock in stocks if stock not in set_aside]
        stale = [stock for stock in sound if not self.inputs.has_fresh_results(stock)]
        runs = StockRuns(self.inputs, workers, self.formats)
        runs.run(sound, stale, reports)
        self._warn_of_unscreened_results()
        self._warn_of_orphans()
        self._conclude(stocks, runs, set_aside)

    def _conclude(self, stocks: Sequence[str], runs: "StockRuns", set_aside: dict[str, Exception]) -> None:
        failures = set_aside | runs.failures
        outcomes.show(self.workspace, stocks, failures, runs.reports)
        _raise_together([*(failures[stock] for stock in stocks if stock in failures), *runs.lacks.values()])

    def archive(self, wanted: Sequence[str], label: str | None, *, replace: bool) -> None:
        """Keeps the results as they were last made, which are those that were reported."""
        from codend.archives import keep

        with self.locked():
            stocks = self._with_results(wanted)
            self._warn_of_stale_results(stocks)
            for stock in stocks:
                terminal.say("archived", str(keep(self.workspace, stock, label, replace=replace)))

    def diff(self, wanted: Sequence[str], label: str | None) -> list[str]:
        from codend.archives import differences

        with self.locked():
            stocks = self._with_results(wanted)
            self._warn_of_stale_results(stocks)
            return [line for stock in stocks for line in differences(self.workspace, stock, label)]

    def _with_results(self, wanted: Sequence[str]) -> list[str]:
        known, wanted = self.workspace.stocks_with_results(), [stock_id(stock) for stock in wanted]
        lacking = [stock for stock in wanted if stock in self.workspace.stock_files() and stock not in known]
        if lacking or not known:
            whose = f" for {lacking[0]}" if lacking else ""
            raise InputError(Finding(f"There are no results{whose} yet. Use `codend run`."))
        return _chosen(wanted, known)

    def docs(self) -> Path:
        """dbt's browsable lineage, as one HTML file."""
        target = self.workspace.build / "docs/index.html"
        with self.locked():
            self._refuse_faulty_stocks()
            self._update_warehouse(list(self.inputs.stocks))
            with (
                terminal.step("Documenting the models", "wrote", str(target)),
                self._dbt(self.workspace.scratch / "dbt") as dbt,
            ):
                move_into_place(dbt.documentation(), target)
        return target

    def dbt(self, arguments: list[str]) -> int:
        with self.locked():
            if not self.workspace.database.exists():
                self._refuse_faulty_stocks()
                self._build_warehouse()
            if {"run", "build", "run-operation", "retry", "clone"} & set(arguments):
                self.inputs.warehouse_stamp.clear()  # the marts may no longer be what the inputs give
            with self._dbt(self.workspace.build / "dbt") as dbt:
                return dbt.interactive(arguments)

    def _refuse_faulty_stocks(self) -> None:
        if findings := self.inputs.stock_set.findings():
            raise InputError(*findings)

    def _update_warehouse(self, wanted: Sequence[str]) -> dict[str, Exception]:
        """Gives the faults of the wanted stocks that had to be set aside."""
        stocks = self.inputs.stock_set
        if wanted and set(wanted) <= set(stocks.failures):
            self._refuse_faulty_stocks()
        while not self.inputs.warehouse_stamp.is_fresh():
            try:
                self._build_warehouse()
            except InputError as error:
                if not stocks.set_aside_blamed(error, wanted):
                    raise InputError(*stocks.findings(), *error.findings) from None
        terminal.warn(
            each for stock, error in stocks.failures.items() if stock not in wanted for each in error.findings
        )
        return {stock: error for stock, error in stocks.failures.items() if stock in wanted}

    def _build_warehouse(self, *, clean: bool = False) -> None:
        from codend.warehouse_step import build_warehouse

        terminal.warn(build_warehouse(self.inputs, clean=clean))

    def _warn_of_unscreened_results(self) -> None:
        withheld = self.inputs.shares.withheld
        for stock in sorted(withheld.keys() & self.workspace.stocks_with_results()):
            if withheld[stock].figures and not self.inputs.screen_stamp(stock).is_fresh():
                problem = f"The results and reports of {stock} may show figures that must be withheld."
                terminal.warn([Finding(f"{problem} Use `codend run {stock}` before you share them.")])

    def _warn_of_orphans(self) -> None:
        """They are left, since they may be all that remains of a stock whose file was deleted by mistake."""
        for stock, outputs in self.workspace.outputs_by_stock().items():
            if stock not in self.inputs.stock_set.ids:
                names = ", ".join(map(self.workspace.name_of, outputs))
                problem = f"{stock} has no stock file, so its outputs are out of date. Delete them: {names}."
                terminal.warn([Finding(problem)])

    def _warn_of_stale_results(self, stocks: Sequence[str]) -> None:
        for stock in set(stocks) & set(self.workspace.stocks_with_results()) & set(self.workspace.stock_files()):
            if not self.inputs.has_fresh_results(stock):
                terminal.warn([Finding(f"The results of {stock} do not match the present inputs. Use `codend run`.")])


def _raise_together(errors: Sequence[Exception]) -> None:
    """Raises the stocks' failures as one error, which blames the input only if all of them do."""
    if any(not isinstance(error, InputError) for error in errors):
        raise RunError("\n".join(dict.fromkeys(map(str, errors))))
    if errors:
        raise InputError(*(f for error in errors if isinstance(error, InputError) for f in error.findings))
