"""Tells which files hold a stock's catch, indices and their errors, by names such as JABBA's users give them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from codend.warehouse.columns import plain_name
from codend.warehouse.findings import Finding, InputError
from codend.warehouse.readers.files import R_SUFFIXES, TEXT_SUFFIXES, WORKBOOK_SUFFIXES, title_and_suffix

CATCH, INDICES, SE, CV = "catch", "indices", "se", "cv"
TAGS = {
    **dict.fromkeys(("catch", "catches", "landings"), CATCH),
    **dict.fromkeys(("cpue", "cpues", "index", "indices"), INDICES),
    **dict.fromkeys(("se", "logse", "cpuese", "secpue", "indexse"), SE),
    **dict.fromkeys(("cv", "cpuecv", "cvcpue", "indexcv"), CV),
}
SUFFIXES = {*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, *R_SUFFIXES, ".parquet"}


@dataclass
class SeparateFiles:
    by_role: dict[str, list[Path]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __contains__(self, path: Path) -> bool:
        return any(path in paths for paths in self.by_role.values())

    def one(self, *roles: str) -> Path | None:
        paths = [path for role in roles for path in self.by_role.get(role, [])]
        if len(paths) > 1:
            problem = f"it is named for the {roles[0]}, as is {paths[0]}. Name each of the files to fit, and no other."
            raise InputError(Finding(problem, str(paths[1])))
        return paths[0] if paths else None


def _words(path: Path) -> list[str]:
    return plain_name(title_and_suffix(path)[0]).split("_")


def _readings(path: Path) -> Iterator[tuple[str, str]]:
    """Each way to read a name as a role and the rest: cpueSWO.csv and swo_cpue.csv are the indices of swo."""
    words = _words(path)
    joined = "".join(words)
    for tag, role in TAGS.items():
        if joined.startswith(tag):
            yield role, joined.removeprefix(tag)
        elif joined.endswith(tag):
            yield role, joined.removesuffix(tag)
        elif tag in words:
            yield role, "".join(word for word in words if word != tag)


def _stocks(paths: Sequence[Path]) -> list[SeparateFiles]:
    """The groups of files whose names differ only in the role, and that have indices and something more."""
    groups: dict[str, SeparateFiles] = {}
    for path in paths:
        for role, rest in _readings(path):
            groups.setdefault(rest, SeparateFiles()).by_role.setdefault(role, []).append(path)
    found = [group for group in groups.values() if INDICES in group.by_role and len(group.by_role) > 1]
    return sorted(found, key=lambda group: -len(group.by_role))


def _tables_in(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if path.is_file() and title_and_suffix(path)[1] in SUFFIXES]


def in_folder(folder: Path) -> SeparateFiles:
    stocks = _stocks(_tables_in(folder))
    with_catch = [stock for stock in stocks if CATCH in stock.by_role] or stocks
    if len(with_catch) == 1:
        return with_catch[0]
    names = ", ".join(stock.by_role[INDICES][0].name for stock in with_catch)
    holds = f"the files of several stocks ({names})" if names else "no files named like catchNAME.csv and cpueNAME.csv"
    raise InputError(Finding(f"the folder holds {holds}. Name the files to fit.", str(folder)))


def beside(path: Path) -> SeparateFiles | None:
    """The file with its siblings, if it has any. Of two copies in different formats, those like it are meant."""
    if not (path.is_file() and any(_readings(path))):
        return None
    stock = next((stock for stock in _stocks(_tables_in(path.parent)) if path in stock), None)
    for paths in stock.by_role.values() if stock else ():
        alike = [path] if path in paths else [each for each in paths if each.suffix.lower() == path.suffix.lower()]
        paths[:] = alike or paths
    return stock


def _role_in_name(path: Path) -> str | None:
    """se and cv count only as words of their own, for so many names begin with them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", title_and_suffix(path)[0])
    roles = {TAGS.get(word) for word in plain_name(spaced).split("_")}
    roles |= {role for role, _ in _readings(path) if role in (CATCH, INDICES)}
    return next((role for role in (SE, CV, INDICES, CATCH) if role in roles), None)


def as_given(paths: Sequence[Path], has_catch_column: Callable[[Path], bool], needs_catch: bool) -> SeparateFiles:
    """A file that neither its name nor its header shows to be something else holds indices."""
    if stock := next((stock for stock in _stocks(paths) if all(path in stock for path in paths)), None):
        return stock
    files = SeparateFiles()
    for path in paths:
        role = _role_in_name(path) or (CATCH if has_catch_column(path) else INDICES)
        files.by_role.setdefault(role, []).append(path)
    if needs_catch and CATCH not in files.by_role and _role_in_name(paths[0]) is None:
        files.by_role[CATCH] = [files.by_role[INDICES].pop(0)]
        files.warnings.append(f"{paths[0]}: no file is named for the catch, so this one is taken for it, as the first.")
    if not files.by_role.get(INDICES):
        raise InputError(
            Finding("none of the files holds indices. Put cpue or index in the name of the one that does.")
        )
    return files
