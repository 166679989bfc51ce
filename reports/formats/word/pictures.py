"""Pictures for Word. An SVG is drawn as a PNG, since Word would set its text in other fonts, or not show it at all."""

import base64
import io
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote_to_bytes

import matplotlib as mpl
import resvg_py
from lxml import etree
from PIL import ExifTags, Image, ImageOps

from ...fonts import FACES, FIGURE_FONTS, FOLDER, FONT
from ...results import ResultsError
from .markup import NAMESPACES, Xml, local_name, xml
from .package import Part, parse, picture_part
from .source import Html

DOTS_PER_POINT = 300 / 72
EMU_PER_POINT = 12_700
POINTS_PER_UNIT = {"": 0.75, "px": 0.75, "pt": 1, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}
FONT_FILES = [
    *(FOLDER / f"SourceSansPro-{face}.ttf" for face in FACES),
    Path(mpl.get_data_path(), "fonts/ttf/DejaVuSans.ttf"),
]


@dataclass(frozen=True)
class Room:
    """The most that a picture may take, in points."""

    width: float
    height: float


def _points(length: str, whole: float) -> float | None:
    match = re.fullmatch(r"\s*(\d+\.?\d*)\s*(%|px|pt|pc|in|cm|mm|)\s*", length)
    return float(match[1]) * POINTS_PER_UNIT.get(match[2], whole / 100) if match else None


def _drawn(content: bytes, room: Room) -> tuple[bytes, float]:
    """An SVG as a PNG, and its width. The renderer would read any file that it names, so those names are taken out."""
    svg = parse(content)
    for element in svg.iter():
        for key, value in element.items():
            is_link = etree.QName(key).localname == "href"
            if is_link and not str(value).startswith("data:" if local_name(element) == "image" else ("data:", "#")):
                del element.attrib[key]
        if local_name(element) == "feImage":
            element.attrib.clear()
    is_ours = svg.get("font-family") == ",".join(FIGURE_FONTS)
    png = resvg_py.svg_to_bytes(
        etree.tostring(svg, encoding="unicode"),
        width=round(room.width * DOTS_PER_POINT),
        height=round(room.height * DOTS_PER_POINT),
        dpi=96,
        skip_system_fonts=is_ours,
        font_files=list(map(str, FONT_FILES)),
        font_family=FONT,
        serif_family=FONT,
        sans_serif_family=FONT,
    )
    own_width = None if is_ours else _points(svg.get("width", ""), room.width)
    return bytes(png), own_width or room.width


def _upright(content: bytes) -> bytes:
    """Word takes no notice of the turn that a camera records."""
    image = Image.open(io.BytesIO(content))
    if image.format in ("PNG", "JPEG") and image.getexif().get(ExifTags.Base.Orientation, 1) == 1:
        return content
    turned = io.BytesIO()
    if image.format in ("JPEG", "MPO"):
        ImageOps.exif_transpose(image).convert("RGB").save(turned, "jpeg", quality=95)
    else:
        ImageOps.exif_transpose(image).convert("RGBA").save(turned, "png")
    return turned.getvalue()


def _loaded(url: str, room: Room) -> tuple[Part, float, float]:
    """The picture, its own width in points, and its height over its width."""
    kind, _, data = url.partition(",")
    content = base64.b64decode(data) if kind.endswith(";base64") else unquote_to_bytes(data)
    content, width = _drawn(content, room) if "svg" in kind else (_upright(content), 0)
    image = Image.open(io.BytesIO(content))
    part = picture_part(content, str(image.format).lower())
    return part, width or image.width * POINTS_PER_UNIT["px"], image.height / image.width


def picture(img: Html, room: Room, owner: Part, number: int) -> Xml:
    alt = img.get("alt", "")
    try:
        part, width, shape = _loaded(img.get("src", ""), room)
    except (ValueError, OSError, SyntaxError, Image.DecompressionBombError) as error:
        raise ResultsError(f'The picture "{alt[:80]}" cannot be read for Word. Save it again: {error}') from error
    styled = re.search(r"(?<![-\w])width:([^;]*)", img.get("style", ""))
    asked = _points(styled[1] if styled else img.get("width", ""), room.width)
    width = min(asked or width, room.width, room.height / shape)
    size = dict(cx=round(width * EMU_PER_POINT), cy=round(width * shape * EMU_PER_POINT))
    names = dict(id=number, name=f"Picture {number}", descr=alt)
    image = xml("a:blip", **{"r:embed": owner.link("image", part)})
    frame = xml("a:xfrm", xml("a:off", x=0, y=0), xml("a:ext", **size))
    shown = xml(
        "pic:pic",
        xml("pic:nvPicPr", xml("pic:cNvPr", **names), xml("pic:cNvPicPr")),
        xml("pic:blipFill", image, xml("a:stretch", xml("a:fillRect"))),
        xml("pic:spPr", frame, xml("a:prstGeom", xml("a:avLst"), prst="rect")),
    )
    inline = xml(
        "wp:inline",
        xml("wp:extent", **size),
        xml("wp:docPr", **names),
        xml("wp:cNvGraphicFramePr", xml("a:graphicFrameLocks", noChangeAspect=1)),
        xml("a:graphic", xml("a:graphicData", shown, uri=NAMESPACES["pic"])),
        **dict.fromkeys(("distT", "distB", "distL", "distR"), 0),
    )
    return xml("drawing", inline)
