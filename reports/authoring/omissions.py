"""Takes out of our sentences whatever points to an exhibit that the author has left out."""

import re

OMITTED = "<omitted>"  # stands where the reference would
BRACKETS = re.compile(r"\s*\(([^()]*)\)")
PASSAGE = re.compile(r"(<(p|li)\b[^>]*>)(.*?)(</\2>)", re.DOTALL)
SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-Z<])|(?<=\.</b>)\s+")
CLAUSE_START = re.compile(r"(?=;\s)(?![^()]*\))")
EMPTY_HEADING = re.compile(r"<h3>[^<]*</h3>\s*(?=<h3>|\Z)")


def _brackets(match: re.Match[str]) -> str:
    """(Mohn 1999; Figure 2) keeps its other items."""
    if OMITTED not in match[1]:
        return match[0]
    rest = re.sub(rf"(?:[;,]| and)\s+{OMITTED}[^;,]*", "", match[1])
    rest = re.sub(rf"^[^;,]*{OMITTED}[^;,]*[;,]?\s*", "", rest)
    return match[0].replace(match[1], rest) if rest else ""


def _sentence(sentence: str) -> str:
    """A clause about the exhibit goes, with the clauses that follow from it."""
    clauses = CLAUSE_START.split(sentence)
    first_lost = next((at for at, clause in enumerate(clauses) if OMITTED in clause), None)
    if first_lost is None:
        return sentence
    return "".join(clauses[:first_lost]) + "." if first_lost else ""


def _passage(match: re.Match[str]) -> str:
    if OMITTED not in match[3]:
        return match[0]
    sentences = SENTENCE_END.split(BRACKETS.sub(_brackets, match[3]).strip())
    kept = " ".join(filter(None, map(_sentence, sentences)))
    return f"{match[1]}{kept}{match[4]}" if kept else ""


def without_omitted(html: str) -> str:
    return PASSAGE.sub(_passage, html).replace(OMITTED, "not shown") if OMITTED in html else html


def without_empty_headings(html: str) -> str:
    return EMPTY_HEADING.sub("", html)
