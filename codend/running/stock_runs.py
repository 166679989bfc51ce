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
from codend.workspace.paths import TABLES
from codend.workspace.safe_writes import empty_folder, move_into_place
from codend.workspace.stamps import Stamp

Reports = Literal["none", "stale", "all"]


class StockRuns:
    """Outputs are made aside, by workers. Only this process moves them into place, and only while it has the lock."""

    def __init__(self, inputs: Inputs, workers: Workers, formats: Sequence[str]) -> None:
        self.inputs, self.workspace, self.workers = inputs, inputs.workspace, workers
        self.formats = formats
        self.failures: dict[str, Exception] = {}
        self.reports: dict[str, Path] = {}  # each stock's full report, in the first format that was written
        self.lacks: dict[str, RunError] = {}  # why a format cannot be written on this machine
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
            stamps = self.inputs.report_stamps(stock, extras)
            due = [form for form in (*self.formats, TABLES) if not (unless_fresh and stamps[form].is_fresh())]
            lacks = render(self.workspace, stock, extras, due, self.workers) if due else {}
            self.lacks |= {form: RunError(cause) for form, cause in lacks.items()}
            written = [form for form in due if form not in lacks]
            for form in written:
                stamps[form].record()
            present = [stamps[form].outputs[0] for form in (*self.formats, TABLES) if form not in lacks]
            self.reports[stock] = present[0]
            terminal.say("wrote" if written else "current", str(present[0]))
            others = [stamp for form, stamp in stamps.items() if form in lacks or form not in (*self.formats, TABLES)]
            self._warnings.setdefault(stock, []).extend(map(self._out_of_date, filter(_lingers, others)))

    def _out_of_date(self, stamp: Stamp) -> Finding:
        problem = "it and its summary are from an earlier run, or were edited. Write them again or delete them."
        return Finding(problem, self.workspace.name_of(stamp.outputs[0]))


def _lingers(stamp: Stamp) -> bool:
    return stamp.outputs[0].exists() and not stamp.is_fresh()
