"""Keeps one stock's drawings between runs, each under a digest of its sketch and of all that draws it."""

import contextlib
import hashlib
import json
import sys
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import PIL
from matplotlib import ft2font

from ..fonts import FIGURE_FONT_FILE
from .marks import Drawing, Label, Raster, Shape, Stroke
from .recorder import record
from .sketch import Sketch

SUFFIX = ".drawing"
KINDS = {kind.__name__: kind for kind in (Drawing, Label, Raster, Shape, Stroke)}


def _digest_of_tools() -> bytes:
    versions = [sys.version, ft2font.__freetype_version__, *(each.__version__ for each in (mpl, np, pd, PIL))]
    digest = hashlib.sha256(repr(versions).encode())
    for path in [FIGURE_FONT_FILE, *sorted(Path(__file__).parent.parent.rglob("*.py"))]:
        digest.update(path.read_bytes())
    return digest.digest()


# Taken as the code is loaded, since a process may outlast an upgrade of its files.
TOOLS = _digest_of_tools()


def _seal(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).hexdigest().encode()


def _from_json(fields: dict[str, Any]) -> object:
    return KINDS[fields.pop("kind")](**fields)


class Store:
    """Without a folder, or with one that cannot be used, every figure is drawn."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._used: set[Path] = set()

    def drawing_of(self, sketch: Sketch) -> Drawing:
        if self._folder is None:
            return record(sketch.figure())
        path = self._folder / (hashlib.sha256(TOOLS + sketch.digest()).hexdigest()[:32] + SUFFIX)
        self._used.add(path)
        with contextlib.suppress(OSError):
            seal, _, content = path.read_bytes().partition(b"\n")
            if seal == _seal(path.name, content):
                return json.loads(content, object_hook=_from_json)
        drawing = record(sketch.figure())
        content = json.dumps(drawing, default=lambda part: {"kind": type(part).__name__, **vars(part)}).encode()
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)  # so as not to write through a link
            path.write_bytes(_seal(path.name, content) + b"\n" + content)
        return drawing

    def drop_unused(self) -> None:
        if self._folder is not None:
            with contextlib.suppress(OSError):
                for path in set(self._folder.glob(f"*{SUFFIX}")) - self._used:
                    path.unlink()
