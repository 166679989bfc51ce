"""Turns LaTeX into Word's own equations (OMML), by way of MathML."""

import html
import unicodedata
from collections.abc import Iterable, Sequence

from latex2mathml.converter import convert_to_element

from ...results import ResultsError
from .markup import Xml, properties, with_text, xml
from .source import Html

LARGE_OPERATORS = set("∑∏∐∫∬∭∮⋃⋂⋁⋀⨁⨂")  # noqa: RUF001
INTEGRALS = set("∫∬∭∮")
ENDS_AN_OPERAND = set("=≈≠<>≤≥∼≡∝+−-±,;")  # noqa: RUF001
OPENING, CLOSING = set("([{⟨"), set(")]}⟩")
ACCENTS = {"^": "\u0302", "ˆ": "\u0302", "~": "\u0303", "˜": "\u0303", "¯": "\u0304", "˙": "\u0307", "¨": "\u0308"}  # noqa: RUF001
ACCENTS |= {"→": "\u20d7", "ˇ": "\u030c", "˘": "\u0306", "´": "\u0301", "`": "\u0300"}  # noqa: RUF001
BARS, BRACES = set("―‾_"), set("⏞⏟")
FACES = {"normal": "p", "bold": "b", "italic": "i", "bold-italic": "bi"}
SCRIPTS = {
    "msub": ("sSub", "sub"),
    "msup": ("sSup", "sup"),
    "msubsup": ("sSubSup", "sub", "sup"),
}
LIMITS = {"munder": ["sub"], "mover": ["sup"], "munderover": ["sub", "sup"]}
LIMITS |= {tag: list(places) for tag, (_, *places) in SCRIPTS.items()}


def _text(node: Html) -> str:
    return html.unescape("".join(node.itertext()))


def _settings(kind: str, **values: object) -> Xml:
    return xml(f"m:{kind}Pr", *(xml(f"m:{key}", val=value) for key, value in values.items()))


def _slot(slot: str, *content: Html) -> Xml:
    return xml(f"m:{slot}", *_row(content))


def _run(text: str, settings: Xml | None = None) -> Xml:
    font = properties("rPr", dict(rFonts=dict(ascii="Cambria Math", hAnsi="Cambria Math")))
    return xml("m:r", settings, font, with_text("m:t", text))


def _plain(text: str) -> Xml:
    return _run(text, xml("m:rPr", xml("m:nor")))


def _token(node: Html) -> Xml:
    text = _text(node)
    if node.tag == "mtext" or (node.get("mathvariant") == "normal" and text.isalpha()):
        return _plain(text)
    is_word = len(text) > 1 and all(unicodedata.category(letter).startswith("L") for letter in text)
    face = FACES.get(node.get("mathvariant", "normal" if is_word else ""))
    return _run(text, _settings("r", sty=face) if face else None)


def _space(node: Html) -> list[Xml]:
    width = node.get("width", "").removesuffix("em")
    ems = float(width) if width.replace(".", "", 1).isdecimal() else 0
    return [_plain("\N{EM SPACE}" * round(ems) or "\N{THIN SPACE}")] if ems else []


def _fraction(node: Html) -> Xml:
    settings = _settings("f", type="noBar") if node.get("linethickness") == "0" else None
    return xml("m:f", settings, _slot("num", node[0]), _slot("den", node[1]))


def _stacked(base: Xml, mark: Html, *, is_above: bool) -> Xml:
    sign, side = _text(mark), "top" if is_above else "bot"
    if sign in BARS:
        return xml("m:bar", _settings("bar", pos=side), base)
    if sign in BRACES:
        return xml("m:groupChr", _settings("groupChr", chr=sign, pos=side, vertJc="bot" if is_above else "top"), base)
    if is_above and sign in ACCENTS:
        return xml("m:acc", _settings("acc", chr=ACCENTS[sign]), base)
    return xml("m:limUpp" if is_above else "m:limLow", base, _slot("lim", mark))


def _over_and_under(node: Html) -> list[Xml]:
    built = _row([node[0]])
    for place, mark in zip(LIMITS[node.tag], node[1:], strict=True):
        built = [_stacked(xml("m:e", *built), mark, is_above=place == "sup")]
    return built


def _matrix(node: Html) -> Xml:
    width = max(map(len, node))
    sides = [cell.get("columnalign", "center") for cell in max(node, key=len)]
    columns = xml("m:mcs", *(xml("m:mc", _settings("mc", count=1, mcJc=side)) for side in sides))
    rows = [[*(_slot("e", *cell) for cell in row), *(_slot("e") for _ in range(width - len(row)))] for row in node]
    return xml("m:m", xml("m:mPr", xml("m:plcHide", val=1), columns), *(xml("m:mr", *row) for row in rows))


