"""Outputs in a folder that may hold the user's files too. A list of checksums tells ours from theirs."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from codend.warehouse.findings import Finding, InputError
from codend.workspace.safe_writes import move_all_into_place

LIST_NAME = ".codend-report.json"


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


class BorrowedFolder:
    """Files are named by their paths within it. Only one that is still as we wrote it is replaced or removed."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def _listed(self) -> dict[str, str]:
        try:
            listed = dict(json.loads((self.root / LIST_NAME).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}
        root = self.root.resolve()
        return {name: checksum for name, checksum in listed.items() if root in (root / name).resolve().parents}

    def _own(self) -> set[str]:
        listed = {name: checksum for name, checksum in self._listed().items() if (self.root / name).is_file()}
        return {name for name, checksum in listed.items() if _checksum(self.root / name) == checksum}

    def check_room(self, names: Iterable[str]) -> None:
        own, in_the_way = self._own(), set()
        for name in names:
            path = self.root / name
            in_the_way |= {folder for folder in path.parents if folder.exists() and not folder.is_dir()}
            if name not in own and (path.exists() or path.is_symlink()):
                in_the_way.add(path)
        problem = "the report would replace it, and it is not as codend wrote it. Move it, or name another folder."
        if in_the_way:
            raise InputError(*(Finding(problem, str(path)) for path in sorted(in_the_way)))

    def fill(self, files: Mapping[str, Path], scratch: Path) -> list[Path]:
        """Moves new files in, and removes our other ones. Gives those of them that stay because they were edited."""
        self.check_room(files)
        own, earlier = self._own(), self._listed().keys() - files.keys()
        checksums = {name: _checksum(path) for name, path in files.items()}
        (scratch / LIST_NAME).write_text(json.dumps(checksums, indent=1) + "\n", "utf-8")
        moves = {path: self.root / name for name, path in files.items()}
        move_all_into_place(moves | {scratch / LIST_NAME: self.root / LIST_NAME})
        for name in earlier & own:
            (self.root / name).unlink()
        return [self.root / name for name in sorted(earlier - own) if (self.root / name).exists()]
