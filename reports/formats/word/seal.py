"""Tells a Word file as codend wrote it from one that has been edited. The file carries a digest of its own content."""

import hashlib
import zipfile
from collections.abc import Mapping
from pathlib import Path

BLANK = b"codend:" + b"0" * 64  # the digest's place among the document's properties
PROPERTIES = "docProps/core.xml"


def _digest(files: Mapping[str, bytes]) -> bytes:
    digests = [(name, hashlib.sha256(content).hexdigest()) for name, content in sorted(files.items())]
    return b"codend:" + hashlib.sha256(repr(digests).encode()).hexdigest().encode()


def sealed(files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {**files, PROPERTIES: files[PROPERTIES].replace(BLANK, _digest(files))}


def is_as_written(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        seal = files[PROPERTIES].partition(b"<dc:identifier>")[2][: len(BLANK)]
    except Exception:  # whatever it is, it is not ours to discard
        return False
    return seal == _digest({**files, PROPERTIES: files[PROPERTIES].replace(seal, BLANK)})
