"""Text files that a command or a stock file names."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from codend.warehouse.readers.encoding import decode
from codend.warehouse.readers.files import small_file
from codend.workspace.paths import Workspace

MAX_BYTES = 50_000_000


@dataclass(frozen=True)
class NamedFile:
    text: str
    sha256: str


def read_text(path: Path, name: str) -> NamedFile:
    content = small_file(path, name, MAX_BYTES, f"{MAX_BYTES // 1_000_000} MB, too large for a model or a text")
    return NamedFile(decode(content, name), hashlib.sha256(content).hexdigest())


def read_named(workspace: Workspace, name: str, named_in: str) -> NamedFile:
    return read_text(workspace.inside(name, named_in), name)
