"""Typesets LaTeX as outlines, which look the same in a PDF and in any browser, and puts it into words."""

import re
import unicodedata
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from markupsafe import Markup

from ..names import AuthorError
from ..pictures import checked_svg

MOST_CHARACTERS = 2000
SIZE = 20  # the letters' size in the picture's own units
EM_PER_SIZE = 1.04  # makes the letters as tall as those of the text
TEXT_COLOUR = "#1d2329"
REFUSED = re.compile(r"\\(def|let|[a-z]*command|[a-z]*environment|DeclareMathOperator|href|class|style)(?![a-zA-Z])")
NUMBERED = re.compile(r"\\(tag|label|eqref|ref)(?![a-zA-Z])")
ENVIRONMENTS = {"align*", "array", "cases", "split", "smallmatrix", *(f"{kind}matrix" for kind in ("", *"pbBvV"))}
SIGNS = {
    "=": "equals",
    "+": "plus",
    "−": "minus",
    "-": "minus",
    "×": "times",
    "·": "times",
    "⋅": "times",
    "/": "over",
    "<": "is less than",
    ">": "is greater than",
    "≤": "is at most",
    "≥": "is at least",
    "≈": "is about",
    "≠": "is not",
    "±": "plus or minus",
    "∑": "the sum",
    "∏": "the product",
    "∫": "the integral",
    "∞": "infinity",
    "%": "percent",
    "\N{TILDE OPERATOR}": "is distributed as",
}
ACCENTS = {
    "^": "hat",
    "\N{MODIFIER LETTER CIRCUMFLEX ACCENT}": "hat",
    "\u0302": "hat",
    "¯": "bar",
    "\N{HORIZONTAL BAR}": "bar",
    "~": "tilde",
    "\u0303": "tilde",
    "˙": "dot",
}
READINGS = {
    "mfrac": "{} over {}",
    "msub": "{} sub {}",
    "msup": "{} to the power {}",
    "msubsup": "{} sub {} to the power {}",
    "munder": "{} over {} of",
    "munderover": "{} from {} to {} of",
    "mroot": "root {1} of {0}",
}


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _symbol(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).split()) if text not in ACCENTS else ACCENTS[text]
    if len(text) == 1 and (name := unicodedata.name(text, "")).startswith("GREEK"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    return SIGNS.get(text, text)


def _spoken(element: Element) -> str:
    """MathML as it would be read aloud."""
    tag, parts = _tag(element), [_spoken(child) for child in element]
    if not parts:
        return _symbol(element.text or "")
    if parts[0] in ("the sum", "the product", "the integral"):
        tag = {"msub": "munder", "msubsup": "munderover"}.get(tag, tag)
    if tag == "msup" and parts[1] == "2":
        return f"{parts[0]} squared"
    if tag in READINGS:
        compound = re.compile(r" (plus|minus|over|times) ")
        return READINGS[tag].format(*(f"({part})" if compound.search(part) else part for part in parts))
    joined = ("; " if tag == "mtable" else " ").join(filter(None, parts))
    return f"the square root of ({joined})" if tag == "msqrt" else joined


def _plain_tex(tex: str) -> str:
    """Without the environments that would number its lines, since the report numbers equations itself."""
    if len(tex) > MOST_CHARACTERS:
        raise AuthorError(f"the equation is over {MOST_CHARACTERS:,} characters long. Split it.")
    if command := REFUSED.search(tex):
        raise AuthorError(f"{command[0]} cannot be used. Write the equation out.")
    if command := NUMBERED.search(tex):
        raise AuthorError(f"{command[0]} cannot be used. To number an equation, put {{#name}} after its closing $$.")
    unescaped = re.sub(r"\\.", "", tex)
    if unescaped.count("{") != unescaped.count("}"):
        raise AuthorError("the equation's braces do not pair up.")
    tex = re.sub(r"(?<!\\)%", r"\\%", tex)  # F_{40%} means the sign, not a comment
    tex = re.sub(r"\\(begin|end)\{equation\*?\}", "", tex)
    tex = re.sub(r"\\(begin|end)\{align(ed)?\}", r"\\\1{align*}", tex)
    if unknown := set(re.findall(r"\\begin\{([^}]*)\}", tex)) - ENVIRONMENTS:
        raise AuthorError(f"there is no environment {min(unknown)}. Use aligned, cases, array or a matrix.")
    return " ".join(tex.split())


@lru_cache(maxsize=256)
def typeset(typed: str, *, is_display: bool) -> Markup:
    import ziamath
    from ziamath.tex import tex2mml

    tex = _plain_tex(typed)
    ziamath.config.svg2, ziamath.config.precision = False, 2
    try:
        mathml = tex2mml(tex, inline=not is_display)
        if "\\widehat" not in tex:  # ziamath would stretch a plain hat too
            mathml = mathml.replace("<mo>&#x00302;", '<mo stretchy="false">&#710;')
        tree = ElementTree.fromstring(mathml)
        words = _spoken(tree)
        picture = ziamath.Math(mathml, size=SIZE, margin=0.5).svgxml()
    except Exception as error:  # the libraries raise many kinds, most with no message
        raise AuthorError("this is not LaTeX that can be typeset. Check its commands and brackets.") from error
    if unknown := next((each.text for each in tree.iter() if re.match(r"\\[a-zA-Z]", each.text or "")), None):
        raise AuthorError(f"there is no LaTeX command {unknown}.")
    picture.set("fill", TEXT_COLOUR)
    url = checked_svg(ElementTree.tostring(picture)).url
    _, top, width, height = (float(each) * EM_PER_SIZE / SIZE for each in picture.attrib["viewBox"].split())
    style = f"width: {width:.2f}em" + ("" if is_display else f"; vertical-align: {-top - height:.2f}em")
    return Markup('<span class="{}" data-tex="{}"><img src="{}" alt="{}" style="{}"></span>').format(
        "math display" if is_display else "math", tex, url, words or tex, style
    )
