"""What each piece of HTML becomes in Word, and what an agency's reference document changes."""

import base64
import io

import pytest
from lxml import etree
from PIL import Image

from codend.reports.customisation import Extras
from codend.reports.formats.word.equations import equation
from codend.reports.formats.word.writer import write_docx
from codend.reports.results import ResultsError
from tests.reports.word_support import Docx, picture_bytes, reference_document

EQUATIONS = {
    r"N_{a+1} = N_a e^{-Z}": "sSub(e(N) sub(a + 1)) = sSub(e(N) sub(a)) sSup(e(e) sup(− Z))",
    r"\frac{F}{Z} \left(1 - x\right)": "f(num(F) den(Z)) d[( )](e(1 − x))",
    r"\sum_{a=1}^{A} w_a (1 - m) + c": "nary[∑ undOvr](sub(a = 1) sup(A) e(sSub(e(w) sub(a)) ( 1 − m ))) + c",
    r"\int_0^1 x": "nary[∫ subSup](sub(0) sup(1) e(x))",
    r"\sqrt{x} \sqrt[3]{y}": "rad[1](deg() e(x)) rad(deg(3) e(y))",
    r"\hat{\sigma}_R^2": "sSubSup(e(acc[\u0302](e(σ))) sub(R) sup(2))",  # noqa: RUF001
    r"\overline{w} < 1.5": "bar[top](e(w)) < 1.5",
    r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}": "d[( )](e(m[1](mr(e(a) e(b)) mr(e(c) e(d)))))",
    r"\begin{cases} 0 & a \\ 1 \end{cases}": "d[{ ](e(m[1](mr(e(0) e(a)) mr(e(1) e()))))",
    r"\binom{n}{k}": "d[( )](e(f[noBar](num(n) den(k))))",
}


def url(content, kind):
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def figure(number, source, label=None):
    caption = f"<figcaption><b>Figure\xa0{label or number}.</b> A map.</figcaption>"
    return f'<figure id="figure-{number}"><img alt="Map {number}" src="{source}">{caption}</figure>'


def outline(element):
    """An equation's structure in a line, with its settings in square brackets."""
    tag = etree.QName(element).localname
    if tag == "r":
        return "".join(element.itertext())
    settings = [value for each in element if each.tag.endswith("Pr") for one in each for value in one.values()]
    inner = " ".join(outline(each) for each in element if not each.tag.endswith("Pr"))
    return f"{tag}{f'[{chr(32).join(settings)}]' if settings else ''}({inner})"


PNG = url(picture_bytes(), "png")
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="2in" height="1in" viewBox="0 0 20 10">{}</svg>'
DISPLAYED = "".join(f'<span class="math display" data-tex="{tex}"><img src="{PNG}"></span>' for tex in EQUATIONS)
EVERYTHING = f"""
<html lang="fr"><title>Cod &amp; hake</title><meta name="author" content="The agency">
<style>.internal {{ display: none }} @media screen {{ h3 {{ display: none }} }}</style>
<header class="cover"><p class="notice">DRAFT</p><h1>Cod</h1></header>
<nav><h2>Contents</h2><ol><li><a href="#catch">1. Catch</a></li></ol></nav>
<h2 id="catch">1. Catch</h2><h3>Landings</h3><p class="internal">Not for print</p>
<p>  See <a href="#figure-2">Figure\xa07</a>  and <i> this\x0b</i>
<span class="footnote">From <a href="https://example.org/a b">logbooks</a>,
<span class="math" data-tex="x^2">x2</span>.</span> too. </p>
<ol start="3"><li>Third<ul><li>Inner</li></ul></li><li><p>Fourth</p><p>More</p></li></ol>
{figure(1, PNG)}{figure(2, PNG, 7)}<pre>a\n  b</pre><hr><blockquote><p>Said</p></blockquote>
<p>Where {DISPLAYED} holds.</p>
<p>By <a href="#equation-1">equation 1</a>, <span class="equation" id="equation-1">
<span class="math display" data-tex="F = 0.2"></span><span class="equation-number">(1)</span></span> so</p>
<table id="table-1"><caption><b>Table\xa01.</b> Catch.</caption>
<thead><tr><th rowspan="2">Year</th><th colspan="2">Fleet</th></tr><tr><th>A</th><th>B</th></tr></thead>
<tbody><tr><th>2020</th><td>1,234</td><td></td></tr></tbody></table>
<table><caption><b>Table\xa01, continued.</b> Catch.</caption><tr><td>5</td></tr></table>
<h2>Appendix A. Data</h2><table><tr><td>6</td></tr></table>
"""


