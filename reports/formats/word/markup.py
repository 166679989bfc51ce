"""The pieces of WordprocessingML. Word refuses a file whose properties are out of order, so their order is set here."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from lxml import etree

from ..svg import NOT_IN_XML

Xml: TypeAlias = etree._Element
Properties: TypeAlias = Mapping[str, object]  # by name: True, a value, attributes, or inner elements

OFFICE = "http://schemas.openxmlformats.org"
NAMESPACES = {
    "w": f"{OFFICE}/wordprocessingml/2006/main",
    "m": f"{OFFICE}/officeDocument/2006/math",
    "r": f"{OFFICE}/officeDocument/2006/relationships",
    "a": f"{OFFICE}/drawingml/2006/main",
    "wp": f"{OFFICE}/drawingml/2006/wordprocessingDrawing",
    "pic": f"{OFFICE}/drawingml/2006/picture",
}
TWIPS_PER_POINT = 20
ORDER = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs spacing ind jc outlineLvl",
    "rPr": "rStyle rFonts b i caps strike color spacing sz u vertAlign lang",
    "tblPr": "tblStyle tblStyleRowBandSize tblW tblBorders tblLayout tblCellMar tblLook tblCaption",
    "trPr": "cantSplit tblHeader",
    "tcPr": "tcW gridSpan vMerge tcBorders shd vAlign",
}


def name(prefixed: str) -> str:
    prefix, _, local = prefixed.rpartition(":")
    return f"{{{NAMESPACES[prefix]}}}{local}" if prefix else local


def local_name(element: Xml) -> str:
    return etree.QName(element).localname


def xml(tag: str, /, *children: Xml | None, **attributes: object) -> Xml:
    """The prefix `w` is understood. Attributes of text and of equations take their element's prefix."""
    prefix, _, local = tag.rpartition(":")
    prefix = prefix or "w"
    element = etree.Element(name(f"{prefix}:{local}"), nsmap={prefix: NAMESPACES[prefix]})
    for key, value in attributes.items():
        is_prefixed = prefix in ("w", "m") and ":" not in key
        element.set(name(f"{prefix}:{key}" if is_prefixed else key), NOT_IN_XML.sub("", str(value)))
    element.extend(child for child in children if child is not None)
    return element


def with_text(tag: str, text: str) -> Xml:
    element = xml(tag)
    element.text = NOT_IN_XML.sub("", text)
    element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    return element


def _property(key: str, value: object) -> Xml:
    if isinstance(value, dict):
        return xml(key, **value)
    if isinstance(value, list):
        return xml(key, *value)
    return xml(key) if value is True else xml(key, val=value)


def properties(kind: str, values: Properties) -> Xml | None:
    given = [key for key, value in values.items() if value is not None and value is not False]
    given.sort(key=ORDER[kind].split().index)
    return xml(kind, *(_property(key, values[key]) for key in given)) if given else None


def paragraph(style: str, content: Iterable[Xml] = (), **more: object) -> Xml:
    return xml("p", properties("pPr", {"pStyle": style, **more}), *content)


def restyle(element: Xml, **values: object) -> None:
    """Sets properties of a paragraph that `paragraph` made."""
    own, order = element[0], ORDER["pPr"].split()
    values = {key: value for key, value in values.items() if value}
    kept = [each for each in own if local_name(each) not in values]
    added = [_property(key, value) for key, value in values.items()]
    own[:] = sorted(kept + added, key=lambda each: order.index(local_name(each)))


def run(content: str | Xml, look: Properties | None = None) -> Xml:
    return xml("r", properties("rPr", look or {}), with_text("t", content) if isinstance(content, str) else content)


def field_start(instruction: str, look: Properties | None = None) -> list[Xml]:
    marks = [xml("fldChar", fldCharType=kind) for kind in ("begin", "separate")]
    return [run(each, look) for each in (marks[0], with_text("instrText", f" {instruction} "), marks[1])]


def field_end(look: Properties | None = None) -> Xml:
    return run(xml("fldChar", fldCharType="end"), look)


def field(instruction: str, shown: str, look: Properties | None = None) -> list[Xml]:
    """`shown` stands until Word works the field out."""
    return [*field_start(instruction, look), run(shown, look), field_end(look)]


def border(side: str, eighths: int, colour: str = "auto", space: int = 0) -> Xml:
    return xml(side, val="single", sz=eighths, space=space, color=colour)


def shading(colour: str) -> dict[str, str]:
    return dict(val="clear", color="auto", fill=colour)
