"""Puts a Word file together from the HTML that the PDF is also made from."""

from html import escape
from pathlib import Path

from lxml import etree

from ...customisation import Extras
from ..svg import NOT_IN_XML
from . import styles
from .blocks import Blocks
from .design import EDGE_TAGS, Design, agency_design, edge_part, plain_design
from .inline import Inline
from .lists import Lists
from .markup import NAMESPACES, OFFICE, TWIPS_PER_POINT, Xml, field, name, paragraph, run, xml
from .package import LINKS, WORD_TYPE, Part, parse, word_part, write_package
from .pictures import Room
from .seal import BLANK, PROPERTIES
from .source import Html, classes, parse_html, shown_body, text_of

TALLEST_PICTURE = 0.85  # of the page's text, which leaves room for a caption
PROPERTY_OF_META = {"author": "dc:creator", "description": "dc:description", "keywords": "cp:keywords"}


def _words(elements: list[Html]) -> str:
    return " ".join(word for each in elements for word in text_of(each).split())


def _properties(page: Html, language: str) -> Part:
    values = {"dc:title": _words(page.findall("head/title")), "dc:language": language, "dc:identifier": BLANK.decode()}
    for meta, key in PROPERTY_OF_META.items():
        values[key] = "; ".join(each.get("content", "") for each in page.findall(f"head/meta[@name='{meta}']"))
    entries = "".join(f"<{key}>{escape(NOT_IN_XML.sub('', text))}</{key}>" for key, text in values.items() if text)
    namespaces = (
        f'xmlns:cp="{OFFICE}/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"'
    )
    content = parse(f"<cp:coreProperties {namespaces}>{entries}</cp:coreProperties>".encode())
    return Part(PROPERTIES, "application/vnd.openxmlformats-package.core-properties+xml", content)


def _settings(design: Design, *, has_contents: bool) -> Xml:
    word_2013 = xml("compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word", val=15)
    return xml(
        "settings",
        xml("evenAndOddHeaders") if "even" in design.page_kinds else None,
        xml("updateFields", val="true") if has_contents else None,
        xml("footnotePr", xml("footnote", id=-1), xml("footnote", id=0)),
        xml("compat", word_2013),
    )


def _has_page_number(edge: Xml) -> bool:
    simple = [each.get(name("w:instr"), "") for each in edge.iter(name("w:fldSimple"))]
    codes = [*simple, *(each.text or "" for each in edge.iter(name("w:instrText")))]
    return "PAGE" in " ".join(codes).upper().split()


def _page_number(title: str, width: int) -> Xml:
    number = [run("Page "), *field("PAGE", "1"), run(" of "), *field("NUMPAGES", "1")]
    return paragraph("PageLine", [run(title), run(xml("tab")), *number], tabs=[xml("tab", val="right", pos=width)])


def _section(design: Design, document: Part, title: str, notice: str) -> tuple[Xml, list[Xml]]:
    """Every page gets the notice, and a number unless the agency gives it one. Also gives the paragraphs added."""
    section, added = xml("sectPr"), []
    for page in design.page_kinds:
        parts = {edge: design.edges.get((edge, page)) or edge_part(edge, page) for edge in EDGE_TAGS}
        header, footer = (part.root for part in parts.values())
        if not len(header):
            added.append(paragraph("Header"))
            header.append(added[-1])
        if notice:
            added.append(paragraph("Notice", [run(notice)]))
            header.insert(0, added[-1])
        is_numbered = page == "first" or _has_page_number(header) or _has_page_number(footer)
        if not (is_numbered and len(footer)):
            added.append(paragraph("PageLine") if is_numbered else _page_number(title, design.text_width))
            footer.append(added[-1])
        for edge, part in parts.items():
            section.append(xml(f"{edge}Reference", type=page, **{"r:id": document.link(edge, part)}))
    width, height = design.paper
    section.append(xml("pgSz", w=width, h=height, orient="landscape" if width > height else "portrait"))
    section.append(xml("pgMar", **design.margins))
    if "first" in design.page_kinds:
        section.append(xml("titlePg"))
    return section, added


def _use_styles(design: Design, ours: list[Xml]) -> None:
    ids = styles.complete(design.styles)
    for root in ours:
        for use in root.iter(name("w:pStyle"), name("w:rStyle"), name("w:tblStyle")):
            use.set(name("w:val"), ids[use.get(name("w:val"), "")])


def write_docx(html: str, path: Path, extras: Extras) -> None:
    page = parse_html(html)
    language = page.get("lang") or "en"
    design = plain_design(extras.page_size, language)
    if extras.reference_docx:
        design = agency_design(*extras.reference_docx, design)
    properties = _properties(page, language)
    notice = _words([each for each in page.iter() if "notice" in classes(each)])
    title = _words(page.findall(".//h1")[:1])

    content = xml("document")
    document = Part("word/document.xml", WORD_TYPE.format("document.main"), content)
    body = shown_body(page)
    room = Room(design.text_width / TWIPS_PER_POINT, TALLEST_PICTURE * design.text_height / TWIPS_PER_POINT)
    inline = Inline(body, document, room)
    blocks = Blocks(inline, Lists(design.numbering), design.text_width)
    section, added = _section(design, document, title, notice)
    content.append(xml("body", *blocks.body(body), section))
    etree.cleanup_namespaces(content, top_nsmap=NAMESPACES)
    _use_styles(design, [content, inline.notes, *added])

    settings = _settings(design, has_contents=blocks.contents is not None)
    for kind, part in (("styles", design.styles), ("numbering", design.numbering), ("settings", settings)):
        document.link(kind, word_part(kind, part))
    document.link("footnotes", inline.footnotes)
    document.link("theme", design.theme)
    document.link("fontTable", word_part("fontTable", xml("fonts")))
    root = Part("", "", b"")
    root.link("officeDocument", document)
    root.link(f"{LINKS}/metadata/core-properties", properties)
    write_package(root, path)
