"""What a Word file takes from an agency's reference document, or has without one: styles, paper, headers, footers.

Only the parts named here are copied, each without its links, so macros and embedded objects are never carried along.
"""

import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from urllib.parse import unquote

from lxml import etree

from ...results import ResultsError
from .markup import NAMESPACES, Xml, local_name, name, xml
from .package import PICTURE_TYPES, Part, links_path, parse, picture_part, word_part
from .styles import plain_sheet, plain_theme

PAPER_TWIPS = {"letter": (12240, 15840), "a4": (11906, 16838), "legal": (12240, 20160)}
MARGIN_TWIPS = dict(top=1152, right=1296, bottom=1152, left=1296, header=560, footer=560, gutter=0)
MOST_UNPACKED_BYTES = 100_000_000
LEAST_TEXT_TWIPS = 2880
THEME_TYPE = "application/vnd.openxmlformats-officedocument.theme+xml"
# Other fields can fetch a file or start a program. They are left as the text that they last showed.
INERT_FIELDS = {"PAGE", "NUMPAGES", "SECTION", "SECTIONPAGES", "STYLEREF", "TITLE", "AUTHOR", "DATE", "TIME"}
LEFT_OUT = ("object", "control", "numPicBullet", "lvlPicBulletId", "numIdMacAtCleanup", "placeholder", "dataBinding")
EDGE_TAGS = {"header": "w:hdr", "footer": "w:ftr"}
PAGE_KINDS = ("default", "first", "even")


@dataclass
class Design:
    styles: Xml
    paper: tuple[int, int]
    margins: dict[str, int]
    language: str
    numbering: Xml = field(default_factory=lambda: xml("numbering"))
    theme: Part = field(default_factory=lambda: Part("word/theme/theme1.xml", THEME_TYPE, plain_theme()))
    page_kinds: tuple[str, ...] = ("default",)  # that have a header and a footer of their own
    edges: dict[tuple[str, str], Part] = field(default_factory=dict)  # by header or footer, and the kind of page

    @property
    def text_width(self) -> int:
        return self.paper[0] - self.margins["left"] - self.margins["right"] - self.margins["gutter"]

    @property
    def text_height(self) -> int:
        return self.paper[1] - abs(self.margins["top"]) - abs(self.margins["bottom"])


def plain_design(page_size: str, language: str) -> Design:
    return Design(plain_sheet(language), PAPER_TWIPS[page_size], MARGIN_TWIPS, language)


def _remove(element: Xml) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def _unwrap(element: Xml) -> None:
    for child in list(element):
        element.addprevious(child)
    _remove(element)


def _is_inert(instruction: str) -> bool:
    return "".join(instruction.upper().split()[:1]) in INERT_FIELDS


def _freeze_fields(root: Xml) -> None:
    for simple in list(root.iter(name("w:fldSimple"))):
        if not _is_inert(simple.get(name("w:instr"), "")):
            _unwrap(simple)
    codes: list[list[Xml]] = []  # the marks and instructions of each field, with those of any within it
    depth = 0
    for mark in root.iter(name("w:fldChar"), name("w:instrText"), name("w:delInstrText")):
        kind = mark.get(name("w:fldCharType"))
        if depth <= 0:
            codes.append([])
        codes[-1].append(mark)
        depth = max(depth, 0) + (kind == "begin") - (kind == "end")
    for code in codes:
        is_single = sum(mark.get(name("w:fldCharType")) == "begin" for mark in code) == 1
        if not (is_single and _is_inert("".join(mark.text or "" for mark in code))):
            for mark in code:
                _remove(mark)


def _drop_link(element: Xml) -> None:
    """A link's text stays. A picture or chart that rests on another file goes whole."""
    holders = [each for each in element.iterancestors() if local_name(each) in ("ext", "drawing", "pict")]
    if local_name(element) == "hyperlink":
        _unwrap(element)
    else:
        _remove(element if local_name(element).startswith("hlink") or not holders else holders[0])


def _styles_named(design: Design, pattern: str) -> dict[str | None, Xml]:
    return {
        style.get(name("w:styleId")): style
        for style in design.styles.findall("w:style", NAMESPACES)
        for each in style.findall("w:name", NAMESPACES)
        if re.fullmatch(pattern, each.get(name("w:val"), ""), re.IGNORECASE)
    }


def _clear_own_lines(design: Design) -> None:
    """A reference document made from one of our reports has that report's notice and stock in its margins."""
    own = _styles_named(design, "notice|page line")
    for line in [each for part in design.edges.values() for each in part.root.findall("w:p", NAMESPACES)]:
        if any(use.get(name("w:val")) in own for use in line.findall("w:pPr/w:pStyle", NAMESPACES)):
            for text in [each for each in list(line)[1:] if each.find(".//w:drawing", NAMESPACES) is None]:
                _remove(text)
            if len(line) == 1:
                _remove(line)


