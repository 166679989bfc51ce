"""A finished figure as plain data. Lengths are in points, from the top left corner."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Stroke:
    colour: str  # as #rrggbb
    opacity: float
    width: float
    cap: str  # butt, round or square
    join: str  # miter, round or bevel
    dashes: Sequence[float]
    dash_offset: float


@dataclass(frozen=True)
class Shape:
    path: str  # as in SVG, with only the commands M, L, C and Z
    fill: str | None
    fill_opacity: float
    stroke: Stroke | None
    clip: Sequence[float] | None  # left, top, width and height
    places: Sequence[Sequence[float]] = ()  # of a marker, which is drawn at each


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float  # of the baseline
    angle: float  # in degrees, anticlockwise
    anchor: float  # the share of the text that lies before x
    size: float
    colour: str


@dataclass(frozen=True)
class Raster:
    png: str  # in base 64
    x: float
    y: float
    width: float
    height: float


Mark = Shape | Label | Raster


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    marks: Sequence[Mark]  # the lowest first
