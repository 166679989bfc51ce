"""The chapters in the author's order, and the text file of each."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from ..customisation import ChapterChoice
from ..outline import CHAPTER_NAMES, CHAPTERS, Chapter
from ..results import ResultsError
from .names import AuthorError, choose

LAST = "provenance"  # it lists the exhibits of all the others


def by_chapter(texts: Iterable[str], chapters: Collection[str]) -> dict[str, str]:
    """The path of each chapter's text."""
    paths: dict[str, str] = {}
    for path in texts:
        try:
            chapter = choose(PurePosixPath(path).stem, chapters, "section")
        except AuthorError as error:
            raise ResultsError(f"{path}: {error} A chapter of your own is named in report.yml.") from None
        if paths.setdefault(chapter, path) != path:
            raise ResultsError(f"{path}: {paths[chapter]} is for the same section. Keep one.")
    return paths


def _chosen(choice: ChapterChoice, texts: Iterable[str]) -> Chapter:
    if ours := next((each for each in CHAPTERS if each.name == choice.name), None):
        if ours.name == LAST and (not choice.is_appendix or choice.after or choice.before):
            raise AuthorError(f"{LAST} is always the last appendix.")
        if ours.name == "references" and choice.is_appendix:
            raise AuthorError("the references cannot be an appendix.")
        if choice.is_appendix != (ours.kind == "appendix"):
            ours = replace(ours, kind="appendix" if choice.is_appendix else "numbered")
        return replace(ours, title=choice.title or ours.title)
    if choice.name not in {PurePosixPath(path).stem.lower() for path in texts}:
        raise AuthorError(f"there is no file {choice.name}.md beside this one, and no chapter of ours has that name.")
    if not choice.title:
        raise AuthorError(f"{choice.name} needs a title.")
    return Chapter(choice.name, choice.title, "appendix" if choice.is_appendix else "numbered")


def _neighbour(choice: ChapterChoice, by_name: Mapping[str, Chapter]) -> str:
    try:
        neighbour = choose(choice.after or choice.before or "", by_name, "chapter")
        if choice.after and neighbour == LAST:
            raise AuthorError(f"{LAST} is always the last appendix.")
        if (by_name[choice.name].kind == "appendix") != (by_name[neighbour].kind == "appendix"):
            raise AuthorError(f"{choice.name} cannot stand beside {neighbour}, since only one of them is an appendix.")
    except AuthorError as error:
        raise ResultsError(f"{choice.place}: {error}") from None
    return neighbour


def _positioned(order: Sequence[Chapter], choices: Sequence[ChapterChoice]) -> list[Chapter]:
    """Several that stand beside one chapter keep the order of the file."""
    by_name = {chapter.name: chapter for chapter in order}
    neighbours = {choice.name: _neighbour(choice, by_name) for choice in choices}

    def with_those_beside(name: str) -> list[str]:
        beside = [choice for choice in choices if neighbours[choice.name] == name]
        before = [each for choice in beside if choice.before for each in with_those_beside(choice.name)]
        after = [each for choice in beside if choice.after for each in with_those_beside(choice.name)]
        return [*before, name, *after]

    names = [each for name in by_name if name not in neighbours for each in with_those_beside(name)]
    if lost := next((choice for choice in choices if choice.name not in names), None):
        raise ResultsError(f"{lost.place}: the positions of {lost.name} and its neighbours depend on each other.")
    return [by_name[name] for name in names]


def arranged(choices: Sequence[ChapterChoice], texts: Mapping[str, str]) -> list[Chapter]:
    """A new chapter with no position ends the numbered chapters, and a new appendix precedes the last."""
    order = list(CHAPTERS)
    for choice in choices:
        try:
            chapter = _chosen(choice, texts)
        except AuthorError as error:
            raise ResultsError(f"{choice.place}: {error}") from None
        same = [at for at, each in enumerate(order) if (each.name, each.kind) == (chapter.name, chapter.kind)]
        if same:
            order[same[0]] = replace(order[same[0]], title=chapter.title)
            continue
        order = [each for each in order if each.name != chapter.name]
        follower = LAST if chapter.kind == "appendix" else "references"
        order.insert([each.name for each in order].index(follower), chapter)
    return _positioned(order, [choice for choice in choices if choice.after or choice.before])


def anchor_of(chapter: Chapter) -> str:
    """It is also the chapter's class, so an author's name for a chapter must not meet a style of ours."""
    return chapter.name if chapter.name in CHAPTER_NAMES else f"chapter-{chapter.name}"
