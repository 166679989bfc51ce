"""The final PDF and HTML: their numbers, structure and accessibility."""

import codecs
import json
import math
import re
import shutil

import pandas as pd
import pypdf
import pytest

from codend.reports.exhibits.parts import Table
from tests.support import pdf_pages, pdf_text

STOCKS = ["butterfish", "red_hake_north", "silver_hake_north", "simulated_hake"]
ORDER = "Executive summary|Catch|Surveys|Biology and stock structure|Consumption by predators|Model and diagnostics"
ORDER += "|Reference points|Status|Projections and catch advice|Uncertainties|References"


def tagged(element, found):
    element = element.get_object()
    if isinstance(element, dict):
        found.setdefault(element.get("/S"), []).append(element)
        tagged(element.get("/K", pypdf.generic.NullObject()), found)
    elif isinstance(element, list):
        for child in element:
            tagged(child, found)
    return found


def printed(pattern, text):
    return float(re.search(pattern, text)[1].replace(",", ""))


@pytest.mark.parametrize("folder", ["reports", "reports/summaries"])
def test_the_pdfs_numbers_equal_the_results(demo, folder):
    summary = json.loads((demo / "build/results/simulated_hake/summary.json").read_text())
    text, fit = pdf_text(demo / f"build/{folder}/simulated_hake.pdf"), summary["methods"]["asap"]
    assert 100 <= fit["ssb_se"][-1] < 1000  # so it is rounded to tens, as the target is
    assert printed(r"Spawning biomass was ([\d,]+) mt", text) == round(fit["ssb"][-1], -1)
    assert printed(r"\(F\) was ([\d.]+) per year", text) == round(fit["f"][-1], 3)
    assert printed(r"Biomass target ([\d,]+) mt", text) == round(fit["reference_points"]["f40"]["biomass"], -1)
    assert printed(r"\(ABC\) ([\d,]+)", text) == round(summary["advice"]["abc_mt"])
    assert "SSB (mt) " + " ".join(f"{round(value, -1):,.0f}" for value in fit["ssb"][-10:]) in text


def test_each_table_is_also_a_csv_file(demo):
    files = sorted((demo / "build/reports/tables/simulated_hake").iterdir())
    assert len(files) == len(re.findall(r'<table id="', (demo / "build/reports/simulated_hake.html").read_text()))
    assert all(file.read_bytes().startswith(codecs.BOM_UTF8) for file in files)
    table = pd.read_csv(next(file for file in files if file.stem.endswith("asap_series")))
    ssb = pd.read_csv(demo / "build/results/simulated_hake/asap_estimates.csv").query("quantity == 'ssb'")["value"]
    assert table["SSB (mt)"].tolist() == pytest.approx(ssb.tolist(), abs=0.05)


@pytest.mark.parametrize("stock", STOCKS)
def test_the_pdf_is_tagged_and_each_figure_has_its_own_alt_text(demo, stock):
    pdf = pypdf.PdfReader(demo / f"build/reports/{stock}.pdf")
    html = (demo / f"build/reports/{stock}.html").read_text()
    elements = tagged(pdf.root_object["/StructTreeRoot"], {})
    alts = [str(figure["/Alt"]) for figure in elements["/Figure"] if "/Alt" in figure]
    assert len(set(alts)) == len(alts) == html.count("<figure") > 4
    assert all(re.search(r"\d", alt) and alt not in pdf_text(demo / f"build/reports/{stock}.pdf") for alt in alts[:3])
    captions = re.findall(r"<figcaption.*?</figcaption>", html, re.DOTALL)
    assert len(captions) == len(alts)
    assert not any(alt in caption for alt in alts for caption in captions)
    assert all(re.search(r"\d", alt) for alt in alts)
    assert len(elements["/TH"]) > len(elements["/Table"]) > 4
    assert pdf.root_object["/Lang"] == "en"
    assert b"pdfuaid" in pdf.root_object["/Metadata"].get_data()


def test_chapters_are_bookmarked_in_order_and_those_without_data_are_left_out(demo):
    def chapters(stock):
        outline = pypdf.PdfReader(demo / f"build/reports/{stock}.pdf").outline[1]
        return "|".join(re.sub(r"^\d+\. ", "", item.title) for item in outline if not isinstance(item, list))

    assert chapters("simulated_hake").startswith(f"Contents|{ORDER}|Appendix A")
    assert "Consumption" not in chapters("red_hake_north")
    assert "Uncertainties|Research recommendations|References" in chapters("butterfish")
    assert all(2 <= len(pdf_pages(path)) <= 5 for path in demo.glob("build/reports/summaries/*.pdf"))


def test_a_wide_table_is_split_with_its_first_column_repeated():
    table = Table("t", "", ["Year", *map(str, range(15))], [["2000", *["1,234,567"] * 15]])
    assert [part.header for part in table.parts()] == [["Year", *map(str, ages)] for ages in (range(8), range(8, 15))]
    assert Table("t", "", ["=a", "b"], [["-x", "−1,234.5"]]).as_csv() == "'=a,b\n'-x,-1234.5\n"


def test_the_html_works_in_a_browser(demo):
    if not (browser_path := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    sync_playwright = pytest.importorskip("playwright.sync_api", reason="`make test` installs it").sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=browser_path) as browser:
        page, requests, errors = browser.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        for path in (demo / "build/reports/simulated_hake.html", demo / "build/reports/summaries/butterfish.html"):
            for width in (1200, 400):
                page.set_viewport_size({"width": width, "height": 800})
                page.goto(path.as_uri())
                assert page.evaluate("() => [...document.images].every(image => image.naturalWidth > 100)")
                assert page.evaluate("() => [...document.links].every(link => document.querySelector(link.hash))")
                assert page.evaluate("() => document.documentElement.scrollWidth") <= width
        assert all(url.startswith(("file:", "data:")) for url in requests)
        assert errors == []


def test_the_review_appendix_prints_the_objective_and_catchability_of_the_results(demo):
    results = demo / "build/results/simulated_hake"
    fit = json.loads((results / "summary.json").read_text())["methods"]["asap"]
    text = pdf_text(demo / "build/reports/simulated_hake.pdf").split("The objective of ASAP by component")[1]
    assert printed(r"Catch compositions ([\d,.]+)", text) == round(fit["components"]["catch_composition"], 2)
    log_q = pd.read_csv(results / "asap_parameters.csv", index_col="parameter")["value"]["log_q[fall]"]
    assert printed(r"Fall ([\d.]+)", text) == pytest.approx(math.exp(log_q), rel=0.005)
