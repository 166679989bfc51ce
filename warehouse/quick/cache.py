"""What is the same for every workspace of an installation: dbt's compiled SQL, and a warehouse built from no input.

Both are in one zip file, which is written whole and whose checksums show any damage.
"""

import json
import os
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from ..readers.files import DAMAGED
from .plan import Node, Plan

KEPT_SECONDS = 30 * 24 * 3600  # of other versions' files, after their last use


@dataclass(frozen=True)
class Compiled:
    plan: Plan
    empty_database: bytes


def _read(path: Path) -> Compiled | None:
    try:
        with zipfile.ZipFile(path) as archive:
            plan = {key: Node(**node) for key, node in json.loads(archive.read("plan.json")).items()}
            compiled = Compiled(plan, archive.read("empty.duckdb"))
    except (*DAMAGED, KeyError, ValueError, RuntimeError):
        return None
    with suppress(OSError):
        os.utime(path)
    return compiled


def _write(path: Path, compiled: Compiled) -> None:
    draft = path.with_suffix(".draft")
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("plan.json", json.dumps({key: asdict(node) for key, node in compiled.plan.items()}))
        archive.writestr("empty.duckdb", compiled.empty_database)
    draft.replace(path)
    for other in path.parent.glob("compiled-*"):
        with suppress(OSError):
            if other.stat().st_mtime < time.time() - KEPT_SECONDS:
                other.unlink()


def _read_or_make(path: Path, make: Callable[[], Compiled]) -> Compiled:
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock")):
        if not (compiled := _read(path)):  # another process may have made it meanwhile
            _write(path, compiled := make())
    return compiled


def cached(key: str, make: Callable[[], Compiled], spare_folder: Path) -> Compiled:
    """`key` is the digest of the code. `spare_folder` serves where the user's cache cannot be written."""
    folder = Path(os.environ.get("CODEND_CACHE") or user_cache_path("codend", appauthor=False))
    path, spare = (each / f"compiled-{key[:32]}.zip" for each in (folder, spare_folder))
    if compiled := _read(path) or _read(spare):
        return compiled
    try:
        return _read_or_make(path, make)
    except OSError:
        return _read_or_make(spare, make)
