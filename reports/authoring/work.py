"""A work in the list of references, and whether two entries are for the same one."""

import re
import unicodedata
from dataclasses import dataclass

from markupsafe import Markup, escape


def folded(text: str) -> str:
    """Without case, accents or punctuation, for sorting and comparing."""
    letters: dict[str, str | int | None] = {
        "ø": "o",
        "æ": "ae",
        "œ": "oe",
        "ł": "l",
        "ð": "d",
        "þ": "th",
        "'": "",
        "’": "",
    }
    bare = unicodedata.normalize("NFKD", text.casefold().translate(str.maketrans(letters)))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", bare)))


def _main_title(title: str) -> str:
    return folded(re.sub(r"\([^()]*\)", "", title))


@dataclass(frozen=True)
class Work:
    cited_as: str  # Perry and Smith
    year: str
    authors: str  # Perry RI, Smith SJ
    title: str
    rest: Markup  # the title and all that follows it
    doi: str = ""

    @classmethod
    def ours(cls, name: str, reference: str) -> "Work":
        cited_as, _, year = name.rpartition(" ")
        authors, _, rest = reference.partition(f". {year}. ")
        return cls(cited_as, year, authors, rest.partition(". ")[0], escape(rest))

    def is_same_as(self, other: "Work") -> bool:
        """Of two entries of the author's."""
        if self.doi and other.doi:
            return self.doi == other.doi
        short, long = sorted((folded(each.rest.striptags()) for each in (self, other)), key=len)
        is_by_same = (folded(self.cited_as), self.year) == (folded(other.cited_as), other.year)
        return is_by_same and folded(self.title) == folded(other.title) and set(short.split()) <= set(long.split())

    def is_a_form_of(self, ours: "Work") -> bool:
        """One of ours may lack a subtitle, or have only a series and number."""
        first_author, our_first = (folded(each.authors.partition(",")[0]) for each in (self, ours))
        is_by_same = first_author in our_first or first_author.split()[:1] == our_first.split()[:1]
        titles = {_main_title(self.title), _main_title(self.title.partition(":")[0])}
        series = set(folded(self.rest.striptags()).split()) - set(folded(self.title).split()) | {"of", "and"}
        has_same_title = _main_title(ours.title) in titles or set(folded(ours.title).split()) <= series
        return self.year == ours.year and is_by_same and has_same_title

    def listed(self, letter: str) -> Markup:
        if not self.rest:
            return escape(self.authors)
        return Markup("{}. {}. {}").format(self.authors.rstrip("."), (self.year + letter).rstrip("."), self.rest)
