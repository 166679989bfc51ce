"""Axes whose ticks are quick to lay out.

Matplotlib makes five artists for each tick and measures them a dozen times, which is most of the time that a figure
takes. These axes put the same marks in the same places without them. Ticks are major, outward and at the left and
bottom, have no offset, and are styled by rcParams alone.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib import figure, rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform

from .recorder import Surface

ALIGNMENTS = {"x": ("center", "top"), "y": ("right", "center_baseline")}
ROUNDING = 1e-6  # points by which a tick may lie beyond the end of its axis


@dataclass(frozen=True)
class _Tick:
    position: float  # along the axis
    label: str
    baseline: float
    box: tuple[float, float, float, float]  # of the label: left, bottom, right, top


@cache
def _specimen(name: str, size: Any) -> Text:
    sheet = figure.Figure()
    Surface(sheet)
    horizontal, vertical = ALIGNMENTS[name]
    return sheet.text(0, 0, "", size=size, ha=horizontal, va=vertical, transform=IdentityTransform())


@lru_cache(maxsize=4096)
def _label_extents(name: str, size: Any, label: str) -> tuple[float, ...]:
    """Left, bottom, right, top and baseline, from the point where a tick's label is held."""
    text = _specimen(name, size)
    text.set_text(label)
    text.set_verticalalignment("baseline")
    descent = -text.get_window_extent().y0
    text.set_verticalalignment(ALIGNMENTS[name][1])  # type: ignore[arg-type]
    box = text.get_window_extent()
    return *box.extents, box.y0 + descent


class _QuickAxis(Axis):
    axis_name: str
    aligned_with: tuple["_QuickAxis", ...] = ()
    _placed: tuple[object, list[_Tick]] = (None, [])

    def _style(self, key: str) -> Any:
        return rcParams[f"{self.axis_name}tick.{key}"]  # type: ignore[index]

    def _place_ticks(self) -> list[_Tick]:
        is_x, frame = self.axis_name == "x", self.axes.bbox
        values = np.asarray(self.get_majorticklocs(), dtype=float)
        labels = self.get_major_formatter().format_ticks(values.tolist())
        start, end = self.get_transform().transform(self.get_view_interval())
        low, high = frame.intervalx if is_x else frame.intervaly
        positions = low + (high - low) * (self.get_transform().transform(values) - start) / (end - start)
        edge = (frame.y0 if is_x else frame.x0) - self._style("major.size") - self._style("major.pad")
        ticks = []
        for position, label in zip(positions.tolist(), labels, strict=True):
            if low - ROUNDING <= position <= high + ROUNDING:
                x, y = (position, edge) if is_x else (edge, position)
                left, bottom, right, top, baseline = _label_extents(self.axis_name, self._style("labelsize"), label)
                ticks.append(_Tick(position, label, y + baseline, (x + left, y + bottom, x + right, y + top)))
        return ticks

    def _ticks(self) -> list[_Tick]:
        """Only a finished figure is laid out, so the ticks move only with the frame and the limits."""
        state = (*self.get_view_interval(), *self.axes.bbox.extents)
        if self._placed[0] != state:
            self._placed = state, self._place_ticks()
        return self._placed[1]

    def _place_title(self) -> None:
        frame = self.axes.bbox
        boxes = [tick.box for axis in self.aligned_with or (self,) for tick in axis._ticks()]
        if self.axis_name == "x":
            x, y = (frame.x0 + frame.x1) / 2, min([frame.y0, *(box[1] for box in boxes)]) - self.labelpad
        else:
            x, y = min([frame.x0, *(box[0] for box in boxes)]) - self.labelpad, (frame.y0 + frame.y1) / 2
        self.set_label_coords(x, y, IdentityTransform())

    def get_tightbbox(self, renderer: RendererBase | None = None, *, for_layout_only: bool = False) -> Bbox | None:
        boxes = [tick.box for tick in self._ticks() if tick.label]
        if self.label.get_text():
            self._place_title()
            left, bottom, right, top = self.label.get_window_extent(renderer).extents
            # No margin can make room for a title that is longer than its axis.
            if for_layout_only and self.axis_name == "x":
                left = right = (left + right) / 2
            elif for_layout_only:
                bottom = top = (bottom + top) / 2
            boxes.append((left, bottom, right, top))
        if not boxes:
            return None
        corners = np.reshape(boxes, (-1, 2))
        return Bbox([corners.min(axis=0), corners.max(axis=0)])

    def _draw_across(
        self, renderer: RendererBase, ends: tuple[float, float], colour: str, width: float, cap: Any
    ) -> None:
        """A line at each tick."""
        points = np.array([(tick.position, end) for tick in self._ticks() for end in ends])
        codes = [Path.MOVETO, Path.LINETO] * (len(points) // 2)
        pen = renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(width)
        pen.set_capstyle(cap)
        renderer.draw_path(pen, Path(points if self.axis_name == "x" else points[:, ::-1], codes), IdentityTransform())

    def draw(self, renderer: RendererBase) -> None:
        if ticks := self._ticks():
            low, high = self.axes.bbox.intervaly if self.axis_name == "x" else self.axes.bbox.intervalx
            colour, length = self._style("color"), self._style("major.size")
            if self.get_tick_params()["gridOn"]:
                self._draw_across(renderer, (low, high), rcParams["grid.color"], rcParams["grid.linewidth"], "butt")
            self._draw_across(renderer, (low, low - length), colour, self._style("major.width"), "butt")
            text, pen = _specimen(self.axis_name, self._style("labelsize")), renderer.new_gc()
            pen.set_foreground(colour)
            page_height = renderer.get_canvas_width_height()[1]
            for tick in ticks:
                y = page_height - tick.baseline
                renderer.draw_text(pen, tick.box[0], y, tick.label, text.get_fontproperties(), 0, mtext=text)
        self._place_title()
        self.label.draw(renderer)


class _QuickXAxis(_QuickAxis, XAxis):
    pass


class _QuickYAxis(_QuickAxis, YAxis):
    pass


class Panel(Axes):
    def _init_axis(self) -> None:
        """The hook of matplotlib's custom projections."""
        self.xaxis, self.yaxis = _QuickXAxis(self, clear=False), _QuickYAxis(self, clear=False)
        for spine in self.spines.values():
            spine.set_in_layout(False)  # they lie on the frame


class Canvas(figure.Figure):
    """A figure of `Panel`s."""

    def align_ylabels(self, axs: Any = None) -> None:
        columns: dict[int, list[_QuickAxis]] = {}
        for panel in self.axes if axs is None else axs:
            if (place := panel.get_subplotspec()) and isinstance(panel.yaxis, _QuickAxis):
                columns.setdefault(place.colspan.start, []).append(panel.yaxis)
        for column in columns.values():
            for axis in column:
                axis.aligned_with = tuple(column)
