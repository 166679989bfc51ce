"""Tables whose header rows repeat on each page, with columns as wide as their content needs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from .markup import TWIPS_PER_POINT, Properties, Xml, border, name, paragraph, properties, restyle, run, shading, xml
from .source import Html, classes, text_of
from .styles import CELL_MARGIN_TWIPS, TABLE_TEXT_PT

MOST_ROWS_ON_ONE_PAGE = 16  # a longer table may break
ROWS_KEPT_TOGETHER = 3  # at each end of a long table
LONGEST_WORD_TWIPS = 3000
WIDER_FONT = 1.12  # room for a font that stands in for ours
TEXT_INDENT_TWIPS = 120
EQUATION_NUMBER_TWIPS = 720
FINDING_COLOURS = {"good": ("00785A", "F1F4F6"), "bad": ("C44E00", "FCEFE6"), "": ("7A7F85", "F1F4F6")}


@dataclass(frozen=True)
class Cell:
    element: Html
    column: int
    columns: int
    rows: int
    is_continued: bool = False  # from the row above


def _span(cell: Html, key: str) -> int:
    given = cell.get(key, "")
    return min(max(int(given), 1), 63) if given.isdecimal() else 1


def _grid(rows: Sequence[Html]) -> list[list[Cell]]:
    grid: list[list[Cell]] = []
    for row in rows:
        above = [cell for cell in (grid[-1] if grid else []) if cell.rows > 1]
        cells, column = [replace(cell, rows=cell.rows - 1, is_continued=True) for cell in above], 0
        for element in (each for each in row if each.tag in ("th", "td")):
            for cell in above:
                column += cell.columns * (cell.column == column)
            cells.append(Cell(element, column, _span(element, "colspan"), _span(element, "rowspan")))
            column += cells[-1].columns
        grid.append(sorted(cells, key=lambda cell: cell.column))
    return grid


def _twips(text: str, *, is_bold: bool) -> float:
    """An estimate of its width in a cell."""
    ems = sum(0.29 if each in " .,:;ijlft()/" else 0.85 if each in "mwMW%" else 0.57 for each in text)
    capitals = 0.12 * sum(map(str.isupper, text))
    return (ems + capitals) * (1.07 if is_bold else 1) * TABLE_TEXT_PT * TWIPS_PER_POINT + 2 * CELL_MARGIN_TWIPS + 20


def _widths(grid: list[list[Cell]], head_rows: int, room: float) -> list[int]:
    """Each column gets its longest word or number. What is left unwraps the rows, and then the headers."""
    count = max(cell.column + cell.columns for row in grid for cell in row)
    words, rows, whole = [1.0] * count, [1.0] * count, [1.0] * count
    for at, row in enumerate(grid):
        for cell in (each for each in row if each.columns == 1):
            text, is_head, column = " ".join(text_of(cell.element).split()), at < head_rows, cell.column
            pieces = re.split("[ \u200b]", text) if is_head or _side(cell.element) == "left" else [text]
            indent = _indent(cell)
            line, word = (indent + max(_twips(each, is_bold=is_head) for each in part) for part in ([text], pieces))
            words[column] = max(words[column], min(word * (1 if is_head else WIDER_FONT), LONGEST_WORD_TWIPS))
            rows[column] = max(rows[column], words[column], 0 if is_head else line)
            whole[column] = max(whole[column], rows[column], line)
    for least, most in ((words, rows), (rows, whole)):
        if sum(least) < room < sum(most):
            return _shared_out(least, most, room)
    widths = words if sum(words) >= room else whole
    return [round(width * room / sum(widths)) for width in widths]


def _shared_out(least: list[float], most: list[float], room: float) -> list[int]:
    """The columns that want least are served first, so that only long text wraps."""
    widths, spare = list(least), room - sum(least)
    for served, column in enumerate(sorted(range(len(least)), key=lambda at: most[at] - least[at])):
        given = min(most[column] - least[column], spare / (len(least) - served))
        widths[column] += given
        spare -= given
    return list(map(round, widths))


def _indent(cell: Cell) -> int:
    """Keeps text clear of the numbers to its left."""
    return TEXT_INDENT_TWIPS if cell.column and _side(cell.element) == "left" else 0


def _side(cell: Html) -> str:
    style = cell.get("style", "").replace(" ", "")
    asked = next((side for side in ("left", "center", "right") if f"text-align:{side}" in style), None)
    return asked or ("left" if "text" in classes(cell) else "right")


def _table(rows: list[Xml], widths: list[int], **more: object) -> Xml:
    look = dict(val="0420", firstRow=1, lastRow=0, firstColumn=0, lastColumn=0, noHBand=0, noVBand=1)
    whole = properties("tblPr", dict(tblW=dict(w=sum(widths), type="dxa"), tblLook=look, **more))
    return xml("tbl", whole, xml("tblGrid", *(xml("gridCol", w=width) for width in widths)), *rows)


def table(element: Html, room: float, blocks_of: Callable[[Html, Properties], list[Xml]]) -> list[Xml]:
    """`room` is in twips. `blocks_of` gives a cell's paragraphs."""
    head, body = element.findall("thead/tr"), [*element.findall("tbody/tr"), *element.findall("tfoot/tr")]
    if not head and body and all(cell.tag == "th" for cell in body[0]):
        head, body = body[:1], body[1:]
    rows = [*head, *body]
    if not any(grid := _grid(rows)):
        return []
    if not any("text" in classes(each) for each in element.iter()):  # it does not say which cells hold numbers
        for cell_element in (*element.iter("th"), *element.iter("td")):
            cell_element.set("class", "text")
    widths, built = _widths(grid, len(head), room), []
    for at, (row, cells) in enumerate(zip(rows, grid, strict=True)):
        is_head, rows_below = at < len(head), len(rows) - at - 1
        is_near_an_end = at < len(head) + ROWS_KEPT_TOGETHER or rows_below < ROWS_KEPT_TOGETHER
        stays_with_next = rows_below > 0 and (len(body) <= MOST_ROWS_ON_ONE_PAGE or is_near_an_end)
        built.append(xml("tr", properties("trPr", dict(cantSplit=True, tblHeader=is_head))))
        for cell in cells:
            blocks = [] if cell.is_continued else blocks_of(cell.element, {"b": "strong" in classes(row)})
            if not blocks or blocks[-1].tag != name("w:p"):
                blocks.append(paragraph("TableText"))
            for each in (block for block in blocks if block.tag == name("w:p")):
                indent = dict(left=_indent(cell)) if _indent(cell) else None
                restyle(each, jc=_side(cell.element), keepNext=stays_with_next, ind=indent)
            settings = dict(
                tcW=dict(w=sum(widths[cell.column : cell.column + cell.columns]), type="dxa"),
                gridSpan=cell.columns > 1 and cell.columns,
                vMerge=cell.is_continued or (cell.rows > 1 and "restart"),
                vAlign=is_head and "bottom",
            )
            built[-1].append(xml("tc", properties("tcPr", settings), *blocks))
    caption = element.find("caption")
    title = None if caption is None else " ".join(text_of(caption).split())[:250]
    return [_table([row for row in built if len(row) > 1], widths, tblStyle="ReportTable", tblCaption=title)]


