"""Turns the HTML's blocks into Word's paragraphs and tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, zip_longest

from .inline import Inline, equation_number
from .lists import INDENT_TWIPS, LEVELS, Lists, numbered
from .markup import Properties, Xml, border, field_end, field_start, name, paragraph, restyle, run, xml
from .markup import field as word_field
from .source import Html, Node, classes, nodes, text_of
from .tables import findings, numbered_equation, table

HEADINGS = {f"h{level + 1}": level for level in range(1, 6)}  # h1 is the title
BLOCKS = {
    *("address", "article", "aside", "blockquote", "dd", "details", "div", "dl", "dt", "figcaption", "figure"),
    *("footer", "h1", "header", "hr", "li", "main", "nav", "ol", "p", "pre", "section", "summary", "table", "ul"),
    *HEADINGS,
}
STYLE_OF_TAG = {"h1": "Title", "blockquote": "Quote", "dd": "Quote", "figure": "Figure", "figcaption": "Caption"}
STYLE_OF_CLASS = {
    **dict.fromkeys(("species", "agency"), "Subtitle"),
    **dict.fromkeys(("affiliation", "series", "date"), "TitleDetail"),
    "authors": "Author",
    "credit": "Credit",
    "kicker": "Kicker",
}
CONTENTS_LEVELS = 2
COVER_DROP_TWIPS = 2800
NARROW_SHARE = 0.6


@dataclass(frozen=True)
class Place:
    """What a paragraph takes from the elements around it."""

    room: float  # the width, in twips
    style: str = "BodyText"
    look: Properties = field(default_factory=dict)
    depth: int = 0  # of lists


def _is_block(node: Node) -> bool:
    if isinstance(node, str) or "footnote" in classes(node):
        return False
    if "math" in classes(node):
        return "display" in classes(node)
    return node.tag in BLOCKS or any(map(_is_block, nodes(node)))


def _within(element: Html, place: Place) -> Place:
    kinds = classes(element)
    style = next((STYLE_OF_CLASS[kind] for kind in kinds if kind in STYLE_OF_CLASS and element.tag == "p"), None)
    style = "Bibliography" if "references" in kinds else style or STYLE_OF_TAG.get(element.tag, place.style)
    look = {**place.look, "b": True} if element.tag == "dt" else place.look
    return replace(place, style=style, look=look, room=place.room * (NARROW_SHARE if "narrow" in kinds else 1))


def _is_paragraph(block: Xml) -> bool:
    return block.tag == name("w:p")


class Blocks:
    def __init__(self, inline: Inline, lists: Lists, width: float) -> None:
        self.inline, self.lists, self.width = inline, lists, width
        self.contents: Xml | None = None
        self._headings: list[tuple[int, str, str]] = []  # the level, text and bookmark of each
        self._page_ends: list[Xml] = []

    def body(self, element: Html) -> list[Xml]:
        blocks, spaced = self._children(element, Place(self.width)), []
        if self.contents is not None:
            self.contents.extend(self._contents_entries())
        for block, following in zip_longest(blocks, blocks[1:]):
            spaced.append(block)
            if following is None or not _is_paragraph(following):
                if block.tag == name("w:tbl"):  # Word joins tables that touch, and ends on a paragraph
                    spaced.append(paragraph("TableText"))
            elif block in self._page_ends:
                restyle(following, pageBreakBefore=True)
            elif block.tag == name("w:tbl") and following[0][0].get(name("w:val")) in ("BodyText", "ListParagraph"):
                restyle(following, spacing=dict(before=180))
        return spaced

    def _children(self, element: Html, place: Place) -> list[Xml]:
        built: list[Xml] = []
        for is_block, group in groupby(nodes(element), _is_block):
            if is_block:
                children = [child for child in group if not isinstance(child, str)]
                if built and _is_paragraph(built[-1]) and {"math", "equation"} & set(classes(children[0])):
                    restyle(built[-1], keepNext=True)
                built += [block for child in children for block in self._block(child, place)]
            elif content := self.inline.content(group, place.look):
                built.append(paragraph(place.style, content, keepNext="lead-in" in classes(element)))
        return built

    def _block(self, element: Html, place: Place) -> list[Xml]:
        kinds, place = classes(element), _within(element, place)
        if "math" in kinds:
            return [paragraph("Equation", self.inline.content([element]))]
        if equation_number(element):
            equation = self.inline.content(each for each in element if "math" in classes(each))
            return [numbered_equation(equation, self.inline.equation_label(element), place.room)]
        if "notice" in kinds:  # it heads every page
            return []
        self.inline.reach(element)
        if "findings" in kinds and len(element) and all("finding" in classes(box) for box in element):
            return [findings(list(element), place.room)]
        special = {
            **dict.fromkeys(HEADINGS, self._heading),
            **dict.fromkeys(("ul", "ol"), self._list),
            "figure": self._figure,
            "header": self._header,
            "hr": self._rule,
            "nav": self._navigation,
            "pre": self._code,
            "table": self._table,
        }
        return special.get(element.tag, self._children)(element, place)

    def _header(self, element: Html, place: Place) -> list[Xml]:
        blocks = self._children(element, place)
        if blocks and "cover" in classes(element):
            self._page_ends.append(blocks[-1])
            if _is_paragraph(blocks[0]):
                restyle(blocks[0], spacing=dict(before=COVER_DROP_TWIPS))
        return blocks

    def _heading(self, element: Html, _place: Place) -> list[Xml]:
        level, title = HEADINGS[element.tag], " ".join(text_of(element).split())
        first, *rest = nodes(element)
        number, list_id = self.lists.chapter(str(first)) if level == 1 else ("", 0)
        bookmark = f"_Toc{len(self._headings) + 1:06}"
        self._headings.append((level, title, bookmark))
        content = self.inline.bookmark(bookmark, self.inline.content([str(first).removeprefix(number), *rest]))
        return [paragraph(f"Heading{level}", content, numPr=numbered(list_id) if number else None)]

    def _navigation(self, element: Html, place: Place) -> list[Xml]:
        """The first one's list gives way to Word's own table of contents."""
        if self.contents is not None:
            return self._children(element, place)
        self.contents, blocks = xml("sdtContent"), []
        for child in element:
            if child.tag in HEADINGS:
                blocks.append(paragraph("TOCHeading", self.inline.content(nodes(child))))
            elif child.tag not in ("ol", "ul") and isinstance(child.tag, str):
                blocks += self._block(child, place)
        kind = xml("docPartObj", xml("docPartGallery", val="Table of Contents"), xml("docPartUnique"))
        self._page_ends.append(xml("sdt", xml("sdtPr", kind), self.contents))
        return [*blocks, self._page_ends[-1]]

    def _contents_entries(self) -> list[Xml]:
        """Only a word processor knows where its pages break, so it is left to fill in their numbers."""
        entries = []
        for level, title, bookmark in self._headings:
            if level <= CONTENTS_LEVELS:
                page = word_field(rf"PAGEREF {bookmark} \h", "")
                link = xml("hyperlink", run(title), run(xml("tab")), *page, anchor=bookmark)
                tab = xml("tab", val="right", leader="dot", pos=round(self.width))
                entries.append(paragraph(f"TOC{level}", [link], tabs=[tab]))
        entries = entries or [paragraph("TOC1")]
        entries[0][1:1] = field_start(rf'TOC \o "1-{CONTENTS_LEVELS}" \h \z')
        entries[-1].append(field_end())
        return entries

    def _list(self, element: Html, place: Place) -> list[Xml]:
        start = element.get("start", "")
        is_numbered = element.tag == "ol"
        list_id = self.lists.numbers(int(start) if start.isdecimal() else 1) if is_numbered else self.lists.bullets()
        level, built = min(place.depth, LEVELS - 1), []
        style = "ListParagraph" if place.style == "BodyText" else place.style
        for item in (child for child in element if isinstance(child.tag, str)):
            blocks = self._block(item, replace(place, style=style, depth=level + 1))
            for at, block in enumerate(blocks):
                if _is_paragraph(block) and not list(block[0].iter(name("w:numPr"), name("w:ind"))):
                    indent = dict(left=INDENT_TWIPS * (level + 1))
                    restyle(block, numPr=at == 0 and numbered(list_id, level), ind=at > 0 and indent)
            built += blocks
        return built

    def _figure(self, element: Html, place: Place) -> list[Xml]:
        caption = element.find("figcaption")
        if caption is None:
            return self._children(element, place)
        label = paragraph("Caption", self.inline.caption(caption, element))
        element.remove(caption)
        return [*self._children(element, place), label]

    def _table(self, element: Html, place: Place) -> list[Xml]:
        def cell_blocks(cell: Html, look: Properties) -> list[Xml]:
            return self._children(cell, Place(place.room, "TableText", look))

        captions = [
            paragraph("TableCaption", self.inline.caption(each, element)) for each in element.findall("caption")
        ]
        return [*captions, *table(element, place.room, cell_blocks)]

    def _code(self, element: Html, _place: Place) -> list[Xml]:
        def runs() -> Iterator[Xml]:
            for at, line in enumerate(text_of(element).rstrip("\n").expandtabs(4).split("\n")):
                yield from [run(xml("br")), run(line)] if at else [run(line)]

        return [paragraph("Code", runs())]

    def _rule(self, _element: Html, place: Place) -> list[Xml]:
        return [paragraph(place.style, pBdr=[border("bottom", 4)])]
