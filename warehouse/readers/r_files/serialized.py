"""Parses R's serialization format, as the manual R Internals describes it, and keeps only vectors and lists.

A parser that makes an object of every string needs minutes and many GB for a survey's table, so text goes into Arrow
in bulk. Functions, environments and the like are stepped over, and nothing in them is run.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

SYMBOL, PAIRLIST, CLOSURE, ENVIRONMENT, PROMISE, CALL, SPECIAL, BUILTIN, CHARS, LOGICAL = range(1, 11)
INTEGER, DOUBLE, COMPLEX, STRINGS, DOTS = range(13, 18)
LIST, EXPRESSIONS, BYTECODE, POINTER, WEAK_REFERENCE, RAW, S4 = range(19, 26)
ALTREP, PAIRLIST_WITH_ATTRIBUTES, CALL_WITH_ATTRIBUTES = 238, 239, 240
SHARED_CODE, SHARED_CODE_DEFINITION, NULL, REFERENCE = 243, 244, 254, 255
NAMED_ELSEWHERE = (247, 248, 249)  # persistent objects, packages and namespaces
SINGLETONS = (0, 241, 242, 250, 251, 252, 253, NULL)
PAIRS = (PAIRLIST, CLOSURE, PROMISE, CALL, DOTS)
HAS_ATTRIBUTES, HAS_TAG, IS_LATIN1 = 1 << 9, 1 << 10, 1 << 14
NUMBER_TYPES = {LOGICAL: "i4", INTEGER: "i4", DOUBLE: "f8", COMPLEX: "c16"}
MISSING_INTEGER = -(2**31)
MOST_OBJECTS = 5_000_000
WINDOW_BYTES = 1 << 20
FEW_STRINGS = 32


@dataclass(slots=True)
class RValue:
    """`values` is a numpy array of numbers, an Arrow array of text, a list of RValue, or a range."""

    kind: int
    values: Any = None
    attributes: "dict[str, RValue]" = field(default_factory=dict)

    def texts(self, attribute: str) -> list[str]:
        found = self.attributes.get(attribute)
        return [text or "" for text in found.values.to_pylist()] if found and found.kind == STRINGS else []

    def items(self) -> "list[tuple[str, RValue]]":
        """A list's elements, each with its name or else its number."""
        names = self.texts("names") or [""] * len(self.values)
        return [(name or str(at), value) for at, (name, value) in enumerate(zip(names, self.values, strict=True), 1)]


NOTHING = RValue(NULL)


def _decoded(text: bytes, encoding: str) -> str:
    try:
        return text.decode(encoding)
    except UnicodeError:  # older files from Windows do not name their encoding
        return text.decode("cp1252", "replace")