def numbered_equation(equation: list[Xml], number: list[Xml], room: float) -> Xml:
    """Side by side, since Word shrinks an equation that shares its paragraph."""
    widths = [round(room) - EQUATION_NUMBER_TWIPS, EQUATION_NUMBER_TWIPS]
    contents = [paragraph("Equation", equation), paragraph("Equation", number, jc="right")]
    cells = [
        xml("tc", properties("tcPr", dict(tcW=dict(w=width, type="dxa"), vAlign="center")), content)
        for width, content in zip(widths, contents, strict=True)
    ]
    return _table([xml("tr", properties("trPr", dict(cantSplit=True)), *cells)], widths)


def findings(boxes: Sequence[Html], room: float) -> Xml:
    """The boxes that open a summary, as a row of questions above a row of answers."""
    width = round(room / len(boxes))
    questions, answers = xml("tr", properties("trPr", dict(tblHeader=True))), xml("tr")
    for box in boxes:
        edge, fill = FINDING_COLOURS[next((each for each in classes(box) if each in FINDING_COLOURS), "")]
        settings = dict(tcW=dict(w=width, type="dxa"), shd=shading(fill))
        question = (box.text or "").strip()
        answer = " ".join(text_of(box).strip().removeprefix(question).split())
        for row, style, text in ((questions, "TableText", question), (answers, "Finding", answer)):
            cell = properties("tcPr", dict(settings, tcBorders=[border("left", 24, edge)]))
            row.append(xml("tc", cell, paragraph(style, [run(text)], keepNext=True, ind=dict(left=100))))
    return _table([questions, answers], [width] * len(boxes))
