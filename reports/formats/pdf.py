"""Lays a report's HTML out as a tagged PDF."""

import contextlib
import io
from pathlib import Path

from .fonts import installed_faces

INSTALL_LIBRARIES = """PDF needs the Pango and HarfBuzz libraries. Install them with one of:
    sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
    sudo dnf install pango harfbuzz
    brew install pango"""


class MissingLibrariesError(Exception):
    pass


def write_pdf(html: str, path: Path) -> None:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            from weasyprint import CSS, HTML, URLFetcher
            from weasyprint.text.fonts import FontConfiguration
    except OSError as error:
        raise MissingLibrariesError(INSTALL_LIBRARIES) from error

    fonts = FontConfiguration()
    faces = CSS(string=installed_faces(), font_config=fonts)
    # The document can load nothing but what is embedded in it.
    document = HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"}))
    document.write_pdf(path, stylesheets=[faces], font_config=fonts, pdf_variant="pdf/ua-1")