def _convert(node: Html) -> list[Xml]:
    if node.tag in SCRIPTS:
        kind, *places = SCRIPTS[node.tag]
        base, scripts = node[: -len(places)], node[-len(places) :]
        return [xml(f"m:{kind}", _slot("e", *base), *map(_slot, places, scripts))]
    match node.tag:
        case "mi" | "mn" | "mo" | "mtext":
            return [_token(node)]
        case "mspace":
            return _space(node)
        case "mfrac":
            return [_fraction(node)]
        case "msqrt":
            return [xml("m:rad", _settings("rad", degHide=1), _slot("deg"), _slot("e", *node))]
        case "mroot":
            return [xml("m:rad", _slot("deg", node[1]), _slot("e", node[0]))]
        case "munder" | "mover" | "munderover":
            return _over_and_under(node)
        case "mtable":
            return [_matrix(node)]
    return _enclosed(node)


def _enclosed(node: Html) -> list[Xml]:
    if node.tag == "mphantom":
        return [xml("m:phant", _settings("phant", show=0), _slot("e", *node))]
    if node.tag == "menclose":
        return [xml("m:borderBox", _slot("e", *node))]
    if len(node) > 1 and node[0].get("fence") and node[0].get("form") == "prefix":  # \left and \right
        is_closed = node[-1].get("form") == "postfix"
        inner = node[1:-1] if is_closed else node[1:]
        return [_bracketed(_text(node[0]), inner, _text(node[-1]) if is_closed else "")]
    return _row(list(node))


def _bracketed(opening: str, inner: Iterable[Html], closing: str) -> Xml:
    return xml("m:d", _settings("d", begChr=opening, endChr=closing), _slot("e", *inner))


def _operand_length(following: Sequence[Html]) -> int:
    """A sum or an integral reaches to the next sign outside brackets."""
    depth = 0
    for at, node in enumerate(following):
        sign = "" if len(node) else _text(node)
        depth += (sign in OPENING) - (sign in CLOSING)
        if depth < 0 or (at and depth == 0 and sign in ENDS_AN_OPERAND):
            return at
    return len(following)


def _large_operator(node: Html, sign: str, operand: Sequence[Html]) -> Xml:
    limits = {place: [limit] for place, limit in zip(LIMITS.get(node.tag, []), node[1:], strict=True)}
    hidden = {f"{place}Hide": 1 for place in ("sub", "sup") if place not in limits}
    settings = _settings("nary", chr=sign, limLoc="subSup" if sign in INTEGRALS else "undOvr", **hidden)
    slots = [_slot(place, *limits.get(place, [])) for place in ("sub", "sup")]
    return xml("m:nary", settings, *slots, _slot("e", *operand))


def _row(content: Iterable[Html]) -> list[Xml]:
    built, rest = [], list(content)
    while rest:
        node, *rest = rest
        sign = _text(node[0] if node.tag in LIMITS else node)
        if sign in LARGE_OPERATORS and (node.tag in LIMITS or not len(node)):
            length = _operand_length(rest)
            built.append(_large_operator(node, sign, rest[:length]))
            rest = rest[length:]
        elif node.tag == "mo" and rest and rest[0].tag in ("mtable", "mfrac") and _brackets_one(node, rest):
            is_closed = len(rest) > 1 and rest[1].tag == "mo" and _text(rest[1]) in CLOSING | set("|‖")
            built.append(_bracketed(sign, rest[:1], _text(rest[1]) if is_closed else ""))
            rest = rest[1 + is_closed :]
        else:
            built += _convert(node)
    return built


def _brackets_one(sign: Html, following: Sequence[Html]) -> bool:
    """The brackets of a matrix, of cases and of a binomial coefficient grow with it."""
    is_tall = following[0].tag == "mtable" or following[0].get("linethickness") == "0"
    return is_tall and _text(sign) in OPENING | set("|‖")


def equation(tex: str, *, is_displayed: bool) -> Xml:
    try:
        math = xml("m:oMath", *_row(convert_to_element(tex, display="block" if is_displayed else "inline")))
    except Exception as error:  # the converter's errors have no common class
        raise ResultsError(f"The equation ${tex}$ cannot be written for Word. Check its LaTeX.") from error
    return xml("m:oMathPara", math) if is_displayed else math
