"""Finds one stock's Lowestoft files from its index file, its folder or its catch numbers."""

import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from ..findings import Finding, InputError, count
from ..readers.encoding import decode
from ..readers.files import small_file
from .grid import TextFile, place
from .roles import BY_CODE, Name, Role, assign_roles

MOST_BYTES = 5_000_000
NEEDED_ENTRIES = 8  # an index's later entries are for tuning and for starting values
NO_FILE = re.compile(r"[\W_]*|none|na|[#!].*", re.IGNORECASE)


@dataclass(frozen=True)
class FileSet:
    files: dict[Role, TextFile]
    index: str | None  # the name of the file that listed them
    warnings: list[Finding]


def _read(path: Path) -> TextFile:
    content = small_file(path, str(path), MOST_BYTES, "5 MB, too large for a Lowestoft file")
    try:
        text = decode(content, str(path))
    except InputError:
        text = content.decode("latin-1")  # only the title has letters, and DOS code pages are common there
    return TextFile(str(path), re.split(r"\r*\n|\r", text))


def _if_lowestoft(path: Path) -> TextFile | None:
    if not path.is_file() or path.stat().st_size > MOST_BYTES:
        return None
    file = _read(path)
    return file if file.is_grid or file.is_tuning or file.is_index else None


def is_lowestoft(path: Path) -> bool:
    return path.is_dir() or _if_lowestoft(path) is not None


def _in_any_case(folder: Path, parts: Sequence[str]) -> Path | None:
    for part in parts:
        entries = list(folder.iterdir()) if folder.is_dir() else []
        matches = [path for path in entries if path.name == part] or [
            path for path in entries if path.name.lower() == part.lower()
        ]
        if len(matches) != 1:
            return None
        folder = matches[0]
    return folder if folder.is_file() else None


def _locate(index: TextFile, line: int, written: str) -> Path | None:
    """A path from another machine is looked for in the index's folder, by the longest end of it that is there."""
    folder, entry = Path(index.name).parent, PureWindowsPath(posixpath.normpath(written.replace("\\", "/")))
    parts = entry.parts[1:] if entry.anchor else entry.parts
    ends = (_in_any_case(folder, parts[start:]) for start in range(len(parts)))
    found = next(filter(None, ends), None)
    if ".." in parts or (found and not found.resolve().is_relative_to(folder.resolve())):
        raise index.fault(line, f"{written} leads outside the index file's folder. Move the file into it.")
    return found


def _entries(index: TextFile) -> list[tuple[int, str, Path | None]]:
    """Each line that names a file, with the file if it is there. A comment may follow the name."""
    entries = []
    for line, text in enumerate(index.lines[2:], 3):
        text = text.strip(" \t,;\x1a")
        if not NO_FILE.fullmatch(text):
            quoted = re.match(r"""["'](.+?)["']""", text)
            spellings = [quoted[1]] if quoted else [text[: gap.start()] for gap in re.finditer(r"[\s,;]+|$", text)]
            found = next(filter(None, (_locate(index, line, each) for each in spellings if each)), None)
            entries.append((line, text, found))
    return entries


def _from_index(index: TextFile) -> FileSet:
    paths, moved, warnings = [], [], []
    for position, (line, written, path) in enumerate(_entries(index)):
        problem = f"{written} is not in the index file's folder"
        if path:
            paths.append(path)
            here = path.relative_to(Path(index.name).parent).as_posix().lower()
            if not written.lower().replace("\\", "/").lstrip("\"'").removeprefix("./").startswith(here):
                moved.append(line)
        elif position < NEEDED_ENTRIES and Name.of(written).role is not Role.TUNING:
            raise index.fault(line, f"{problem}. Put it there, or remove the line.")
        else:
            warnings.append(Finding(f"{problem}, and is not used.", place(index.name, line)))
    if moved:
        problem = f"the paths in {count(len(moved), 'line')} from here on lead elsewhere, so the files of those names"
        warnings.append(Finding(f"{problem} in the index file's folder are taken.", place(index.name, moved[0])))
    files, doubts = assign_roles([_read(path) for path in dict.fromkeys(paths)])
    return FileSet(files, index.name, warnings + doubts)


def _listed(index: TextFile) -> list[Path]:
    """Nothing for a stray text that only looks like an index."""
    try:
        return [path for _, _, path in _entries(index) if path]
    except InputError:
        return []


def _of(files: Sequence[TextFile], others: Sequence[TextFile] = ()) -> FileSet:
    chosen, warnings = assign_roles(files)
    passed_over = [
        Finding("the file is not used: its name is unlike the catch numbers'.", each.name) for each in others
    ]
    return FileSet(chosen, None, warnings + passed_over)


def _catch_numbers(files: Sequence[TextFile]) -> list[TextFile]:
    named = [file for file in files if Name.of(file.name).role is Role.NUMBERS]
    return named or [file for file in files if BY_CODE.get(file.code or 0) is Role.NUMBERS]


def _one(files: Sequence[TextFile], what: str, folder: Path) -> TextFile:
    if len(files) > 1:
        names = ", ".join(Path(file.name).name for file in files)
        raise InputError(Finding(f"it holds several {what}: {names}. Name the one to fit.", str(folder)))
    if not files:
        raise InputError(Finding("it holds no Lowestoft index file and no file of catch numbers.", str(folder)))
    return files[0]


def _with_siblings(given: TextFile, files: Sequence[TextFile]) -> FileSet:
    name = Name.of(given.name)
    if name.role is None:  # nothing tells this stock's files from another's
        rivals = [file for file in _catch_numbers(files) if file != given]
        if len(rivals) + (given.code == Role.NUMBERS.code) > 1:
            problem = f"{rivals[0].name} holds catch numbers too. Name each of the stock's files, or an index of them."
            raise InputError(Finding(problem, given.name))
        return _of(files)
    own = [file for file in files if file == given or name.is_of_same_stock(Name.of(file.name))]
    return _of(own, [file for file in files if file not in own])


def _sibling(path: Path) -> TextFile | None:
    """One that is named as a Lowestoft file counts whatever its header, so that a fault there is reported."""
    is_named = path.suffix.lower() == ".dat" and Name.of(path.name).role is not None
    return _read(path) if is_named and path.is_file() else _if_lowestoft(path)


def find_files(paths: Sequence[Path]) -> FileSet:
    """Several paths are the stock's files, and no others are looked for."""
    if len(paths) > 1:
        return _of([_read(path) for path in dict.fromkeys(paths)])
    path = paths[0]
    given = None if path.is_dir() else _read(path)
    if given and given.is_index:
        return _from_index(given)
    folder = path.parent if given else path
    visible = [each for each in sorted(folder.iterdir()) if each == path or not each.name.startswith((".", "~"))]
    found = [file for each in visible if (file := _sibling(each))]
    files = [file for file in found if not file.is_index]
    indices = [file for file in found if file.is_index and (path in _listed(file) if given else _listed(file))]
    if indices:
        return _from_index(_one(indices, "index files", folder))
    return _with_siblings(given or _one(_catch_numbers(files), "files of catch numbers", folder), files)
