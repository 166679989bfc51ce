"""One stock's assessment, as a job that any process can do."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from codend.analysis.fishery.confidentiality import Withheld
from codend.stock.file import Stock
from codend.warehouse.findings import Finding
from codend.workspace.paths import Workspace
from codend.workspace.text_files import NamedFile


@dataclass(frozen=True)
class AssessmentJob:
    workspace: Workspace
    stock: Stock
    named_files: Mapping[str, NamedFile]
    withheld: Withheld

    def write(self, folder: Path) -> list[Finding]:
        """Writes a results folder, and gives the warnings of the analyses."""
        from codend.archives import add_comparison
        from codend.assessment.assess import assess
        from codend.assessment.results_folder import write_results
        from codend.warehouse.marts import Warehouse

        with Warehouse(self.workspace.database) as warehouse:
            assessment = assess(self.stock, warehouse, self.named_files, self.withheld)
        write_results(folder, assessment.summary, assessment.tables, assessment.files)
        add_comparison(self.workspace, self.stock.id, folder)
        return assessment.warnings
