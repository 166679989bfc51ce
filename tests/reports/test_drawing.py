"""Our axes and writers give the picture that matplotlib's own do."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib import figure
from PIL import Image, ImageFilter

from codend.reports.drawing.marks import Label
from codend.reports.drawing.panel import Canvas, Panel
from codend.reports.drawing.recorder import record
from codend.reports.exhibits import plotting
from codend.reports.formats import pdf
from tests.support import ROOT, pdf_text

PAGE = """<html lang="en"><style>@page { size: 6in 4in; margin: 0 } body, img { margin: 0; display: block }</style>
<img alt="Specimen" src="URL">"""


def specimen(figure_class, **panel):
    """One of each kind of mark and axis."""
    rng, years = np.random.default_rng(1), np.arange(1990, 2010)
    canvas = figure_class(figsize=(6, 4), layout="constrained")
    (lines, bars), (logs, dots) = canvas.subplots(2, 2, subplot_kw=panel)
    values = np.where(years == 2000, np.nan, rng.uniform(1e4, 9e4, 20))
    lines.fill_between(years, values / 2, values * 2, color=plotting.SKY, alpha=0.6, label="Band")
    lines.plot(years, values, label="<Line> & co", **plotting.series_style(1))
    lines.set(ylim=(0, 1e5), ylabel="Catch (mt)")
    plotting.legend_above(lines)
    plotting.year_axis(lines, years)
    bars.bar(years, rng.normal(size=20), edgecolor="black")
    bars.axhline(1, **plotting.TARGET)
    bars.set(title="Bars", xlim=(2010, 1989))
    logs.plot(rng.lognormal(0, 2, 20), **plotting.OPEN_POINTS)
    logs.set_ylabel("Two\nlines")
    plotting.log_axis(logs, "y")
    dots.scatter(*rng.uniform(size=(2, 30)), s=rng.uniform(5, 200, 30), alpha=0.5, rasterized=True)
    dots.scatter([0.1, 0.5], [0.9, 0.2], s=[30, 90], color=["red", "black"], label="Dots")
    dots.legend(frameon=True, loc="upper right")
    dots.grid(False)
    dots.set_aspect(0.7)
    canvas.align_ylabels()
    return canvas


def test_every_label_is_where_matplotlibs_own_axes_put_it():
    def labels(canvas):
        return sorted((mark.text, mark.x, mark.y) for mark in record(canvas).marks if isinstance(mark, Label))

    with plotting.house_style():
        ours, theirs = labels(specimen(Canvas, axes_class=Panel)), labels(specimen(figure.Figure))
    assert len(ours) > 40
    assert ours == [(text, pytest.approx(x, abs=0.01), pytest.approx(y, abs=0.01)) for text, x, y in theirs]


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="Poppler is not installed")
@pytest.mark.parametrize("release", [pdf.TESTED_WEASYPRINT, "another"])
def test_the_page_shows_what_matplotlibs_own_pdf_does(tmp_path, monkeypatch, release):
    def blurred(path):
        png = subprocess.run(["pdftoppm", "-r", "144", "-png", path], capture_output=True, check=True).stdout
        return np.asarray(Image.open(io.BytesIO(png)).filter(ImageFilter.BoxBlur(3)), int)

    monkeypatch.setattr(pdf, "TESTED_WEASYPRINT", release)
    with plotting.house_style():
        drawing = record(specimen(Canvas, axes_class=Panel))
        specimen(figure.Figure).savefig(tmp_path / "theirs.pdf", dpi=220)
    pdf.write_pdf(lambda url_of: PAGE.replace("URL", url_of(drawing)), tmp_path / "ours.pdf")
    difference = abs(blurred(tmp_path / "ours.pdf") - blurred(tmp_path / "theirs.pdf"))
    assert difference.max() <= 2 * 255 / 7  # a black corner that moves by one pixel, under a blur of seven
    assert "<Line>&co" in pdf_text(tmp_path / "ours.pdf").replace(" ", "")


def test_the_pinned_weasyprint_is_the_one_that_figures_are_drawn_straight_into():
    assert f"weasyprint=={pdf.TESTED_WEASYPRINT}." in (ROOT / "constraints.txt").read_text()