@pytest.fixture
def written(tmp_path):
    def write(html, **extras):
        write_docx(html, tmp_path / "report.docx", Extras(**extras))
        return Docx(tmp_path / "report.docx")

    return write


@pytest.mark.parametrize("reference", [None, ("agency.docx", reference_document())], ids=["plain", "agency"])
def test_the_file_is_valid(written, reference):
    assert written(EVERYTHING, reference_docx=reference).faults() == []


def test_the_validator_notices_properties_out_of_order(written, monkeypatch):
    from codend.reports.formats.word.markup import ORDER

    monkeypatch.setitem(ORDER, "tcPr", " ".join(reversed(ORDER["tcPr"].split())))
    assert written(EVERYTHING).faults()


def test_headings_are_styled_numbered_by_word_and_listed_in_the_contents(written):
    docx = written(EVERYTHING)
    assert (docx.styled("Title"), docx.styled("Heading1")) == (["Cod"], ["Catch", "Data"])
    assert {"%1.", "Appendix %1."} <= set(docx.find("//w:lvlText/@w:val", "numbering"))
    assert docx.texts("//w:sdt//w:p") == ["1. Catch", "Landings", "Appendix A. Data"]
    assert set(docx.find("//w:hyperlink/@w:anchor")) <= set(docx.find("//w:bookmarkStart/@w:name"))
    assert docx.texts("//w:p[w:pPr/w:pageBreakBefore]") == ["Contents", "Catch"]


def test_the_page_and_the_properties_follow_the_html(written):
    docx = written(EVERYTHING, page_size="a4")
    assert docx.find("//w:pgSz/@w:w | //w:pgSz/@w:h") == ["11906", "16838"]  # 210 by 297 mm
    assert docx.texts(part="header1") == ["DRAFT", ""]
    assert docx.find("//w:instrText/text()", "footer1") == [" PAGE ", " NUMPAGES "]
    assert docx.find("//w:lang/@w:val", "styles") == ["fr"]
    assert all(each in docx.files["docProps/core.xml"] for each in (b">Cod &amp; hake<", b">The agency<"))
    assert "Not for print" not in docx.texts()


def test_updating_the_fields_changes_no_number(written):
    docx = written(EVERYTHING)
    codes = [code.split() for code in docx.find("//w:instrText/text()")]
    counters = [" ".join(code[1:2] + code[4:]) for code in codes if code[0] == "SEQ"]
    assert counters == ["Figure", r"Figure \r 7", "Equation", "Table"]
    marked = "//w:bookmarkStart[@w:name='{}']/following-sibling::w:r[following-sibling::w:bookmarkEnd]"
    targets = ["".join(docx.texts(marked.format(code[1]))) for code in codes if code[0] == "REF"]
    shown = docx.texts("//w:r[starts-with(w:instrText, ' REF')]/following-sibling::w:r[2]")
    assert targets == shown == ["Figure\xa07", "1", "Table\xa01"]


def test_footnotes_and_lists_are_words_own(written):
    docx = written(EVERYTHING)
    assert docx.texts("//w:p[.//w:footnoteReference/@w:id=1]") == ["See Figure\xa07 and this  too."]
    assert docx.texts("//w:footnote[@w:id=1]", "footnotes") == [" From logbooks, x2."]
    assert b"https://example.org/a%20b" in docx.files["word/_rels/footnotes.xml.rels"]
    assert docx.texts("//w:p[w:pPr/w:pStyle/@w:val='ListParagraph'][.//w:ilvl/@w:val=0]") == ["Third", "Fourth"]
    assert docx.texts("//w:p[.//w:ilvl/@w:val=1]") == ["Inner"]
    assert "3" in docx.find("//w:start/@w:val", "numbering")


def test_header_rows_repeat_and_cells_keep_their_columns(written):
    docx = written(EVERYTHING)
    assert docx.texts("//w:tr[w:trPr/w:tblHeader]/w:tc") == ["Year", "Fleet", "", "A", "B"]
    assert docx.texts("//w:tbl[2]/w:tr[3]/w:tc") == ["2020", "1,234", ""]
    assert docx.find("//w:gridSpan/@w:val | //w:vMerge/@w:val") == ["restart", "2"]


