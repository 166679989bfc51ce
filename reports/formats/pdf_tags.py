"""Completes WeasyPrint's tags where PDF/UA asks for more. It works on the PDF's objects before they are written."""

from collections.abc import Collection, Iterator
from typing import Any

import pydyf

POINTS_PER_PIXEL = 0.75
PRINTED = 4  # an annotation's flag


class _Tags:
    def __init__(self, pdf: Any) -> None:
        self.pdf = pdf
        self.root = self.at(pdf.catalog["StructTreeRoot"])
        (self.document,) = self.children(self.root)
        self.elements: list[Any] = [
            each for each in pdf.objects if isinstance(each, dict) and each.get("Type") == "/StructElem"
        ]

    def at(self, reference: bytes) -> Any:
        return self.pdf.objects[int(reference.split()[0])]

    def children(self, element: Any) -> list[Any]:
        return [self.at(child) for child in element.get("K", ()) if isinstance(child, bytes)]

    def within(self, element: Any) -> Iterator[Any]:
        yield element
        for child in self.children(element):
            yield from self.within(child)

    def of_kind(self, kind: str) -> list[Any]:
        return [each for each in self.elements if each["S"] == kind]


def _scope_headers(tags: _Tags) -> None:
    for cell in tags.of_kind("/TH"):
        row = tags.at(cell["P"])
        heads_row = tags.at(row["P"])["S"] != "/THead" and any(each["S"] == "/TD" for each in tags.children(row))
        cell.setdefault("A", pydyf.Dictionary({"O": "/Table"}))["Scope"] = "/Row" if heads_row else "/Column"


def _place_figures(tags: _Tags, formulas: Collection[str]) -> None:
    """WeasyPrint measures a figure's box in pixels from the top, and takes an equation's picture for a figure."""
    for figure in tags.of_kind("/Figure"):
        if "A" in figure:
            height = tags.at(figure["Pg"])["MediaBox"][3]
            left, top, right, bottom = (each * POINTS_PER_PIXEL for each in figure["A"]["BBox"])
            figure["A"]["BBox"] = pydyf.Array([left, height - bottom, right, height - top])
        if "Alt" in figure and figure["Alt"].string in formulas:
            figure["S"] = "/Formula"


def _mark_notes(tags: _Tags, pages: list[Any]) -> None:
    """A page's footnotes are in the last of its elements."""
    last = {each["Pg"]: each for each in tags.children(tags.document)}
    for page, reference in zip(pages, tags.pdf.page_references, strict=True):
        if any(type(box).__name__ == "FootnoteAreaBox" and box.children for box in page._page_box.children):
            for note in tags.children(last[reference]):
                note["S"], note["ID"] = "/Note", pydyf.String(f"note-{note.number}")


def _mark_margins_as_artifacts(tags: _Tags) -> None:
    """WeasyPrint tags the running header and footer as content, yet leaves them out of the tree."""
    in_tree = set(tags.document["K"])
    margins = [each for each in tags.elements if each["P"] == tags.document.reference and each.reference not in in_tree]
    stray = {each.reference for margin in margins for each in tags.within(margin)}
    owners_by_page = tags.at(tags.root["ParentTree"])["Nums"][1::2]
    for reference, owners in zip(tags.pdf.page_references, owners_by_page, strict=False):
        marks = {mark for mark, owner in enumerate(owners) if owner in stray}
        operators = tags.at(tags.at(reference)["Contents"]).stream
        for at, operand in enumerate(operators):
            if isinstance(operand, dict) and operand.get("MCID") in marks:
                owners[operand["MCID"]] = "null"
                operators[at - 1 : at + 1] = "/Artifact", pydyf.Dictionary({"Type": "/Pagination"})


def _index_ids(tags: _Tags) -> None:
    named = sorted((each for each in tags.elements if "ID" in each), key=lambda each: each["ID"].string)
    if named:
        names = pydyf.Array(part for each in named for part in (each["ID"], each.reference))
        tags.root.setdefault("IDTree", pydyf.Dictionary({"Names": names}))


def complete_tags(document: Any, pdf: Any, *, formulas: Collection[str], is_tested_release: bool) -> None:
    """`formulas` has the alt text of each equation. Steps that rest on WeasyPrint's insides need its tested release."""
    tags = _Tags(pdf)
    _scope_headers(tags)
    for reference in pdf.page_references:
        for annotation in tags.at(reference).get("Annots", ()):
            tags.at(annotation).setdefault("F", PRINTED)
    if is_tested_release:
        _place_figures(tags, formulas)
        _mark_notes(tags, document.pages)
        _mark_margins_as_artifacts(tags)
    _index_ids(tags)
