"""The author's text and the agency's templates."""

import pytest
from jinja2 import Environment
from markupsafe import Markup

from codend.reports import templating
from codend.reports.authoring import narrative
from codend.reports.authoring.numbering import Numbering
from codend.reports.customisation import Extras
from codend.reports.exhibits.parts import Table
from codend.reports.results import Results, ResultsError
from tests.support import ROOT

RESULTS = Results(ROOT / "tests/archives/format_1")


def rendered(text):
    numbering = Numbering(Environment(), {"recent_years": Table("recent_years", "", [], [])})
    numbering.number("recent_years")
    return numbering.resolve(narrative.render("text/a/status.md", text, RESULTS, numbering))


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("{{ status.f_threshold }} and {{ Status.f_threshold | 1 }}", "163 and 163.1"),  # NEFSC (2011), part C
        ("{{ methods.aim.relative_f.2009 }} in {{ methods.aim.years.last }}", "103 in 2009"),
        ("{{ total_catch.catch_mt.2009 | 1 }}, {{ stock_indices.value.spring.2008 }}", "180.4, 3.49"),
        ("See {{ table.recent_years }}", 'See <a href="#table-1">Table\xa01</a>'),
        ("*a* <script> \\{{ 7*7 }}", "<em>a</em> &lt;script&gt; {{ 7*7 }}"),
        ("![x](file:///etc/passwd) [y](javascript:z)", "![x](file:///etc/passwd) [y](javascript:z)"),
    ],
)
def test_text_quotes_results_and_is_otherwise_inert(text, html):
    assert rendered(text) == f"<p>{html}</p>\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n\n{{ status.ofl }}", "text/a/status.md, line 3: .* Did you mean ofl_mt"),
        ("{{ figure.nothing }}", "there is no figure nothing"),
        ("{{ status.__class__ }}", "there is no result"),
        ("{{ status }}", "not one value"),
        ("{{ stock_indices.value.2008 }}", "picks 2 rows"),
        ("{{ status.f", "never closed"),
    ],
)
def test_an_unknown_name_is_an_error(text, cause):
    with pytest.raises(ResultsError, match=cause):
        rendered(text)


def test_a_file_for_no_section_is_an_error():
    with pytest.raises(ResultsError, match="Did you mean status"):
        narrative.by_chapter({"text/a/staus.md": ""}, ["status", "catch"])


@pytest.mark.parametrize(
    "template",
    [
        "{{ rows.to_csv(path) }}",
        "{{ rows['to_csv'](path) }}",
        "{{ rows.year.values.tofile(path) }}",
        "{{ rows.iloc.obj.to_csv(path) }}",
        "{{ text.__class__.__mro__ }}",
        "{% include '../../README.md' %}",
    ],
)
def test_a_template_cannot_reach_files(template, tmp_path):
    environment = templating.environment(Extras(templates={"catch.html": template}))
    with pytest.raises(Exception, match=r"unsafe|README"):
        environment.get_template("catch.html").render(
            rows=RESULTS.table("total_catch"), path=str(tmp_path / "x"), text=Markup()
        )
    assert not list(tmp_path.iterdir())
