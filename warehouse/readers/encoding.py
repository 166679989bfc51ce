"""Tells which encoding a text file was saved in."""

import codecs
import re
from collections.abc import Callable, Iterable
from itertools import chain

from ..findings import Finding, InputError

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


# Western text has neither: a letter in UTF-8 beside the stray bytes, or a whole word of non-ASCII letters.
NOT_WESTERN = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\x80-\xff]{4}")


def _candidates(start: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return [encoding]
    if start.count(0) > len(start) / 4:
        return ["utf-16-le" if start[1::2].count(0) > start[0::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def _decodes(blocks: Iterable[bytes], encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        return not any("\0" in decoder.decode(block) for block in blocks) and not decoder.decode(b"", True)
    except UnicodeError:
        return False


def _ensure_western(blocks: Iterable[bytes], name: str) -> None:
    """Nearly any bytes decode as Windows-1252, so other code pages would be garbled unnoticed."""
    line = 1
    for block in blocks:
        if match := NOT_WESTERN.search(block):
            problem = "the file mixes encodings, or uses a code page other than Windows-1252. Save it as UTF-8."
            raise InputError(Finding(problem, name, line + block.count(b"\n", 0, match.start())))
        line += block.count(b"\n")


def detect_encoding(blocks: Callable[[], Iterable[bytes]], name: str) -> str:
    """The first encoding in which the whole content is text. `blocks` reads the content anew each call."""
    rest = iter(blocks())
    first = next(rest, b"")
    for attempt, encoding in enumerate(_candidates(first[:1000])):
        if _decodes(blocks() if attempt else chain([first], rest), encoding):
            if encoding == "cp1252":
                _ensure_western(blocks(), name)
            return encoding
    raise InputError(Finding("the file is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.", name))


def decode(content: bytes, name: str) -> str:
    return content.decode(detect_encoding(lambda: [content], name))
