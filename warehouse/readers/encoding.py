"""Tells which encoding a text file was saved in."""

import codecs
import re
from collections.abc import Callable, Iterable
from itertools import chain, islice

from ..findings import Finding, InputError

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman"}
ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
WORDS_JUDGED = 1000

# Western text has neither: a letter in UTF-8 beside the stray bytes, or a whole word of non-ASCII letters.
NOT_WESTERN = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\x80-\xff]{4}")


def _candidates(start: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return [encoding]
    if start.count(0) > len(start) / 4:
        return ["utf-16-le" if start[1::2].count(0) > start[0::2].count(0) else "utf-16-be"]
    return ["utf-8", *LEGACY]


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


def _accented_words(blocks: Iterable[bytes]) -> list[bytes]:
    words = (word for block in blocks if not block.isascii() for word in ACCENTED_WORD.findall(block))
    return list(dict.fromkeys(islice(words, WORDS_JUDGED)))


def _is_garbled(word: str) -> bool:
    """The wrong code page puts capitals and symbols among small letters."""
    parts = re.split("[’\u2018“”„«»–—…°·\xa0]", word)
    has_odd_case = any(
        not (p.islower() or p.isupper() or p.istitle()) for p in parts if p.isalpha() and not p.isascii()
    )
    return has_odd_case or bool(re.search(r"[ƒˆ\ufffd]|[^\W\d]\W+[^\W\d]", "0".join(parts)))


def _garbled(words: Iterable[bytes], encoding: str) -> int:
    return sum(_is_garbled(word.decode(encoding, "replace")) for word in words)


def doubts(blocks: Callable[[], Iterable[bytes]], encoding: str, name: str) -> list[Finding]:
    """A file does not name its code page. Windows-1252 is taken on trust unless its words look wrong."""
    if encoding not in LEGACY:
        return []
    words = _accented_words(blocks())
    doubtful = [
        word
        for word in words
        if encoding != "cp1252" or _garbled([word], encoding) or re.search(rb"[a-z][\x80-\x9f][a-z]", word)
    ]
    advice = "If that is wrong, save it as UTF-8."
    return [
        Finding(f"the file is read as {LEGACY[encoding]}, which gives {word.decode(encoding)!r}. {advice}", name)
        for word in doubtful[:1]
    ]


def detect_encoding(blocks: Callable[[], Iterable[bytes]], name: str) -> str:
    """The first encoding in which the whole content is text. `blocks` reads the content anew each call."""
    rest = iter(blocks())
    first = next(rest, b"")
    for attempt, encoding in enumerate(_candidates(first[:1000])):
        if _decodes(blocks() if attempt else chain([first], rest), encoding):
            if encoding not in LEGACY:
                return encoding
            _ensure_western(blocks(), name)
            words = _accented_words(blocks())
            if _garbled(words, "mac_roman") < _garbled(words, "cp1252"):
                return "mac_roman"
            if encoding == "cp1252":
                return encoding
    raise InputError(Finding("the file is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.", name))


def decode(content: bytes, name: str) -> str:
    return content.decode(detect_encoding(lambda: [content], name))