@pytest.mark.parametrize(("tex", "structure"), EQUATIONS.items())
def test_an_equation_keeps_its_structure(tex, structure):
    assert outline(equation(tex, is_displayed=False)) == f"oMath({structure})"


def test_pictures_keep_their_shape_and_alt_text_and_read_no_file(written, tmp_path):
    (tmp_path / "private.png").write_bytes(picture_bytes())
    svg = SVG.format(
        f'<rect width="20" height="10" fill="blue"/><image href="{tmp_path}/private.png" width="20" height="10"/>'
    )
    turned = Image.Exif()
    turned[0x0112] = 6
    sources = [PNG, url(picture_bytes(kind="jpeg", exif=turned), "jpeg"), url(svg.encode(), "svg+xml")]
    docx = written("".join(figure(*each) for each in enumerate(sources, 1)))
    assert docx.find("//wp:docPr/@descr") == ["Map 1", "Map 2", "Map 3"]
    pixels = [(int(each.get("cx")) / 9525, int(each.get("cy")) / 9525) for each in docx.find("//wp:extent")]
    assert pixels == [(40, 20), (20, 40), pytest.approx((192, 96), abs=0.2)]
    drawn = Image.open(io.BytesIO([content for name, content in docx.files.items() if "media" in name][-1]))
    assert drawn.width >= 600
    assert drawn.convert("RGB").getpixel((300, 150)) == (0, 0, 255)


@pytest.mark.parametrize(
    ("html", "cause"),
    [
        (figure(1, url(b"<svg", "svg+xml")), 'The picture "Map 1" cannot be read'),
        (figure(1, url(b"\x89PNG", "png")), 'The picture "Map 1" cannot be read'),
        (r'<span class="math" data-tex="\left( x"></span>', r"The equation \$\\left\( x\$ cannot be written"),
    ],
)
def test_what_cannot_be_written_is_named(written, html, cause):
    with pytest.raises(ResultsError, match=cause):
        written(html)


def test_a_reference_document_gives_its_styles_page_header_and_footer(written):
    docx = written(EVERYTHING, reference_docx=("agency.docx", reference_document()))
    assert docx.styled("berschrift1") == ["Catch", "Data"]
    assert docx.find("//w:style[w:name/@w:val='heading 1']//w:color/@w:val", "styles") == ["117733"]
    assert set(docx.find("//w:pStyle/@w:val")) <= set(docx.find("//@w:styleId", "styles"))
    assert docx.find("//w:pgSz/@w:w | //w:pgMar/@w:left") == ["11906", "1417"]
    assert docx.texts(part="header1") == ["DRAFT", "Institut, Reihe A"]
    assert docx.texts(part="header2") == ["DRAFT", ""]  # on its first page, which differs
    assert docx.find("//w:instrText/text()", "footer1") == [" PAGE "]
    assert len(docx.find("//w:drawing", "header1")) == 1
    assert not [name for name, content in docx.files.items() if b"elsewhere" in content or b"Sample text" in content]


def test_a_report_used_as_the_reference_document_passes_on_neither_its_notice_nor_its_stock(written):
    docx = written("<h1>Hake</h1>", reference_docx=("cod.docx", written(EVERYTHING).path.read_bytes()))
    assert docx.texts(part="header1") + docx.texts(part="footer1") == ["", "HakePage 1 of 1"]


def test_a_reference_to_a_chapter_follows_its_number(written):
    docx = written('<h2 id="catch">3. Catch</h2><p>See <a href="#catch">Chapter\xa03</a>.</p>')
    (bookmark,) = docx.find("//w:p[.//w:numPr]/w:bookmarkStart[starts-with(@w:name, '_Ref')]/@w:name")
    assert docx.find("//w:instrText/text()") == [rf" REF {bookmark} \n \h \* MERGEFORMAT "]
    assert docx.texts() == ["Catch", "See Chapter\xa03."]


@pytest.mark.parametrize(
    "content",
    [b"", reference_document()[:-300], reference_document(styles="<w:sty"), reference_document(document="<sheet/>")],
    ids=["empty", "cut short", "broken styles", "not Word"],
)
def test_a_damaged_reference_document_is_named(written, content):
    with pytest.raises(ResultsError, match=r"agency\.docx: this is not a Word document that can be read"):
        written(EVERYTHING, reference_docx=("agency.docx", content))
