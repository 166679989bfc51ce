"""The list of references: the works that our sections cite, merged with the author's."""

import re
from collections.abc import Mapping
from functools import cached_property
from itertools import groupby
from string import ascii_lowercase
from typing import TYPE_CHECKING

from markupsafe import Markup

from .names import AuthorError, choose
from .work import Work, folded

if TYPE_CHECKING:
    from .bibtex import Library

# Those that shared sections cite, by the name used in the text. A method's folder declares its own.
WORKS = {
    "Francis 2011": (
        "Francis RICC. 2011. Data weighting in statistical fisheries stock assessment models. Canadian Journal of "
        "Fisheries and Aquatic Sciences 68: 1124–1138."
    ),
    "Mohn 1999": (
        "Mohn R. 1999. The retrospective problem in sequential population analysis: an investigation using cod fishery "
        "and simulated data. ICES Journal of Marine Science 56: 473–488."
    ),
    "Vehtari et al. 2021": (
        "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C. 2021. Rank-normalization, folding, and "
        "localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16: 667–718."
    ),
    "NEFSC 2010": (
        "NEFSC (Northeast Fisheries Science Center). 2010. 49th Northeast Regional Stock Assessment Workshop "
        "assessment report."
    ),
    "Wessel and Smith 1996": (
        "Wessel P, Smith WHF. 1996. A global, self-consistent, hierarchical, high-resolution shoreline database. "
        "Journal of Geophysical Research 101: 8741–8743."
    ),
    "Cochran 1977": "Cochran WG. 1977. Sampling techniques. 3rd edition. Wiley, New York.",
    "Helser and Mayo 1994": "Helser TE, Mayo RK. 1994. Northeast Fisheries Science Center Reference Document 94-01.",
    "Perry and Smith 1994": (
        "Perry RI, Smith SJ. 1994. Identifying habitat associations of marine fishes using survey data: an "
        "application to the Northwest Atlantic. Canadian Journal of Fisheries and Aquatic Sciences 51: 589–602."
    ),
    "Schnute 1985": (
        "Schnute J. 1985. A general theory for analysis of catch and effort data. Canadian Journal of Fisheries "
        "and Aquatic Sciences 42: 414–429."
    ),
    "Wigley et al. 2007": (
        "Wigley SE, Rago PJ, Sosebee KA, Palka DL. 2007. The analytic component to the Standardized Bycatch Reporting "
        "Methodology omnibus amendment. Northeast Fisheries Science Center Reference Document 07-09."
    ),
    "NEFSC 2011": (
        "NEFSC (Northeast Fisheries Science Center). 2011. 51st Northeast Regional Stock Assessment Workshop "
        "assessment report."
    ),
}
CITED = re.compile(r"(\)?)<cited (\d+)>")  # follows a year, where a letter may have to go
ONE_CITATION = re.compile(r"(?P<before>.*?)(?P<year_only>-?)@(?P<key>\w(?:[\w:./+-]*\w)?)(?P<after>[^@]*)", re.DOTALL)


class References:
    """Gives citations with placeholders, since a year's letter is known only when all the chapters are written."""

    def __init__(self, ours: Mapping[str, str], bibliographies: Mapping[str, str]) -> None:
        self._bibliographies = bibliographies
        self._our_names = list(ours)
        self._ours = [Work.ours(name, reference) for name, reference in ours.items()]
        self._works = list(self._ours)
        self._numbers: dict[str, int] = {}  # by the author's key
        self._letters: dict[int, str] = {}

    @cached_property
    def _libraries(self) -> list["Library"]:
        from .bibtex import Library

        return [Library(path, text) for path, text in reversed(list(self._bibliographies.items()))]

    def _merged(self, work: Work) -> int:
        for number, ours in enumerate(self._ours):
            if work.is_a_form_of(ours):
                if work.cited_as == ours.cited_as:  # otherwise our sentences would not lead to it
                    self._works[number] = max(work, self._works[number], key=lambda each: len(each.rest))
                return number
        for number, other in enumerate(self._works):
            if number >= len(self._ours) and work.is_same_as(other):
                return number
        self._works.append(work)
        return len(self._works) - 1

    def _find(self, key: str) -> int:
        if not self._bibliographies:
            raise AuthorError(f"there is no key {key}, as there is no references.bib in text/ or beside this file.")
        keys = [each for library in self._libraries for each in library.entries]
        key = choose(key, keys, f"key in {' or '.join(self._bibliographies)} called")
        return self._merged(next(library for library in self._libraries if key in library.entries).work(key))

    def _number(self, key: str) -> int:
        if key not in self._numbers:
            self._numbers[key] = self._find(key)
        return self._numbers[key]

    def cite_ours(self, name: str) -> Markup:
        return Markup("{}<cited {}>").format(name, self._our_names.index(name))

    def in_sentence(self, key: str) -> Markup:
        """Mohn (1999)"""
        number = self._number(key)
        return Markup("{} ({}<cited {}>)").format(self._works[number].cited_as, self._works[number].year, number)

    def in_brackets(self, typed: str) -> Markup:
        """(see Mohn 1999, p. 474; NEFSC 2010, 2011)"""
        text, last_name = Markup(), None
        for item in typed.split(";"):
            if not (match := ONE_CITATION.fullmatch(item.strip())):
                raise AuthorError("put one @key between each pair of semicolons.")
            work = self._works[number := self._number(match["key"])]
            is_repeat = work.cited_as == last_name and not match["before"]
            name = "" if is_repeat or match["year_only"] else f"{work.cited_as} "
            text += "" if not text else ", " if is_repeat else "; "
            text += Markup("{}{}{}<cited {}>{}").format(match["before"], name, work.year, number, match["after"])
            last_name = None if match["after"] else work.cited_as
        return Markup("({})").format(text)

    def _cited_in(self, html: str) -> list[int]:
        def order(number: int) -> tuple[str, ...]:
            work = self._works[number]
            return folded(work.authors), work.year, folded(work.title)

        return sorted({int(number) for _, number in CITED.findall(html)}, key=lambda number: (order(number), number))

    def assign_letters(self, html: str) -> None:
        """Works that the full report would cite alike become 2011a and 2011b, in the order of the list."""

        def citation(number: int) -> tuple[str, str]:
            return self._works[number].cited_as, self._works[number].year

        for (_, year), group in groupby(sorted(self._cited_in(html), key=citation), citation):
            alike = list(group)
            for at, number in enumerate(alike if len(alike) > 1 else []):
                letter = ascii_lowercase[at % 26] * (1 + at // 26)
                self._letters[number] = letter if year.isdecimal() else f"-{letter}"

    def list_for(self, html: str) -> Markup:
        works = (self._works[number].listed(self._letters.get(number, "")) for number in self._cited_in(html))
        return Markup().join(Markup("<p>{}</p>").format(work) for work in works)

    def resolve(self, html: str) -> str:
        return CITED.sub(lambda match: self._letters.get(int(match[2]), "") + match[1], html)
