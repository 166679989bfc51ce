"""The report's typeface."""

import base64
import io
from functools import cache
from pathlib import Path

import font_source_sans_pro

FONT = "Source Sans Pro"
FIGURE_FONTS = (FONT, "DejaVu Sans", "sans-serif")
FOLDER = Path(font_source_sans_pro.__file__).parent / "files"
FIGURE_FONT_FILE = FOLDER / "SourceSansPro-Regular.ttf"
FACES = {"Regular": (400, "normal"), "It": (400, "italic"), "Semibold": (600, "normal")}
EMBEDDED_CHARACTERS = [*range(0x20, 0x100), *map(ord, "–−’“”…⁻⁰⁴⁵⁶⁷⁸⁹")]


def _face(face: str, url: str) -> str:
    weight, style = FACES[face]
    return f'@font-face {{ font-family: "{FONT}"; font-weight: {weight}; font-style: {style}; src: url("{url}") }}'


def installed_faces() -> str:
    return "\n".join(_face(face, (FOLDER / f"SourceSansPro-{face}.ttf").as_uri()) for face in FACES)


@cache
def embedded_face(face: str = "Regular") -> str:
    """Western letters only, to keep the HTML small. Others fall back on the reader's fonts."""
    from fontTools import subset

    options = subset.Options(flavor="woff", hinting=False, layout_features=[])
    font, subsetter, content = (
        subset.load_font(FOLDER / f"SourceSansPro-{face}.ttf", options),
        subset.Subsetter(options),
        io.BytesIO(),
    )
    subsetter.populate(unicodes=EMBEDDED_CHARACTERS)
    subsetter.subset(font)
    subset.save_font(font, content, options)
    return _face(face, "data:font/woff;base64," + base64.b64encode(content.getvalue()).decode())
