"""Gathers the footnotes at the end of a page that is read on screen."""

import re

OPENING = '<span class="footnote">'


def _end_of_span(html: str, start: int) -> int:
    """Where the closing tag starts. An equation within the note is a span too."""
    depth = 1
    for tag in re.compile(r"</?span\b").finditer(html, start):
        depth += -1 if tag[0].startswith("</") else 1
        if not depth:
            return tag.start()
    return len(html)


def as_endnotes(html: str) -> str:
    notes: list[str] = []
    pieces, at = [], 0
    while (start := html.find(OPENING, at)) >= 0:
        end, number = _end_of_span(html, start + len(OPENING)), len(notes) + 1
        mark = f'<sup><a href="#note-{number}" id="mark-{number}" role="doc-noteref">{number}</a></sup>'
        back = f'<a href="#mark-{number}" role="doc-backlink" aria-label="Back to the text">↑</a>'
        pieces += [html[at:start], mark]
        notes.append(f'<li id="note-{number}">{html[start + len(OPENING) : end]} {back}</li>')
        at = end + len("</span>")
    if not notes:
        return html
    before, closing, after = html[at:].partition("</body>")
    listed = f'<section class="notes" role="doc-endnotes"><h2>Notes</h2><ol>{"".join(notes)}</ol></section>'
    return "".join([*pieces, before, listed, closing, after])
