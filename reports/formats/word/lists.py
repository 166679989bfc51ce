"""The numbering of lists and chapters, which Word keeps up as they are edited."""

import re
from string import ascii_uppercase

from .markup import Xml, name, properties, xml

LEVELS = 9
INDENT_TWIPS = 340
# A chapter's number as the HTML has it, Word's name for that kind of number, and its pattern there.
CHAPTER_NUMBERS = {r"(\d+)\. ": ("decimal", "%1."), r"Appendix ([A-Z])\. ": ("upperLetter", "Appendix %1.")}


def _level(level: int, kind: str, pattern: str, start: int, *, is_indented: bool = True) -> Xml:
    indent = dict(left=INDENT_TWIPS * (level + 1), hanging=INDENT_TWIPS) if is_indented else None
    return xml(
        "lvl",
        xml("start", val=start),
        xml("numFmt", val=kind),
        None if is_indented else xml("suff", val="space"),
        xml("lvlText", val=pattern),
        xml("lvlJc", val="left"),
        properties("pPr", dict(ind=indent)),
        ilvl=level,
    )


def chapter_number(title: str) -> str:
    """As a reference to the chapter gives it: 3, or Appendix A."""
    matches = (re.match(printed, title) for printed in CHAPTER_NUMBERS)
    return next((match[0].removesuffix(". ") for match in matches if match), "")


def numbered(list_id: int, level: int = 0) -> list[Xml]:
    return [xml("ilvl", val=level), xml("numId", val=list_id)]


class Lists:
    """Adds to the definitions in `root`, which may hold an agency's."""

    def __init__(self, root: Xml) -> None:
        self.root = root
        self._chapters: dict[str, tuple[int, int]] = {}  # for each kind, its list and its next number

    def _add(self, levels: list[Xml]) -> int:
        ids = [each.get(name(key), "") for each in self.root for key in ("w:abstractNumId", "w:numId")]
        new = 1 + max((int(each) for each in ids if each.isdecimal()), default=0)
        definitions = len(self.root.findall(name("w:abstractNum")))  # they all come before their uses
        self.root.insert(definitions, xml("abstractNum", *levels, abstractNumId=new))
        self.root.append(xml("num", xml("abstractNumId", val=new), numId=new))
        return new

    def bullets(self) -> int:
        return self._add([_level(level, "bullet", "•–"[level % 2], 1) for level in range(LEVELS)])

    def numbers(self, start: int) -> int:
        return self._add([_level(level, "decimal", f"%{level + 1}.", start) for level in range(LEVELS)])

    def chapter(self, title: str) -> tuple[str, int]:
        """The number that starts a title, and a list that gives it."""
        for printed, (kind, pattern) in CHAPTER_NUMBERS.items():
            if match := re.match(printed, title):
                number = int(match[1]) if kind == "decimal" else ascii_uppercase.index(match[1]) + 1
                list_id, expected = self._chapters.get(kind, (0, None))
                if number != expected:
                    list_id = self._add([_level(0, kind, pattern, number, is_indented=False)])
                self._chapters[kind] = list_id, number + 1
                return match[0], list_id
        return "", 0
