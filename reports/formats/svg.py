"""Writes a drawing as SVG, for browsers."""

import base64
import re
from html import escape
from itertools import groupby

from ..drawing.marks import Drawing, Label, Mark, Raster, Shape
from ..fonts import FIGURE_FONTS

ANCHORS = {0: "start", 0.5: "middle", 1: "end"}
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _paint(shape: Shape) -> str:
    paint = f'fill="{shape.fill or "none"}"'
    if shape.fill and shape.fill_opacity < 1:
        paint += f' fill-opacity="{shape.fill_opacity:g}"'
    if stroke := shape.stroke:
        paint += f' stroke="{stroke.colour}" stroke-width="{stroke.width:g}"'
        paint += f' stroke-linecap="{stroke.cap}" stroke-linejoin="{stroke.join}"'
        if stroke.opacity < 1:
            paint += f' stroke-opacity="{stroke.opacity:g}"'
        if stroke.dashes:
            paint += f' stroke-dasharray="{" ".join(map(str, stroke.dashes))}" stroke-dashoffset="{stroke.dash_offset}"'
    return paint


def _element(mark: Mark, name: str) -> str:
    if isinstance(mark, Label):
        turn = f' transform="rotate({-mark.angle:g} {mark.x} {mark.y})"' if mark.angle else ""
        style = f'font-size="{mark.size:g}" fill="{mark.colour}" text-anchor="{ANCHORS[mark.anchor]}"'
        return f'<text x="{mark.x}" y="{mark.y}" {style}{turn}>{escape(NOT_IN_XML.sub("", mark.text))}</text>'
    if isinstance(mark, Raster):
        box = f'x="{mark.x:.3f}" y="{mark.y:.3f}" width="{mark.width:.3f}" height="{mark.height:.3f}"'
        return f'<image {box} preserveAspectRatio="none" href="data:image/png;base64,{mark.png}"/>'
    if mark.places:
        uses = "".join(f'<use href="#{name}" x="{x}" y="{y}"/>' for x, y in mark.places)
        return f'<defs><path id="{name}" d="{mark.path}"/></defs><g {_paint(mark)}>{uses}</g>'
    return f'<path d="{mark.path}" {_paint(mark)}/>'


def as_svg(drawing: Drawing, style: str = "") -> str:
    width, height = f"{drawing.width:g}", f"{drawing.height:g}"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}"'
        f' font-family="{",".join(FIGURE_FONTS)}"><style>{style}</style>'
    ]
    runs = groupby(drawing.marks, lambda mark: mark.clip if isinstance(mark, Shape) else None)
    for run, (clip, marks) in enumerate(runs):
        elements = "\n".join(_element(mark, f"m{run}-{at}") for at, mark in enumerate(marks))
        if clip:
            frame = '<rect x="{}" y="{}" width="{}" height="{}"/>'.format(*clip)
            elements = f'<clipPath id="c{run}">{frame}</clipPath><g clip-path="url(#c{run})">{elements}</g>'
        parts.append(elements)
    return "\n".join([*parts, "</svg>"])


def svg_url(drawing: Drawing, style: str = "") -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(as_svg(drawing, style).encode()).decode()
