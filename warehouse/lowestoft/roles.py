"""What each Lowestoft file holds, going by its code and its name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import PurePath

from ..findings import Finding, InputError
from .grid import TextFile, place


class Role(Enum):
    """Each has its words, its code (those from 12 are FLR's) and the tags that stand for it in a file's name."""

    TOTAL = ("the total weight caught", 1, "caton laton la")
    NUMBERS = ("the catch numbers", 2, "canum cn")
    WEIGHTS = ("the catch weights", 3, "weca cw")
    STOCK_WEIGHTS = ("the stock weights", 4, "west sw")
    MORTALITY = ("natural mortality", 5, "natmor nm")
    MATURITY = ("maturity", 6, "matprop mo")
    F_BEFORE_SPAWNING = ("the share of F before spawning", 7, "fprop pf")
    M_BEFORE_SPAWNING = ("the share of M before spawning", 8, "mprop pm")
    OLDEST_F = ("F on the oldest age", 9, "fo")
    TERMINAL_F = ("F at age in the last year", 10, "fn")
    TUNING = ("tuning fleets", 11, "surveys survey fleets fleet tuning tun")
    DISCARD_TOTAL = ("the total weight discarded", 21, "diston")
    DISCARD_NUMBERS = ("the discard numbers", 22, "")  # by its code alone, since it is added to the catch
    DISCARD_WEIGHTS = ("the discard weights", 23, "wedis dw")
    WHOLE_TOTAL = ("the total weight landed and discarded", 24, "")
    WHOLE_NUMBERS = ("the numbers landed and discarded", 25, "")
    WHOLE_WEIGHTS = ("the weights of landings and discards together", 26, "")
    LANDED_SHARE = ("the share landed", None, "lf")
    LANDED_WEIGHTS = ("the landings' weights", None, "weland lw")

    def __init__(self, words: str, code: int | None, tags: str) -> None:
        self.words, self.code, self.tags = words, code, tags.split()


BY_CODE = {role.code: role for role in Role if role.code}
BY_TAG = {tag: role for role in Role for tag in role.tags}
TAGS = "|".join(sorted(BY_TAG, key=len, reverse=True))
# A tag as a word of its own, or else at the end of one: cod_cn_2020, CODCN.
TAGGED = [re.compile(rf"(.*?){start}({TAGS})(?![a-z])(.*)") for start in ("(?<![a-z])", "")]


@dataclass(frozen=True)
class Name:
    """A file's name as a tag, and the rest, which the files of one stock share."""

    role: Role | None
    before: str
    after: str = ""

    @classmethod
    def of(cls, name: str) -> "Name":
        stem = re.sub(r"\.(dat|txt|csv|low|vpa|prn)$", "", PurePath(name).name.lower())
        match = next(filter(None, (pattern.fullmatch(stem) for pattern in TAGGED)), None)
        return cls(BY_TAG[match[2]], match[1], match[3]) if match else cls(None, stem)

    def is_of_same_stock(self, other: "Name") -> bool:
        if other.role in (None, Role.TUNING):
            return other.before.startswith(self.before)
        return (other.before, other.after) == (self.before, self.after)


def _is_named_as_in_sam(file: TextFile) -> bool:
    """SAM goes by cn.dat, cw.dat and so on, and never reads the codes, so they are often wrong."""
    return re.fullmatch(r"[a-z]{2}\.dat", PurePath(file.name).name.lower()) is not None


def _role(file: TextFile, is_code_shared: bool, warnings: list[Finding]) -> Role | None:
    if file.is_tuning:
        return Role.TUNING
    named, coded = Name.of(file.name).role, BY_CODE.get(file.code or 0)
    if named and (is_code_shared or not coded or _is_named_as_in_sam(file)):
        return named
    if named and coded and named is not coded and (coded.code or 0) <= 11:
        problem = f"its name suggests {named.words}, but it is taken for {coded.words}, as its code {file.code} says."
        warnings.append(Finding(problem, place(file.name, 2)))
    return coded


def assign_roles(files: Sequence[TextFile]) -> tuple[dict[Role, TextFile], list[Finding]]:
    """The file of each role. Where two files have one code, a name that bears the role out decides."""
    warnings: list[Finding] = []
    codes = Counter(file.code for file in files)
    claims: dict[Role | None, list[TextFile]] = {}
    for file in files:
        claims.setdefault(_role(file, codes[file.code] > 1, warnings), []).append(file)
    chosen, spare = {}, claims.pop(None, [])
    for role, rivals in claims.items():
        assert role is not None
        named = [file for file in rivals if Name.of(file.name).role is role] or rivals
        if len(named) > 1 and role is not Role.TUNING:
            problem = f"it holds {role.words}, as does {named[0].name}. Correct its code, or name the files to use."
            raise InputError(Finding(problem, place(named[1].name, 2)))
        chosen[role] = named[0]
        spare += [file for file in rivals if file is not named[0]]
    if Role.DISCARD_NUMBERS in chosen and Role.NUMBERS in chosen and _is_named_as_in_sam(chosen[Role.NUMBERS]):
        spare.append(chosen.pop(Role.DISCARD_NUMBERS))  # SAM's cn.dat includes them
    return chosen, warnings + [
        Finding(f"the file is not used ({file.title.strip()[:60]!r}).", file.name) for file in spare
    ]
