"""The three stages of a run: warehouse, assessment and report."""

import os
import traceback
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from codend import terminal
from codend.analysis.fishery.confidentiality import Withheld
from codend.assessment.results_folder import write_results
from codend.inputs import Inputs
from codend.rendering import gather_extras, render
from codend.warehouse.engines.dbt import Dbt
from codend.warehouse.findings import Finding, InputError, RunError, did_you_mean
from codend.workspace.paths import Workspace
from codend.workspace.safe_writes import empty_folder, move_into_place

MOST_RENDERERS = 6  # each takes some hundred MB


def _chosen(wanted: Sequence[str], known: Sequence[str]) -> list[str]:
    if not known:
        raise InputError(Finding("There is no stock file. Add stocks/<stock>.yml, with at least a name."))
    if unknown := [stock for stock in wanted if stock not in known]:
        listed = f" The stocks are: {', '.join(known)}."
        raise InputError(*(Finding(f"There is no stock {s}.{did_you_mean(s, known) or listed}") for s in unknown))
    return list(dict.fromkeys(wanted or known))


class Pipeline:
    """One command's work on a workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.inputs = workspace, Inputs(workspace)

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
            self._refuse_faulty_stocks()
            self._build_warehouse(clean=True)

    def assess(self, wanted: Sequence[str]) -> None:
        stocks = _chosen(wanted, list(self.inputs.stocks))
        with self.locked():
            failures = self._update_warehouse(stocks)
            _raise_together(failures | self._assess([stock for stock in stocks if stock not in failures]))

    def report(self, wanted: Sequence[str]) -> None:
        """Needs the results folders alone, but says when the inputs have moved on."""
        stocks = _chosen(wanted, list(self.workspace.stock_files()) or self.workspace.stocks_with_results())
        with self.locked():
            self._warn_of_stale_results(stocks)
            _raise_together(self._render(stocks, unless_fresh=False))

    def run(self, wanted: Sequence[str]) -> list[str]:
        """All three stages, skipping what is up to date. A stock that fails does not stop the others."""
        stocks = _chosen(wanted, list(self.inputs.stocks))
        with self.locked():
            failures = self._update_warehouse(stocks)
            failures |= self._assess([s for s in stocks if s not in failures and not self.inputs.has_fresh_results(s)])
            assessed = [stock for stock in stocks if stock not in failures]
            _raise_together(failures | self._render(assessed, unless_fresh=True))
        return stocks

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
        known = self.workspace.stocks_with_results()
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
            with terminal.step("Documenting the models", "wrote", str(target)):
                move_into_place(Dbt(self.workspace.database, self.workspace.scratch / "dbt").documentation(), target)
        return target

    def dbt(self, arguments: list[str]) -> int:
        with self.locked():
            if not self.workspace.database.exists():
                self._refuse_faulty_stocks()
                self._build_warehouse()
            if {"run", "build", "run-operation", "retry", "clone"} & set(arguments):
                self.inputs.warehouse_stamp.clear()  # the marts may no longer be what the inputs give
            return Dbt(
                self.workspace.database, self.workspace.build / "dbt", memory_gb=self.inputs.settings.memory_gb
            ).interactive(arguments)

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

    def _assess(self, stocks: Sequence[str]) -> dict[str, Exception]:
        failures: dict[str, Exception] = {}
        withheld = self._decide_withheld() if stocks else {}
        for stock in stocks:
            try:
                self._assess_one(stock, withheld[stock])
            except InputError as error:
                failures[stock] = error
            except OSError as error:
                failures[stock] = RunError(f"The results of {stock} were not written: {error}")
            except Exception as error:  # a fault of ours in one stock must not cost the others their run
                log = self.workspace.scratch / f"{stock}.log"
                log.write_text(traceback.format_exc(), "utf-8")
                failures[stock] = RunError(f"Assessing {stock} failed: {error!r}. The details are in {log}.")
        self._warn_of_unscreened_results(withheld)
        return failures

    def _decide_withheld(self) -> dict[str, Withheld]:
        """For all of the workspace's stocks, whichever of them the command names."""
        from codend.assessment.fishery_results import decide_withheld
        from codend.warehouse.marts import Warehouse

        with Warehouse(self.workspace.database) as warehouse:
            return decide_withheld(self.inputs.claims, warehouse)

    def _warn_of_unscreened_results(self, withheld: Mapping[str, Withheld]) -> None:
        for stock in sorted(withheld.keys() & self.workspace.stocks_with_results()):
            if withheld[stock].figures and not self.inputs.screen_stamp(stock, withheld[stock]).is_fresh():
                problem = f"The results and reports of {stock} may show figures that must be withheld."
                terminal.warn([Finding(f"{problem} Use `codend run {stock}` before you share them.")])

    def _assess_one(self, stock: str, withheld: Withheld) -> None:
        from codend.archives import add_comparison
        from codend.assessment.assess import assess
        from codend.warehouse.marts import Warehouse

        with (
            terminal.step(f"Assessing {stock}", "assessed", stock),
            Warehouse(self.workspace.database) as warehouse,
            empty_folder(self.workspace.scratch / "results") as folder,
        ):
            assessment = assess(self.inputs.stocks[stock], warehouse, self.inputs.named_files(stock), withheld)
            write_results(folder / stock, assessment.summary, assessment.tables, assessment.files)
            add_comparison(self.workspace, stock, folder / stock)
            move_into_place(folder / stock, self.workspace.results(stock))
        self.inputs.results_stamp(stock).record()
        self.inputs.screen_stamp(stock, withheld).record()
        terminal.warn(assessment.warnings)

    def _warn_of_stale_results(self, stocks: Sequence[str]) -> None:
        for stock in set(stocks) & set(self.workspace.stocks_with_results()) & set(self.workspace.stock_files()):
            if not self.inputs.has_fresh_results(stock):
                terminal.warn([Finding(f"The results of {stock} do not match the present inputs. Use `codend run`.")])

    def _report(self, stock: str, *, unless_fresh: bool) -> None:
        extras = gather_extras(self.workspace, stock, self.inputs.settings.agency)
        stamp, path = self.inputs.report_stamp(stock, extras), str(self.workspace.reports(stock)[0])
        if unless_fresh and stamp.is_fresh():
            terminal.say("current", path)
            return
        render(self.workspace, stock, extras)
        stamp.record()
        terminal.say("wrote", path)

    def _render(self, stocks: Sequence[str], *, unless_fresh: bool) -> dict[str, Exception]:
        """The largest first, so that no core is left with it at the end."""
        ordered = sorted(stocks, key=lambda stock: -len(list(self.workspace.results(stock).glob("*"))))
        with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_RENDERERS)) as pool, terminal.busy("Writing reports"):
            outcomes = {stock: pool.submit(self._report, stock, unless_fresh=unless_fresh) for stock in ordered}
        return {
            stock: error for stock, outcome in outcomes.items() if isinstance(error := outcome.exception(), Exception)
        }


def _raise_together(failures: dict[str, Exception]) -> None:
    """Raises the stocks' failures as one error, which blames the input only if all of them do."""
    errors = list(failures.values())
    if any(not isinstance(error, InputError) for error in errors):
        raise RunError("\n".join(dict.fromkeys(map(str, errors))))
    if errors:
        raise InputError(*(f for error in errors if isinstance(error, InputError) for f in error.findings))
