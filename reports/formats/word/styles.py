"""The report's look as Word styles. Those of an agency's reference document take the place of ours, by name."""

from dataclasses import dataclass, field

from .markup import Properties, Xml, border, name, properties, shading, xml

FONT = "Arial"  # which every co-author has
NAVY, GREY, RUST = "0B4F7C", "5B636B", "A23F00"
TABLE_TEXT_PT = 8
CELL_MARGIN_TWIPS = 60


@dataclass(frozen=True)
class Style:
    name: str  # Word knows its own styles by their English names, in any language
    parent: str | None = "Normal"
    text: Properties = field(default_factory=dict)  # sizes are in half points
    paragraph: Properties = field(default_factory=dict)  # lengths are in twentieths of a point
    kind: str = "paragraph"


def _spaced(before: int, after: int, **more: object) -> Properties:
    return {"spacing": dict(before=before, after=after), **more}


def _heading(level: int, size: int, before: int, **text: object) -> Style:
    layout = _spaced(before, 80, keepNext=True, keepLines=True, outlineLvl=level - 1)
    return Style(f"heading {level}", text=dict(b=True, sz=size, **text), paragraph=layout)


def _character(style_name: str, **text: object) -> Style:
    return Style(style_name, None, text, kind="character")


def _styles() -> dict[str, Style]:
    rule = [border("bottom", 12, NAVY, space=6)]
    return {
        "Normal": Style("Normal", None, paragraph=dict(widowControl=True)),
        "BodyText": Style("Body Text", paragraph=dict(spacing=dict(after=120, line=271, lineRule="auto"))),
        "Title": Style("Title", text=dict(b=True, color=NAVY, sz=48), paragraph=_spaced(60, 120, pBdr=rule)),
        "Subtitle": Style("Subtitle", text=dict(color=GREY, sz=24), paragraph=_spaced(0, 120)),
        "Kicker": Style("Kicker", text=dict(caps=True, color=GREY, spacing=12, sz=19), paragraph=_spaced(0, 40)),
        "Author": Style("Author", text=dict(sz=24), paragraph=_spaced(120, 60)),
        "TitleDetail": Style("Title Detail", text=dict(color=GREY), paragraph=_spaced(0, 80)),
        "Credit": Style("Credit", text=dict(color=GREY, sz=18), paragraph=_spaced(480, 120)),
        "Heading1": _heading(1, 26, 320, color=NAVY),
        "Heading2": _heading(2, 21, 200),
        "Heading3": _heading(3, 20, 140, i=True),
        "Heading4": _heading(4, 20, 120, color=GREY),
        "Heading5": _heading(5, 20, 120, color=GREY, i=True),
        "TOCHeading": Style("TOC Heading", "Heading1", paragraph=dict(outlineLvl=9)),
        "TOC1": Style("toc 1", paragraph=_spaced(90, 20)),
        "TOC2": Style("toc 2", text=dict(sz=18), paragraph=_spaced(0, 10, ind=dict(left=280))),
        "Caption": Style("caption", text=dict(sz=17), paragraph=_spaced(60, 200, keepLines=True)),
        "TableCaption": Style("Table Caption", "Caption", paragraph=_spaced(200, 60, keepNext=True)),
        "Figure": Style("Figure", paragraph=_spaced(160, 0, keepNext=True, jc="center")),
        "Equation": Style("Equation", paragraph=_spaced(60, 140, jc="center")),
        "TableText": Style("Table Text", text=dict(sz=2 * TABLE_TEXT_PT), paragraph=_spaced(25, 25)),
        "Finding": Style("Finding", "TableText", text=dict(b=True, sz=26), paragraph=_spaced(0, 60)),
        "ListParagraph": Style("List Paragraph", "BodyText", paragraph=dict(spacing=dict(after=90))),
        "Quote": Style("Quote", "BodyText", paragraph=dict(ind=dict(left=480, right=480))),
        "Code": Style("Source Code", text=dict(rFonts=_font("Courier New"), sz=17), paragraph=_spaced(0, 120)),
        "Bibliography": Style("Bibliography", "Normal", dict(sz=18), _spaced(0, 60, ind=dict(left=360, hanging=360))),
        "FootnoteText": Style("footnote text", text=dict(sz=16)),
        "Header": Style("header"),
        "PageLine": Style("Page Line", text=dict(color=GREY, sz=16)),
        "Notice": Style("Notice", text=dict(b=True, color=RUST, sz=16), paragraph=_spaced(0, 60, jc="center")),
        "FootnoteReference": _character("footnote reference", vertAlign="superscript"),
        "Hyperlink": _character("Hyperlink", color=NAVY),
        "CodeText": _character("Verbatim Char", rFonts=_font("Courier New")),
        "ReportTable": Style("Report Table", None, kind="table"),
    }


