"""Text files that a command or a stock file names."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from codend.warehouse.encoding import decode
from codend.warehouse.files import unreadable
from codend.warehouse.findings import Finding, InputError
from codend.workspace import Workspace

MAX_BYTES = 50_000_000


@dataclass(frozen=True)
class NamedFile:
    text: str
    sha256: str


def read_text(path: Path, name: str) -> NamedFile:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise unreadable(name, error) from error
    if len(content) > MAX_BYTES:
        raise InputError(
            Finding(f"the file is over {MAX_BYTES // 1_000_000} MB, too large for a model or a text.", name)
        )
    return NamedFile(decode(content, name), hashlib.sha256(content).hexdigest())


def read_named(workspace: Workspace, name: str, named_in: str) -> NamedFile:
    return read_text(workspace.inside(name, named_in), name)
