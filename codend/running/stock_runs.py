"""Takes each stock through its assessment and its reports. A stock that fails does not stop the others."""

import time
import traceback
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from codend import terminal
from codend.inputs import Inputs
from codend.running.assessing import AssessmentJob
from codend.running.reporting import gather_extras, render
from codend.running.workers import Workers, cores
from codend.warehouse.findings import Finding, InputError, RunError
from codend.workspace.safe_writes import empty_folder, move_into_place

Reports = Literal["none", "stale", "all"]


class StockRuns:
    """Outputs are made aside, by workers. Only this process moves them into place, and only while it has the lock."""

    def __init__(self, inputs: Inputs, workers: Workers) -> None:
        self.inputs, self.workspace, self.workers = inputs, inputs.workspace, workers
        self.failures: dict[str, Exception] = {}
        self._warnings: dict[str, list[Finding]] = {}
        self._progress = terminal.Progress()

    def run(self, stocks: Sequence[str], to_assess: Collection[str], reports: Reports) -> None:
        """Each stock is rendered as soon as it is assessed."""
        with self._progress:
            if len(to_assess) == 1:  # this process has the libraries for it already
                (only,), to_assess = to_assess, ()
                self._assess(only, AssessmentJob.write)

            def in_turn(stock: str) -> None:
                if stock in to_assess:
                    self._assess(stock, self._write_in_worker)
                if reports != "none" and stock not in self.failures:
                    self._report(stock, unless_fresh=reports == "stale")

            self._side_by_side(in_turn, sorted(stocks, key=self._size, reverse=True))
        terminal.warn(warning for stock in stocks for warning in self._warnings.get(stock, ()))

    def _size(self, stock: str) -> int:
        """A guess at the work, so that no core is left with the largest stock at the end."""
        tables = len(list(self.workspace.results(stock).glob("*")))
        file = self.workspace.stock_files().get(stock)
        return 100 * tables + (file.stat().st_size if file else 0)

    def _side_by_side(self, task: Callable[[str], None], stocks: Sequence[str]) -> None:
        with ThreadPoolExecutor(cores()) as threads:
            try:
                list(threads.map(task, stocks))
            except BaseException:
                self.workers.stop()
                raise

    @contextmanager
    def _step(self, stock: str, doing: str, failed: str) -> Iterator[None]:
        try:
            with self._progress.of(stock, doing):
                yield
        except InputError as error:
            self.failures[stock] = error
        except (OSError, RunError) as error:
            self.failures[stock] = RunError(f"{failed}: {error}")
        except Exception as error:
            if self.workers.is_stopped or terminal.is_interruption(error):
                raise KeyboardInterrupt from None
            log = self.workspace.scratch / f"{stock}.log"
            log.write_text(traceback.format_exc(), "utf-8")
            self.failures[stock] = RunError(f"{failed}: {error!r}. The details are in {log}.")

    def _write_in_worker(self, job: AssessmentJob, folder: Path) -> list[Finding]:
        with self.workers.one() as worker:
            return worker.call(job.write, folder)

    def _assess(self, stock: str, write: Callable[[AssessmentJob, Path], list[Finding]]) -> None:
        inputs, started = self.inputs, time.perf_counter()
        with self._step(stock, "assessing", f"The results of {stock} were not written"):
            stamp, withheld = inputs.results_stamp(stock), inputs.shares.withheld[stock]
            job = AssessmentJob(self.workspace, inputs.stocks[stock], inputs.named_files(stock), withheld)
            with empty_folder(self.workspace.scratch / "results" / stock) as folder:
                self._warnings[stock] = write(job, folder / "new")
                move_into_place(folder / "new", self.workspace.results(stock))
            stamp.record()
            inputs.screen_stamp(stock).record()
            terminal.say("assessed", f"{stock} ({time.perf_counter() - started:.1f} s)")

    def _report(self, stock: str, *, unless_fresh: bool) -> None:
        with self._step(stock, "writing its reports", f"The report of {stock} was not written"):
            extras = gather_extras(self.workspace, stock, self.inputs.settings.agency)
            stamp, path = self.inputs.report_stamp(stock, extras), str(self.workspace.reports(stock)[0])
            if unless_fresh and stamp.is_fresh():
                terminal.say("current", path)
                return
            render(self.workspace, stock, extras, self.workers)
            stamp.record()
            terminal.say("wrote", path)
