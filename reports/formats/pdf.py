"""Lays a report's HTML out as a tagged PDF."""

import contextlib
import importlib
import io
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

from ..drawing.marks import Drawing
from ..fonts import installed_faces
from .svg import svg_url

TESTED_WEASYPRINT = "70"  # other releases are given figures as SVG, which is slower
INSTALL_LIBRARIES = """PDF needs the Pango and HarfBuzz libraries. Install them with one of:
    sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
    sudo dnf install pango harfbuzz
    brew install pango"""


class MissingLibrariesError(Exception):
    pass


def _weasyprint() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            return importlib.import_module("weasyprint")
    except OSError as error:
        raise MissingLibrariesError(INSTALL_LIBRARIES) from error


def write_pdf(html_with: Callable[[Callable[[Drawing], str]], str], path: Path | BinaryIO) -> None:
    """`html_with` gives the document, given the means to find the URL of each drawing."""
    weasyprint = _weasyprint()
    fonts = weasyprint.text.fonts.FontConfiguration()  # not shared, since a style sheet can add to it
    faces = weasyprint.CSS(string=installed_faces(), font_config=fonts)
    images: dict[str, Any] = {}

    def page_url(drawing: Drawing) -> str:
        from .pdf_figures import PageFigure

        url = f"data:,figure-{len(images)}"
        images[url] = PageFigure(drawing, fonts)
        return url

    html = html_with(page_url if weasyprint.__version__.split(".")[0] == TESTED_WEASYPRINT else svg_url)
    # The document can load nothing but what is embedded in it.
    document = weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols={"data"}))
    document.write_pdf(path, stylesheets=[faces], font_config=fonts, pdf_variant="pdf/ua-1", cache=images)
