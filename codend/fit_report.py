"""`codend fit --report`: the report of one fit, in a folder of the user's choice."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from codend.assessment.files.fit import Fitted
from codend.assessment.files.record import assessment_of
from codend.assessment.results_folder import write_results
from codend.reports.customisation import Extras
from codend.reports.results import ResultsError
from codend.reports.writing import write_reports
from codend.warehouse.findings import Finding, InputError, RunError
from codend.workspace.borrowed_folder import BorrowedFolder
from codend.workspace.paths import DEFAULT_FORMATS, FORMATS

RESULTS, TABLES = "results", "tables"


@dataclass(frozen=True)
class Written:
    report: Path  # in the first format that was written, or else the tables
    warnings: list[Finding]
    lacks: dict[str, str]  # why a format cannot be written on this machine

    def raise_lacks(self) -> None:
        if self.lacks:
            raise RunError("\n".join(self.lacks.values()))


def _documents(form: str) -> dict[str, str]:
    """Each one's place in the folder, by its name as written."""
    return {f"full.{form}": f"report.{form}", f"summary.{form}": f"summary/summary.{form}"}


class FitReport:
    """It is made before the fit, so that a folder with no room for it costs no wait."""

    def __init__(self, folder: Path, formats: Sequence[str] = (), out: Path | None = None) -> None:
        self.folder, self.formats = BorrowedFolder(folder), list(dict.fromkeys(formats or DEFAULT_FORMATS))
        if unknown := [form for form in self.formats if form not in FORMATS]:
            raise InputError(Finding(f"There is no format {unknown[0]}. The formats are: {', '.join(FORMATS)}."))
        if out and out.resolve() == (folder / RESULTS).resolve():
            raise InputError(
                Finding(f"The report keeps all results in {out}. Leave --out off, or name another folder.")
            )
        self.places = {name: place for form in self.formats for name, place in _documents(form).items()}
        self.folder.check_room([*self.places.values(), f"{RESULTS}/summary.json", f"{TABLES}/01_recent_years.csv"])

    def write(self, fitted: Fitted) -> Written:
        assessment, root = assessment_of(fitted), self.folder.root
        root.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".codend-", dir=root) as name:
            scratch = Path(name)
            write_results(scratch / RESULTS, assessment.summary, assessment.tables, assessment.files)
            try:
                lacks = write_reports(scratch / RESULTS, scratch, Extras(), None, self.formats)
            except ResultsError as error:
                raise RunError(f"The report cannot be written: {error}") from error
            made = [path.relative_to(scratch).as_posix() for path in sorted(scratch.rglob("*")) if path.is_file()]
            edited = self.folder.fill({self.places.get(each, each): scratch / each for each in made}, scratch)
        reports = [root / f"report.{form}" for form in self.formats if form not in lacks]
        warnings = [Finding("it is from an earlier report, and is kept since it was edited.", str(p)) for p in edited]
        return Written(reports[0] if reports else root / TABLES, warnings, lacks)