def _font(family: str) -> dict[str, str]:
    return dict(ascii=family, hAnsi=family, cs=family)


def _table_look() -> list[Xml | None]:
    margins = [xml(side, w=CELL_MARGIN_TWIPS, type="dxa") for side in ("left", "right")]
    whole = dict(tblStyleRowBandSize=1, tblBorders=[border("top", 6), border("bottom", 6)], tblCellMar=margins)
    head = properties("rPr", dict(b=True)), properties("tcPr", dict(tcBorders=[border("bottom", 4)]))
    return [
        properties("tblPr", whole),
        xml("tblStylePr", *head, type="firstRow"),
        xml("tblStylePr", properties("tcPr", dict(shd=shading("F5F7F8"))), type="band2Horz"),
    ]


def _definition(key: str, style: Style, ids: dict[str, str]) -> Xml:
    return xml(
        "style",
        xml("name", val=style.name),
        xml("basedOn", val=ids[style.parent]) if style.parent else None,
        xml("next", val=ids["BodyText"]) if "Heading" in key else None,
        xml("qFormat") if style.kind == "paragraph" else None,
        properties("pPr", style.paragraph),
        properties("rPr", style.text),
        *(_table_look() if style.kind == "table" else []),
        type=style.kind,
        styleId=ids[key],
        **({"default": 1} if key == "Normal" else {}),
    )


def plain_sheet(language: str) -> Xml:
    text = properties("rPr", dict(rFonts=_font(FONT), sz=20, lang=language))
    return xml("styles", xml("docDefaults", xml("rPrDefault", text), xml("pPrDefault")))


def plain_theme() -> Xml:
    """The colours and font that Word offers first to a co-author."""
    slots = ["dk1", "lt1", "dk2", "lt2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink"]
    values = ["000000", "FFFFFF", NAVY, "F1F4F6", NAVY, RUST, "00785A", GREY, "C44E00", "7A7F85", NAVY, GREY]
    colours = [xml(f"a:{slot}", xml("a:srgbClr", val=value)) for slot, value in zip(slots, values, strict=True)]
    fonts = [
        xml(f"a:{use}Font", xml("a:latin", typeface=FONT), xml("a:ea", typeface=""), xml("a:cs", typeface=""))
        for use in ("major", "minor")
    ]

    def fills() -> list[Xml]:
        return [xml("a:solidFill", xml("a:schemeClr", val="phClr")) for _ in range(3)]

    shapes = [
        xml("a:fillStyleLst", *fills()),
        xml("a:lnStyleLst", *(xml("a:ln", fill, w=9525) for fill in fills())),
        xml("a:effectStyleLst", *(xml("a:effectStyle", xml("a:effectLst")) for _ in range(3))),
        xml("a:bgFillStyleLst", *fills()),
    ]
    schemes = {"a:clrScheme": colours, "a:fontScheme": fonts, "a:fmtScheme": shapes}
    elements = xml("a:themeElements", *(xml(tag, *content, name="codend") for tag, content in schemes.items()))
    return xml("a:theme", elements, name="codend")


def complete(sheet: Xml) -> dict[str, str]:
    """Adds the styles that the sheet lacks. Gives the id that each of ours has there, which may be in any language."""
    present = {
        (each.get(name("w:val"), "").lower(), style.get(name("w:type"))): style.get(name("w:styleId"), "")
        for style in sheet.iter(name("w:style"))
        for each in style.findall(name("w:name"))
    }
    styles, taken = _styles(), set(present.values())
    lacking = [key for key, style in styles.items() if (style.name.lower(), style.kind) not in present]
    ids = {key: present.get((style.name.lower(), style.kind), "") for key, style in styles.items()}
    ids |= {key: f"Codend{key}" if key in taken else key for key in lacking}
    sheet.extend(_definition(key, styles[key], ids) for key in lacking)
    return ids
