"""All that the author has written for a report: what it names and places, and what is wrong with it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ..customisation import Extras, Selection
from ..results import Results, ResultsError
from .bibliography import References
from .names import AuthorError, choose
from .numbering import Exhibit, kind_of

MOST_CHARACTERS = 150_000_000  # that the texts may grow to, with their pictures and equations
MOST_PIXELS = 300_000_000
MOST_PROBLEMS = 30
MOST_EXHIBITS = 1000
MOST_EQUATIONS = 3000
MOST_BLOCKS = 300_000  # of Markdown, where a paragraph or a cell is three


class Manuscript:
    def __init__(self, results: Results, extras: Extras, ours: Mapping[str, Exhibit], references: References) -> None:
        self.results, self.extras, self.references = results, extras, references
        self.ours = set(ours)
        self.exhibits = dict(ours)  # the author's own are empty until they are shown
        self.chapters: list[str] = []
        self.equations: list[str] = []
        self.placed: dict[str, str] = {}  # the file and line that shows each exhibit
        self.selections: dict[str, Selection] = {}
        self.left_out: set[str] = set()
        self.mentions: dict[str, str] = {}  # where each chapter and equation is first referred to
        self._keys = {f"{kind_of(exhibit)}.{name}": name for name, exhibit in ours.items()}
        self._ambiguous: set[str] = set()
        self._problems: dict[str, None] = {}
        self._characters, self._pixels = 0, 0
        self._blocks, self._equation_count = 0, 0

    @contextmanager
    def at(self, place: str, lead: str = "") -> Iterator[None]:
        """Notes a fault and goes on, so that the author hears of many at once."""
        try:
            yield
        except AuthorError as error:
            self._problems[f"{place}: {' '.join(lead.split())}{lead and ' '}{error}"] = None
            if len(self._problems) >= MOST_PROBLEMS:
                self.check()

    def check(self) -> None:
        if self._problems:
            raise ResultsError("\n".join(self._problems))

    def count_in(self, path: str, blocks: int, equations: int) -> None:
        self._blocks, self._equation_count = self._blocks + blocks, self._equation_count + equations
        if self._equation_count > MOST_EQUATIONS:
            raise ResultsError(f"{path}: a report can hold at most {MOST_EQUATIONS:,} equations.")
        if self._blocks > MOST_BLOCKS:
            raise ResultsError(f"{path}: the texts are too large for a report. Shorten their tables and lists.")

    def spend(self, place: str, characters: int, pixels: int = 0) -> None:
        """A short text can show a large picture, footnote or link many times over."""
        self._characters, self._pixels = self._characters + characters, self._pixels + pixels
        if self._characters > MOST_CHARACTERS or self._pixels > MOST_PIXELS:
            raise ResultsError(f"{place}: the report grows too large here. Use fewer or smaller pictures and tables.")

    def add(self, exhibit: Exhibit, *, is_named: bool) -> str:
        """Gives the exhibit's key. One that is not named is called after its file, which need not be unique."""
        kind, name = kind_of(exhibit), re.sub(r"\W+", "_", exhibit.name.lower())
        if len(self.exhibits) >= MOST_EXHIBITS:
            raise AuthorError(f"a report can hold at most {MOST_EXHIBITS:,} figures and tables.")
        if f"{kind}.{name}" in self._keys:
            if is_named:
                raise AuthorError(f"there is already a {kind} {name}. Choose another name.")
            self._ambiguous.add(f"{kind}.{name}")
        spellings = (name, *(f"{name}_{count}" for count in range(2, MOST_EXHIBITS + 2)))
        key = next(each for each in spellings if each not in self.exhibits and f"{kind}.{each}" not in self._keys)
        self.exhibits[key] = exhibit
        self._keys = {f"{kind}.{name}": key, f"{kind}.{key}": key} | self._keys
        return key

    def key_of(self, typed: str) -> str:
        """Of an exhibit named as figure.catch is."""
        kind, _, name = (part.strip() for part in typed.partition("."))
        if (kind := kind.lower()) not in ("figure", "table"):
            raise AuthorError(f"{typed} is not the name of an exhibit, which starts with figure. or table.")
        names = [each.partition(".")[2] for each in self._keys if each.startswith(kind)]
        name = choose(name, names, kind)
        if f"{kind}.{name}" in self._ambiguous:
            raise AuthorError(f"two {kind}s are called {name}. Name yours with {{#name}} after its closing bracket.")
        return self._keys[f"{kind}.{name}"]

    def shown_key_of(self, typed: str) -> str:
        if (key := self.key_of(typed)) in self.left_out:
            raise AuthorError(f"report.yml leaves {typed} out.")
        return key

    def place(self, key: str, place: str) -> None:
        if key in self.placed:
            raise AuthorError(f"{self.placed[key]} shows it already. Refer to it here, without `show`.")
        self.placed[key] = place