def _unnumber_headings(design: Design) -> None:
    """Chapters keep the numbers that they have in the PDF."""
    headings = _styles_named(design, r"heading \d")
    for style in headings.values():
        etree.strip_elements(style, name("w:numPr"))
    for use in list(design.numbering.iter(name("w:pStyle"))):
        if use.get(name("w:val")) in headings:
            _remove(use)


def _is_on(switch: Xml | None) -> bool:
    return switch is not None and switch.get(name("w:val"), "1") in ("1", "true", "on")


class _Reference:
    def __init__(self, content: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(each.file_size for each in self.archive.infolist()) > MOST_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than {MOST_UNPACKED_BYTES // 1_000_000} MB")

    def links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one links to, by id. Links out of the file are left out."""
        if links_path(path) not in self.archive.namelist():
            return {}
        folder = f"/{posixpath.dirname(path)}"
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, unquote(link.get("Target", "")))).lstrip("/"),
            )
            for link in parse(self.archive.read(links_path(path)))
            if link.get("TargetMode") != "External"
        }

    def read(self, path: str, tag: str) -> Xml:
        root = parse(self.archive.read(path))
        if root.tag != name(tag):
            raise ValueError(f"{path} is not as Word writes it")
        for element in list(root.iter(*(name(f"w:{each}") for each in LEFT_OUT))):
            _remove(element)
        return root

    def copy(self, path: str, tag: str, into: Part) -> Part:
        """The part with its own pictures, and nothing else that it links to."""
        root, links = self.read(path, tag), self.links(path)
        _freeze_fields(root)
        for element in list(root.iter()):
            for key, value in element.items():
                attribute = etree.QName(key)
                kind, target = links.get(str(value), ("", ""))
                suffix = target.rpartition(".")[2].lower()
                if attribute.namespace != NAMESPACES["r"] and attribute.localname != "relid":
                    if attribute.localname in ("src", "href", "althref"):  # as older drawings link
                        del element.attrib[key]
                elif kind == "image" and suffix in PICTURE_TYPES:
                    element.set(key, into.link("image", picture_part(self.archive.read(target), suffix)))
                elif attribute.localname == "link" and element.get(name("r:embed")):
                    del element.attrib[key]
                else:
                    _drop_link(element)
        into.content = root
        return into

    def design(self, plain: Design) -> Design:
        main = dict(self.links("").values())["officeDocument"]
        links, sections = self.links(main), list(self.read(main, "w:document").iter(name("w:sectPr")))
        paths = dict(links.values())
        design = Design(self.read(paths["styles"], "w:styles"), plain.paper, plain.margins, plain.language)
        for language in design.styles.iter(name("w:lang")):  # of the report, for the spelling checker
            language.set(name("w:val"), plain.language)
        if "numbering" in paths:
            design.numbering = self.read(paths["numbering"], "w:numbering")
        _unnumber_headings(design)
        if "theme" in paths:
            self.copy(paths["theme"], "a:theme", design.theme)
        if sections and _is_on(sections[0].find(name("w:titlePg"))):
            design.page_kinds += ("first",)
        settings = self.read(paths["settings"], "w:settings") if "settings" in paths else xml("settings")
        if _is_on(settings.find(name("w:evenAndOddHeaders"))):
            design.page_kinds += ("even",)
        for setting in (each for section in sections for each in section):  # a section inherits from the one before
            edge, page = local_name(setting).removesuffix("Reference"), setting.get(name("w:type"), "")
            if edge in EDGE_TAGS and page in design.page_kinds:
                _, path = links[setting.get(name("r:id"), "")]
                design.edges[edge, page] = self.copy(path, EDGE_TAGS[edge], edge_part(edge, page))
            _take_paper(setting, design)
        _clear_own_lines(design)
        return design


def edge_part(edge: str, page: str) -> Part:
    return word_part(edge, xml(EDGE_TAGS[edge]), str(PAGE_KINDS.index(page) + 1))


def _take_paper(setting: Xml, design: Design) -> None:
    def twips(key: str, usual: int) -> int:
        return round(float(setting.get(name(f"w:{key}"), str(usual))))

    if local_name(setting) == "pgSz":
        design.paper = twips("w", design.paper[0]), twips("h", design.paper[1])
    if local_name(setting) == "pgMar":
        design.margins = {side: twips(side, usual) for side, usual in design.margins.items()}


def agency_design(file_name: str, content: bytes, plain: Design) -> Design:
    try:
        design = _Reference(content).design(plain)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, SyntaxError, ValueError) as error:
        cause = f"a part is missing: {error.args[0]}" if isinstance(error, KeyError) else error
        raise ResultsError(
            f"{file_name}: this is not a Word document that can be read ({cause}). "
            "Save it from Word as .docx, with no password, or remove agency.reference_docx from codend.yml."
        ) from error
    if min(design.text_width, design.text_height) < LEAST_TEXT_TWIPS:
        raise ResultsError(f"{file_name}: its margins leave less than two inches for the text. Make them smaller.")
    return design