class _Binary:
    """Numbers and strings from a stream of blocks."""

    def __init__(self, start: bytes, blocks: Iterator[bytes], order: str) -> None:
        self._data, self._at, self._blocks, self._order = start, 0, blocks, order
        self.encoding = "utf-8"

    def _fill(self, size: int) -> None:
        if (held := len(self._data) - self._at) < size:
            parts = [self._data[self._at :]]
            while held < size and (block := next(self._blocks, b"")):
                parts.append(block)
                held += len(block)
            self._data, self._at = b"".join(parts), 0

    def _take(self, size: int) -> memoryview:
        self._fill(size)
        if size < 0 or self._at + size > len(self._data):
            raise ValueError("it is cut short")
        self._at += size
        return memoryview(self._data)[self._at - size : self._at]

    def chars(self, size: int) -> bytes:
        return bytes(self._take(size))

    def skip_raw(self, size: int) -> None:
        self._take(size)

    def integer(self) -> int:
        return int.from_bytes(self._take(4), "big" if self._order == ">" else "little", signed=True)

    def numbers(self, dtype: str, length: int) -> Any:
        return np.frombuffer(self._take(length * np.dtype(dtype).itemsize), self._order + dtype).astype(dtype)

    def string(self, flags: int) -> str | None:
        if (size := self.integer()) == -1:
            return None
        is_native = not flags >> 12 & 0b1100
        return _decoded(self.chars(size), "cp1252" if flags & IS_LATIN1 else self.encoding if is_native else "utf-8")

    def strings(self, length: int) -> pa.Array:
        """Some of the next `length` strings."""
        if length > FEW_STRINGS and self._order == ">" and (found := self._in_bulk(length)) is not None:
            return found
        some = length if length <= FEW_STRINGS else min(length, WINDOW_BYTES // 8)
        return pa.array([self.string(self.integer()) for _ in range(some)], pa.string())

    def _in_bulk(self, length: int) -> pa.Array | None:
        """Finds all that looks like the head of a string, and takes those that follow on from each other."""
        self._fill(size := min(WINDOW_BYTES, 32 * length))
        window = np.frombuffer(self._data, np.uint8)[self._at : self._at + size]
        heads = np.flatnonzero(window[3:-4] == CHARS)
        heads = heads[(window[heads] == 0) & (window[heads + 2] & 15 == 0) & np.isin(window[heads + 4], (0, 255))]
        heads = heads[:length]
        if not len(heads) or heads[0]:
            return None
        sizes = window[heads[:, None] + np.arange(4, 8)].view(">i4")[:, 0].astype(np.int64)
        ends = heads + 8 + np.maximum(sizes, 0)
        is_sound = (ends <= len(window)) & np.r_[True, heads[1:] == ends[:-1]]
        if not (taken := len(heads) if is_sound.all() else int(is_sound.argmin())):
            return None
        edges = np.column_stack([heads + 8, ends])[:taken].ravel().astype(np.int32)
        with_heads = pa.Array.from_buffers(
            pa.binary(), 2 * taken - 1, [None, pa.py_buffer(edges), pa.py_buffer(window)]
        )
        texts = with_heads.take(pa.array(np.arange(taken) * 2, mask=sizes[:taken] < 0))
        is_ascii = not (np.frombuffer(texts.buffers()[2] or b"", np.uint8) > 127).any()
        if not is_ascii:  # each has its own encoding
            return pa.array([self.string(self.integer()) for _ in range(taken)], pa.string())
        self._at += int(ends[taken - 1])
        return texts.cast(pa.string())


class _Ascii(_Binary):
    """The same from a file saved with ascii = TRUE, which has a value on each line."""

    def _line(self) -> bytes:
        while (end := self._data.find(b"\n", self._at)) < 0:
            self._fill((held := len(self._data) - self._at) + 1)
            if len(self._data) - self._at == held:
                raise ValueError("it is cut short")
        return bytes(self._take(end + 1 - self._at)).rstrip(b"\r\n")

    def chars(self, size: int) -> bytes:
        return self._line().replace(b"\\?", b"?").decode("unicode_escape").encode("latin1")

    def skip_raw(self, size: int) -> None:
        for _ in range(size):
            self._line()

    def integer(self) -> int:
        return MISSING_INTEGER if (line := self._line()) == b"NA" else int(line)

    def numbers(self, dtype: str, length: int) -> Any:
        if dtype == "i4":
            return np.array([self.integer() for _ in range(length)], dtype)
        lines = (self._line().decode() for _ in range(length * np.dtype(dtype).itemsize // 8))
        values = [np.nan if line == "NA" else float.fromhex(line) if "0x" in line else float(line) for line in lines]
        return np.array(values, "f8").view(dtype)


def _expanded(form: str, state: RValue) -> RValue:
    """A vector that R stores in short: a run of numbers, numbers that stand for text, or a wrapped vector."""
    if form in ("compact_intseq", "compact_realseq"):
        length, first, step = map(int, state.values)
        return RValue(INTEGER if form == "compact_intseq" else DOUBLE, range(first, first + length * step, step))
    if form == "deferred_string" or form.startswith("wrap_"):
        return RValue(state.values[0].kind, state.values[0].values)
    return RValue(NULL)


class _Parser:
    def __init__(self, stream: _Binary) -> None:
        self.stream, self._objects = stream, 0
        self._referable: list[RValue] = []

    def item(self, flags: int | None = None) -> RValue:
        flags = self.stream.integer() if flags is None else flags
        kind = flags & 255
        self._objects += 1
        if self._objects > MOST_OBJECTS:
            raise ValueError(f"it holds over {MOST_OBJECTS:,} objects, which is the limit")
        if kind in SINGLETONS:
            return NOTHING
        if kind == REFERENCE:
            return self._referable[(flags >> 8 or self.stream.integer()) - 1]
        if kind in PAIRS:
            return self._pairs(flags)
        if kind == ALTREP:
            about, state = self.item(), self.item()
            value = _expanded(about.values[0].values, state)
            value.attributes = self._attributes()
            return value
        if kind in (SYMBOL, ENVIRONMENT, *NAMED_ELSEWHERE):
            return self._named(kind)
        value = RValue(kind, self._content(kind, flags))
        if flags & HAS_ATTRIBUTES:
            value.attributes = self._attributes()
        return value

    def _attributes(self) -> dict[str, RValue]:
        pairs = self.item()
        return dict(pairs.items()) if pairs.kind == PAIRLIST else {}

    def _pairs(self, flags: int) -> RValue:
        kind, names, values = flags & 255, [], []
        while flags & 255 in PAIRS:
            if flags & HAS_ATTRIBUTES:
                self.item()
            tag = self.item() if flags & HAS_TAG else NOTHING
            names.append(tag.values if tag.kind == SYMBOL else "")
            values.append(self.item())
            flags = self.stream.integer()
        self.item(flags)
        return RValue(kind, values, {"names": RValue(STRINGS, pa.array(names, pa.string()))})

    def _named(self, kind: int) -> RValue:
        self._referable.append(value := RValue(kind))
        if kind == SYMBOL:
            value.values = self.item().values
        else:
            self.stream.integer()
            for _ in range(4 if kind == ENVIRONMENT else self.stream.integer()):
                self.item()
        return value

    def _content(self, kind: int, flags: int) -> Any:
        if kind in NUMBER_TYPES:
            return self.stream.numbers(NUMBER_TYPES[kind], self.stream.integer())
        if kind == CHARS:
            return self.stream.string(flags)
        if kind == STRINGS:
            return self._strings(self.stream.integer())
        if kind in (LIST, EXPRESSIONS):
            return [self.item() for _ in range(self.stream.integer())]
        if kind in (POINTER, WEAK_REFERENCE):
            self._referable.append(NOTHING)
            return [self.item(), self.item()] if kind == POINTER else None
        if kind in (SPECIAL, BUILTIN):
            self.stream.chars(self.stream.integer())
        elif kind == RAW:
            self.stream.skip_raw(self.stream.integer())
        elif kind == BYTECODE:
            self.stream.integer()
            self._skip_bytecode()
        elif kind != S4:
            raise ValueError(f"it holds an object of unknown type {kind}")
        return None

    def _strings(self, length: int) -> pa.ChunkedArray:
        """Long vectors mostly repeat a few codes, so each is kept once."""
        chunks, is_long = [], length > FEW_STRINGS
        while length > 0:
            chunk = self.stream.strings(length)
            chunks.append(pc.dictionary_encode(chunk) if is_long else chunk)
            length -= len(chunk)
        return pa.chunked_array(chunks, None if chunks else pa.string())

    def _skip_bytecode(self) -> None:
        self.item()
        for _ in range(self.stream.integer()):
            if (kind := self.stream.integer()) == BYTECODE:
                self._skip_bytecode()
            else:
                self._skip_constant(kind)

    def _skip_constant(self, kind: int) -> None:
        while kind in (SHARED_CODE_DEFINITION, PAIRLIST, CALL, PAIRLIST_WITH_ATTRIBUTES, CALL_WITH_ATTRIBUTES):
            if kind == SHARED_CODE_DEFINITION:
                self.stream.integer()
                kind = self.stream.integer()
            if kind in (PAIRLIST_WITH_ATTRIBUTES, CALL_WITH_ATTRIBUTES):
                self.item()
            self.item()
            self._skip_constant(self.stream.integer())
            kind = self.stream.integer()
        if kind == SHARED_CODE:
            self.stream.integer()
        else:
            self.item()


def parse(blocks: Iterator[bytes]) -> RValue:
    """The object of an .rds file, or the named objects of an .RData file."""
    start = next(blocks, b"")
    if not (head := re.match(rb"(?:RD[XAB][23]\r?\n)?([XAB])\r?\n", start)):
        raise ValueError("it was not written by save or saveRDS")
    form = _Ascii if head[1] == b"A" else _Binary
    stream = form(start[head.end() :], blocks, ">" if head[1] == b"X" else "<")
    version, _, _ = (stream.integer() for _ in range(3))
    if version == 3:
        native = stream.chars(stream.integer()).decode()
        try:
            stream.encoding = codecs.lookup(native).name
        except LookupError:
            stream.encoding = "utf-8"
    return _Parser(stream).item()
