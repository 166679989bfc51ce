"""A matplotlib backend that keeps what is drawn as marks."""

import base64
import io
import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from .marks import Drawing, Label, Mark, Raster, Shape, Stroke

POINTS_PER_INCH = 72
RASTER_DPI = 220  # for dense layers, which would make large and slow pages as vectors
ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}


@lru_cache(maxsize=4096)
def _measure(text: str, font: FontProperties) -> tuple[float, float, float]:
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)


def _hex(colour: Any) -> str:
    red, green, blue = (round(255 * part) for part in colour[:3])
    return f"#{red:02x}{green:02x}{blue:02x}"


def _opacity(gc: GraphicsContextBase, colour: Any) -> float:
    return float(gc.get_alpha() if gc.get_forced_alpha() or len(colour) < 4 else colour[3])


def _stroke(gc: GraphicsContextBase) -> Stroke | None:
    colour, width = gc.get_rgb(), float(gc.get_linewidth())
    if not (width and (opacity := _opacity(gc, colour))):
        return None
    offset, dashes = gc.get_dashes()
    lengths = [] if dashes is None else np.asarray(dashes, float).round(3).tolist()
    cap = gc.get_capstyle().replace("projecting", "square")
    return Stroke(_hex(colour), opacity, width, cap, gc.get_joinstyle(), lengths, float(offset))


def _commands(cleaned: Path) -> str:
    points = iter(np.asarray(cleaned.vertices).tolist())
    commands, last = [], [0.0, 0.0]
    for code, point in zip(codes := iter(np.asarray(cleaned.codes).tolist()), points, strict=True):
        if code in (Path.MOVETO, Path.LINETO):
            commands.append(f"{'M' if code == Path.MOVETO else 'L'}{point[0]:.3f} {point[1]:.3f}")
            last = point
        elif code == Path.CLOSEPOLY:
            commands.append("Z")
        elif code != Path.STOP:
            rest = [next(points) for _ in range(Path.NUM_VERTICES_FOR_CODE[code] - 1) if next(codes)]
            controls = [point, *rest] if code == Path.CURVE4 else _as_cubic(last, point, rest[0])
            commands.append("C" + " ".join(f"{x:.3f} {y:.3f}" for x, y in controls))
            last = controls[-1]
    return "".join(commands)


def _as_cubic(start: list[float], control: list[float], end: list[float]) -> list[list[float]]:
    """PDF has no quadratic curves."""
    return [*((np.array([start, end]) + 2 * np.array(control)) / 3).tolist(), end]


class _Recorder(RendererBase):
    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.width, self.height = width, height
        self.marks: list[Mark] = []
        self._flip = np.array([[1, 0, 0], [0, -1, height], [0, 0, 1]])

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        return _measure(s, prop.copy())

    def _from_top(self, transform: Transform) -> Affine2D:
        return Affine2D(self._flip @ transform.get_matrix())

    def _add_shape(self, gc: GraphicsContextBase, path: str, face: Any, places: Any = ()) -> None:
        if gc.get_hatch() or gc.get_clip_path()[0] is not None:
            raise NotImplementedError("Figures can have no hatching, and can be clipped only to rectangles.")
        clip = None
        if (box := gc.get_clip_rectangle()) is not None:
            left, bottom, width, height = box.bounds
            clip = [round(float(each), 3) for each in (left, self.height - bottom - height, width, height)]
        opacity, stroke = 0 if face is None else _opacity(gc, face), _stroke(gc)
        if path and (opacity or stroke):
            self.marks.append(Shape(path, _hex(face) if opacity else None, opacity, stroke, clip, places))

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:  # noqa: N803
        is_line = rgbFace is None
        cleaned = path.cleaned(
            self._from_top(transform),
            remove_nans=True,
            clip=(0, 0, self.width, self.height) if is_line else None,
            simplify=is_line and path.should_simplify,
            curves=True,
        )
        self._add_shape(gc, _commands(cleaned), rgbFace)

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,  # noqa: N803 (matplotlib's name)
    ) -> None:
        points = self._from_top(trans).transform(path.vertices)
        on_page = ((points >= -1) & (points <= (self.width + 1, self.height + 1))).all(axis=1)
        if on_page.any():
            marker = marker_path.cleaned(Affine2D(marker_trans.get_matrix()).scale(1, -1), curves=True)
            self._add_shape(gc, _commands(marker), rgbFace, points[on_page].round(3).tolist())

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        """Text is held where it is aligned, so that it stays there in a font of other widths."""
        anchor = ANCHORS[mtext.get_horizontalalignment()] if mtext else 0.0
        along = anchor * self.get_text_width_height_descent(s, prop, ismath)[0]
        x, y = x + along * math.cos(math.radians(angle)), y - along * math.sin(math.radians(angle))
        size, colour = prop.get_size_in_points(), _hex(gc.get_rgb())
        self.marks.append(Label(s, round(float(x), 3), round(float(y), 3), float(angle), anchor, size, colour))

    def get_image_magnification(self) -> float:
        return RASTER_DPI / POINTS_PER_INCH

    def draw_image(self, gc: GraphicsContextBase, x: float, y: float, im: Any, transform: Any = None) -> None:
        png = io.BytesIO()
        Image.fromarray(im[::-1]).save(png, "png", compress_level=3)
        height, width = (pixels / self.get_image_magnification() for pixels in im.shape[:2])
        top = self.height - float(y) - height
        self.marks.append(Raster(base64.b64encode(png.getvalue()).decode(), float(x), top, width, height))


class Surface(FigureCanvasBase):
    """Gives a figure the recorder to measure its text with."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        figure.set_dpi(POINTS_PER_INCH)
        width, height = map(float, figure.bbox.size)
        self.recorder = _Recorder(width, height)

    def get_renderer(self) -> RendererBase:
        return self.recorder


def record(figure: Figure) -> Drawing:
    """Lays the figure out and draws it, once. `savefig` would draw it twice."""
    recorder = Surface(figure).recorder
    width_in, height_in = figure.get_size_inches()
    figure.draw(MixedModeRenderer(figure, width_in, height_in, RASTER_DPI, recorder))  # type: ignore[arg-type, no-untyped-call]
    return Drawing(recorder.width, recorder.height, recorder.marks)
