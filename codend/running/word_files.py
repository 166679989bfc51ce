"""The Word files that people make: the agency's reference document, and reports that they have edited."""

import hashlib
import shutil
from datetime import date

from codend.reports.formats.word.seal import is_as_written
from codend.warehouse.findings import Finding, InputError
from codend.workspace.paths import Workspace
from codend.workspace.settings import FILE_NAME, AgencySettings

MAX_REFERENCE_BYTES = 20_000_000


def reference_docx(workspace: Workspace, agency: AgencySettings) -> tuple[str, bytes] | None:
    if not (name := agency.reference_docx):
        return None
    path = workspace.inside(name, FILE_NAME)
    if path.stat().st_size > MAX_REFERENCE_BYTES:
        problem = f"a reference document may have at most {MAX_REFERENCE_BYTES // 1_000_000} MB. Delete its text."
        raise InputError(Finding(problem, name))
    return name, path.read_bytes()


def keep_edited(workspace: Workspace, stock: str) -> list[Finding]:
    """Copies each edited report out of build/, before a new one takes its place. Gives a warning for each."""
    warnings = []
    for name, path in workspace.reports(stock, "docx").items():
        if path.is_file() and not is_as_written(path):
            saved, mark = date.fromtimestamp(path.stat().st_mtime), hashlib.sha256(path.read_bytes()).hexdigest()[:8]
            copy = workspace.root / "edited" / f"{stock}-{name.removesuffix('.docx')}-{saved}-{mark}.docx"
            copy.parent.mkdir(exist_ok=True)
            shutil.copy2(path, copy)
            problem = f"it was edited, so it is kept as {workspace.name_of(copy)}. The new report lacks those edits."
            warnings.append(Finding(problem, workspace.name_of(path)))
    return warnings
