"""What lies within a paragraph: text, links, captions' numbers, pictures, equations and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import count
from urllib.parse import quote, unquote

from .equations import equation
from .lists import chapter_number
from .markup import Properties, Xml, field, name, paragraph, run, xml
from .package import Part, word_part
from .pictures import Room, picture
from .source import Html, Node, classes, nodes, text_of

LOOKS: dict[str, Properties] = {
    **dict.fromkeys(("b", "strong"), {"b": True}),  # noqa: RUF024
    **dict.fromkeys(("i", "em", "cite", "var"), {"i": True}),  # noqa: RUF024
    **dict.fromkeys(("s", "del"), {"strike": True}),  # noqa: RUF024
    "u": {"u": "single"},
    "sub": {"vertAlign": "subscript"},
    "sup": {"vertAlign": "superscript"},
    "code": {"rStyle": "CodeText"},
}
LINK = {"rStyle": "Hyperlink"}
LABEL = re.compile(r"(?P<kind>[^\W\d]+)(?P<between>\s[A-Z]?\.?)(?P<number>\d+)")  # as in Table 3 or Figure A.1
WHITE_SPACE = re.compile(r"[ \t\r\n\f]+")
LOGO_ROOM = Room(173, 60)
FIRST_ID = 100_000  # of bookmarks and pictures, clear of those in an agency's headers


def label_of(exhibit: Html) -> re.Match[str] | None:
    caption = next((each for each in exhibit if each.tag in ("caption", "figcaption")), None)
    label = None if caption is None else caption.find("b")
    return None if label is None else LABEL.match(text_of(label))


def equation_number(element: Html) -> str:
    """Without its brackets, or nothing if the element is not a numbered equation."""
    numbers = [text_of(each) for each in element if "equation-number" in classes(each)]
    return numbers[0].strip("()") if numbers else ""


def _footnotes() -> Xml:
    """Word wants the rules above the notes as notes of their own."""
    rules = enumerate(("separator", "continuationSeparator"), start=-1)
    return xml("footnotes", *(xml("footnote", xml("p", run(xml(kind))), type=kind, id=at) for at, kind in rules))


class Inline:
    def __init__(self, body: Html, owner: Part, room: Room) -> None:
        self.owner, self.room = owner, room
        self.notes = _footnotes()
        self.footnotes = word_part("footnotes", self.notes)
        self._ids = count(FIRST_ID)
        linked = {unquote(link.get("href", ""))[1:] for link in body.iter("a")}
        named = {each.attrib["id"]: each for each in body.iter() if each.get("id")}
        self._labels = {key: label[0] for key, each in named.items() if (label := label_of(each))}
        self._labels |= {key: number for key, each in named.items() if (number := equation_number(each))}
        self._chapters = {key: chapter_number(each.text or "") for key, each in named.items() if each.tag == "h2"}
        self._bookmarks = {key: f"_Ref{next(self._ids)}" for key in named if key in linked or key in self._labels}
        self._last_numbers: Counter[str] = Counter()
        self._waiting: list[str] = []  # bookmarks for the next paragraph
        self._follows_space = True

    def bookmark(self, title: str, content: list[Xml]) -> list[Xml]:
        number = next(self._ids)
        return [xml("bookmarkStart", id=number, name=title), *content, xml("bookmarkEnd", id=number)]

    def reach(self, element: Html) -> None:
        """Links to the element lead to the next paragraph, unless they lead to its label."""
        key = element.get("id", "")
        if key in self._bookmarks and key not in self._labels:
            self._waiting.append(self._bookmarks[key])

    def content(self, parts: Iterable[Node], look: Properties | None = None) -> list[Xml]:
        """One paragraph's, with white space as a browser shows it."""
        self._follows_space = True
        built = self._all(parts, look or {})
        if built and built[-1].tag == name("w:r") and (last := built[-1].find(name("w:t"))) is not None:
            last.text = (last.text or "").rstrip(" ")
        while built and self._waiting:
            built = self.bookmark(self._waiting.pop(), built)
        return built

    def caption(self, caption: Html, exhibit: Html) -> list[Xml]:
        label, bold = label_of(exhibit), caption.find("b")
        if label is None or bold is None or (caption.text or "").strip():
            return self.content(nodes(caption))
        look, key = LOOKS["b"], exhibit.get("id", "")
        first_part = next((each for each, text in self._labels.items() if text == label[0]), None)
        if key not in self._labels and first_part:  # a table that is continued
            numbered = self._reference(first_part, look)
        else:
            number = self._number(label["kind"], int(label["number"]), look)
            numbered = self._labelled(exhibit, [run(label["kind"] + label["between"], look), *number])
        self._follows_space = False
        rest = [each for each in nodes(caption) if each is not bold]
        return [*numbered, *self._text(label.string[label.end() :], look), *self._all(rest, {})]

    def equation_label(self, element: Html) -> list[Xml]:
        text = equation_number(element)
        number = self._number("Equation", int(text), {}) if text.isdecimal() else [run(text)]
        return [run("("), *self._labelled(element, number), run(")")]

    def _labelled(self, element: Html, label: list[Xml]) -> list[Xml]:
        key = element.get("id", "")
        return self.bookmark(self._bookmarks[key], label) if key in self._labels else label

    def _number(self, kind: str, number: int, look: Properties) -> list[Xml]:
        """Where the numbers do not simply count up, Word is told so, and an update changes none of them."""
        restart = "" if number == self._last_numbers[kind] + 1 else rf" \r {number}"
        self._last_numbers[kind] = number
        return field(rf"SEQ {kind} \* ARABIC{restart}", str(number), look)

    def _reference(self, key: str, look: Properties) -> list[Xml]:
        self._follows_space = False
        switches = r"\h" if key in self._labels else r"\n \h"  # the bookmark's text, or its paragraph's number
        return field(rf"REF {self._bookmarks[key]} {switches} \* MERGEFORMAT", self._label(key), look)

    def _label(self, key: str) -> str:
        return self._labels.get(key) or self._chapters.get(key, "").replace(" ", "\N{NO-BREAK SPACE}")

    def _all(self, parts: Iterable[Node], look: Properties) -> list[Xml]:
        return [
            built
            for part in parts
            for built in (self._text(part, look) if isinstance(part, str) else self._element(part, look))
        ]

    def _text(self, text: str, look: Properties) -> list[Xml]:
        text = WHITE_SPACE.sub(" ", text)
        text = text.lstrip(" ") if self._follows_space else text
        if not text:
            return []
        self._follows_space = text.endswith(" ")
        return [run(text, look)]

    def _element(self, element: Html, look: Properties) -> list[Xml]:
        self.reach(element)
        kinds = classes(element)
        if "math" in kinds and (tex := element.get("data-tex")):
            built = equation(tex, is_displayed="display" in kinds)
        elif "footnote" in kinds:
            built = self._footnote(element)
        elif element.tag == "img":
            built = self._picture(element)
        elif element.tag == "br":
            built = run(xml("br"))
        elif element.tag == "a":
            return self._link(element, look)
        else:
            return self._all(nodes(element), {**look, **LOOKS.get(element.tag, {})})
        self._follows_space = element.tag == "br"
        return [built]

    def _picture(self, img: Html) -> Xml:
        if not img.get("src", "").startswith("data:"):  # as in the PDF, nothing is fetched
            return run(img.get("alt", ""))
        return run(picture(img, LOGO_ROOM if "logo" in classes(img) else self.room, self.owner, next(self._ids)))

    def _link(self, link: Html, look: Properties) -> list[Xml]:
        address = link.get("href", "")
        key = unquote(address[1:]) if address.startswith("#") else ""
        if (label := self._label(key)) and text_of(link).endswith(label):
            look = {**look, **LINK}
            return [*self._text(text_of(link).removesuffix(label), look), *self._reference(key, look)]
        if key in self._bookmarks:
            target = {"anchor": self._bookmarks[key]}
        elif address.lower().startswith(("https://", "http://", "mailto:")):
            target = {"r:id": self.owner.link("hyperlink", quote(address, safe="%/:?#@!$&'()*+,;=~"))}
        else:
            return self._all(nodes(link), look)
        return [xml("hyperlink", *self._all(nodes(link), {**look, **LINK}), **target)]

    def _footnote(self, note: Html) -> Xml:
        mark, number = {"rStyle": "FootnoteReference"}, len(self.notes) - 1
        document, self.owner = self.owner, self.footnotes
        content = [run(xml("footnoteRef"), mark), run(" "), *self.content(nodes(note))]
        self.owner = document
        self.notes.append(xml("footnote", paragraph("FootnoteText", content), id=number))
        return run(xml("footnoteReference", id=number), mark)
