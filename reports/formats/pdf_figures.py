"""Writes a drawing straight into a page of WeasyPrint's, which is many times quicker than having it read SVG.

This rests on parts of WeasyPrint that are not public, so `pdf.py` uses it only with the release that it is tested with.
"""

import base64
import hashlib
import io
import math
import re
import zlib
from itertools import groupby
from typing import Any

import pydyf
from PIL import Image
from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_emojis, draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg.text import Style, TextBox
from weasyprint.text.line_break import split_first_line

from ..drawing.marks import Drawing, Label, Raster, Shape
from ..fonts import FIGURE_FONTS

PIXELS_PER_POINT = 4 / 3
OPERATORS = {"M": "m", "L": "l", "C": "c", "Z": "h"}
CAPS = {"butt": 0, "round": 1, "square": 2}
JOINS = {"miter": 0, "round": 1, "bevel": 2}


def _rgb(colour: str) -> str:
    return " ".join(f"{part / 255:.6f}" for part in bytes.fromhex(colour[1:]))


def _draw_shape(stream: Any, shape: Shape) -> None:
    path = " ".join(f"{points} {OPERATORS[command]}" for command, points in re.findall("([A-Z])([^A-Z]*)", shape.path))
    operators = []
    if shape.fill:
        stream.set_alpha(shape.fill_opacity)
        operators.append(f"{_rgb(shape.fill)} rg")
    if stroke := shape.stroke:
        stream.set_alpha(stroke.opacity, stroke=True)
        operators.append(f"{_rgb(stroke.colour)} RG {stroke.width:f} w {CAPS[stroke.cap]} J {JOINS[stroke.join]} j")
        operators.append(f"[{' '.join(map(str, stroke.dashes))}] {stroke.dash_offset:f} d")
    painted = f"{path} {'B' if shape.fill and stroke else 'f' if shape.fill else 'S'}"
    operators += [f"q 1 0 0 1 {x} {y} cm {painted} Q" for x, y in shape.places] or [painted]
    stream.stream.append("\n".join(operators).encode())


class _Pixels:
    """A raster as WeasyPrint's streams take it."""

    def __init__(self, raster: Raster) -> None:
        self.png = base64.b64decode(raster.png)
        self.id = hashlib.sha256(self.png).hexdigest()[:32]

    def get_x_object(self, _interpolate: bool, _dpi_ratio: float) -> Any:
        def x_object(image: Image.Image, space: str, **more: Any) -> Any:
            size = {"Width": image.width, "Height": image.height, "BitsPerComponent": 8}
            kind = {"Type": "/XObject", "Subtype": "/Image", "Filter": "/FlateDecode", "Interpolate": "true"}
            return pydyf.Stream([zlib.compress(image.tobytes(), 4)], kind | size | {"ColorSpace": space} | more)

        image = Image.open(io.BytesIO(self.png))
        return x_object(image.convert("RGB"), "/DeviceRGB", SMask=x_object(image.getchannel("A"), "/DeviceGray"))


def _draw_raster(stream: Any, raster: Raster) -> None:
    with stream.stacked():
        stream.set_alpha(1)
        stream.transform(raster.width, 0, 0, -raster.height, raster.x, raster.y + raster.height)
        stream.draw_x_object(stream.add_image(_Pixels(raster), interpolate=True, ratio=1))


class PageFigure:
    """Stands in WeasyPrint's cache of images for the drawing's URL."""

    def __init__(self, drawing: Drawing, fonts: Any) -> None:
        self.drawing = drawing
        self.style = Style(INITIAL_VALUES | {"font_family": list(FIGURE_FONTS)})
        self.style.font_config = fonts

    def get_intrinsic_size(self, _resolution: float, _font_size: float) -> tuple[float, float, float]:
        width, height = self.drawing.width, self.drawing.height
        return width * PIXELS_PER_POINT, height * PIXELS_PER_POINT, width / height

    def _draw_label(self, stream: Any, label: Label) -> None:
        self.style["font_size"] = label.size
        layout, _, _, width, _, baseline = split_first_line(label.text, self.style, None, None, 0)
        layout.reactivate(self.style)
        box = TextBox(layout, self.style)
        box.baseline = baseline
        cos, sin = math.cos(math.radians(label.angle)), math.sin(math.radians(label.angle))
        x, y = label.x - label.anchor * width * cos, label.y + label.anchor * width * sin
        stream.set_alpha(1)
        stream.stream.append(f"{_rgb(label.colour)} rg".encode())
        stream.begin_text()
        emojis = draw_first_line(stream, box, "none", "none", Matrix(cos, -sin, -sin, -cos, x, y))
        stream.end_text()
        draw_emojis(stream, self.style, x, y, emojis)

    def draw(self, stream: Any, width: float, height: float, _style: Any) -> None:
        """As an SVG would, the drawing keeps its proportions in the middle of its box, and is clipped to it."""
        drawing = self.drawing
        scale = min(width / drawing.width, height / drawing.height)
        stream.transform(scale, 0, 0, scale, (width - scale * drawing.width) / 2, (height - scale * drawing.height) / 2)
        whole = (0, 0, drawing.width, drawing.height)
        for clip, marks in groupby(drawing.marks, lambda mark: mark.clip if isinstance(mark, Shape) else None):
            with stream.stacked():
                stream.rectangle(*clip or whole)
                stream.clip()
                stream.end()
                for mark in marks:
                    if isinstance(mark, Shape):
                        _draw_shape(stream, mark)
                    elif isinstance(mark, Label):
                        self._draw_label(stream, mark)
                    else:
                        _draw_raster(stream, mark)
