"""Applies what the author's report file asks for: tables, captions, omissions and terms of reference."""

from collections.abc import Mapping
from dataclasses import replace

from markupsafe import Markup

from .. import words
from ..customisation import Phrase
from ..exhibits.parts import Table
from .manuscript import Manuscript
from .names import AuthorError
from .numbering import Numbering
from .text.narrative import Narrative
from .text.phrases import written

SOURCES = "sources"  # the table that lists all the others


def read_texts(paths: Mapping[str, str], manuscript: Manuscript) -> dict[str, Narrative]:
    """Each chapter's text, with the place of every exhibit that the author shows."""
    plan = manuscript.extras.plan
    for name in plan.left_out:
        with manuscript.at(name.place):
            manuscript.left_out.add(manuscript.key_of(name.text))
    for selection in plan.selections:
        with manuscript.at(selection.place):
            manuscript.selections[manuscript.add(Table(selection.name, "", [], []), is_named=True)] = selection
    texts = {}
    for chapter, path in paths.items():
        with manuscript.at(path):
            texts[chapter] = Narrative(path, manuscript.extras.texts[path], manuscript)
    for text in texts.values():
        text.claim_exhibits()
    for key, selection in manuscript.selections.items():
        with manuscript.at(selection.place):
            if key not in manuscript.placed:
                raise AuthorError(
                    f"no text shows this table. Write {{{{ show table.{selection.name} }}}} at its place."
                )
    if SOURCES in manuscript.placed:
        with manuscript.at(manuscript.placed[SOURCES]):
            raise AuthorError("table.sources lists all the other exhibits, so it stays last.")
        manuscript.check()
    return texts


def recaption(manuscript: Manuscript, numbering: Numbering) -> None:
    for name, caption in manuscript.extras.plan.captions.items():
        with manuscript.at(caption.place):
            if (key := manuscript.shown_key_of(name)) not in manuscript.ours:
                raise AuthorError(f"{name} is your own. Change its caption where it is defined.")
            numbering.by_name[key] = replace(numbering.by_name[key], caption=written(caption, manuscript, numbering))


def terms_of_reference(manuscript: Manuscript, numbering: Numbering) -> Markup:
    def link(answer: Phrase) -> Markup:
        name = answer.text if "." in answer.text else f"chapter.{answer.text}"
        return written(replace(answer, text=f"{{{{ {name} }}}}"), manuscript, numbering)

    items = Markup()
    for term in manuscript.extras.plan.terms:
        links = Markup(words.listing([str(link(answer)) for answer in term.answers]))
        wording = written(term.wording, manuscript, numbering)
        items += Markup('<li>{} <span class="answer">Answered in {}.</span></li>').format(wording, links)
    return Markup('<ol class="terms">{}</ol>').format(items) if items else items


def check_mentions(manuscript: Manuscript, numbering: Numbering) -> None:
    """Which chapters have anything in them is known only when all are written."""
    manuscript.check()
    for part, place in manuscript.mentions.items():
        with manuscript.at(place):
            if part not in numbering.parts:
                raise AuthorError(f"{part} is not in this report, since it has neither results nor text.")
