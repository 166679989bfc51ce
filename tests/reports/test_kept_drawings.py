"""A drawing is kept between runs, and used again only for the very same figure."""

import random
import shutil

import pandas as pd
import pytest

from codend.reports.customisation import Extras
from codend.reports.document import compose
from codend.reports.drawing import store
from codend.reports.exhibits import plotting
from codend.reports.exhibits.parts import Figure
from codend.reports.results import Results
from codend.reports.writing import warm_up, write_reports
from tests.support import ROOT

ARCHIVE = ROOT / "tests/archives/format_1"
PLOTTED = [
    ("catch_by_component", "catch_mt"),
    ("stock_indices", "value"),
    ("status_series", "relative_f"),
    ("status_series", "index_mean"),
]


@pytest.fixture
def drawn_anew(monkeypatch):
    """The drawings that were made and not fetched."""
    made, record = [], store.record
    monkeypatch.setattr(store, "record", lambda figure: made.append(record(figure)) or made[-1])
    return made


def figures(folder, cache, status=None):
    results = Results(folder)
    results.status.update(status or {})
    exhibits = compose(results, Extras(), cache)[0]["full"].exhibits
    return {each.name: each.svg for each in exhibits if isinstance(each, Figure)}


def line(cache, values=(1, 2)):
    with plotting.house_style(cache):
        canvas, (axes,) = plotting.panels(1)
        axes.plot(values)
        return Figure("line", "", "", plotting.drawn(canvas)).svg


def test_after_each_edit_just_the_changed_figures_are_drawn_and_all_equal_fresh_ones(tmp_path, drawn_anew):
    folder, cache, rng = shutil.copytree(ARCHIVE, tmp_path / "results"), tmp_path / "cache", random.Random(13)
    before, status = figures(folder, cache), {}
    for edit in rng.sample([*PLOTTED, "f_threshold"], k=len(PLOTTED) + 1):
        if isinstance(edit, str):
            status[edit] = Results(folder).status[edit] * rng.uniform(1.1, 1.5)
        else:
            path, column = folder / f"{edit[0]}.csv", edit[1]
            table = pd.read_csv(path, dtype=str, keep_default_na=False)
            row = rng.choice(table.index[pd.to_numeric(table[column]) > 0])
            table.loc[row, column] = str(float(table.loc[row, column]) * rng.uniform(1.1, 1.5))
            table.to_csv(path, index=False)
        drawn_anew.clear()
        after = figures(folder, cache, status)
        changed = [name for name in after if after[name] != before[name]]
        assert 0 < len(changed) == len(drawn_anew) < len(after), edit
        assert after == figures(folder, None, status), edit
        assert len(list(cache.iterdir())) == len(after)
        before = after


@pytest.mark.parametrize("damage", [lambda _: b"", lambda whole: whole[:-9], lambda whole: whole.replace(b"M4", b"M5")])
def test_a_damaged_drawing_is_drawn_again_and_mended(tmp_path, drawn_anew, damage):
    first = line(tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [line(tmp_path), line(tmp_path)] == [first, first]
    assert len(drawn_anew) == 2


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    assert line(tmp_path / "file") == line(None)


def test_an_upgrade_of_a_library_or_of_the_code_draws_again(tmp_path, drawn_anew, monkeypatch):
    code = shutil.copytree(ROOT / "reports", tmp_path / "reports")
    monkeypatch.setattr(store, "__file__", code / "drawing/store.py")
    upgrades = [
        lambda: None,
        lambda: monkeypatch.setattr(store.mpl, "__version__", "99"),
        lambda: (code / "words.py").write_text(""),
    ]
    for count, upgrade in enumerate(upgrades, 1):
        upgrade()
        monkeypatch.setattr(store, "TOOLS", store._digest_of_tools())
        assert line(tmp_path / "cache") == line(tmp_path / "cache")
        assert len(drawn_anew) == count


def test_asking_axes_that_are_not_yet_drawn_is_an_error():
    _, (axes,) = plotting.panels(1)
    with pytest.raises(AttributeError, match="when_drawn"):
        axes.get_ylim()


def test_one_workspaces_templates_leave_no_trace_in_the_next_report(tmp_path):
    def written(name, extras):
        (folder := tmp_path / name).mkdir()
        write_reports(ARCHIVE, folder, extras, tmp_path / "cache")
        return {path.name: path.read_bytes() for path in folder.glob("*.*")}

    warm_up()
    plain = written("first", Extras())
    custom = written("custom", Extras(templates={"figure.html": "Withheld", "agency.css": "p { color: red }"}))
    assert b"Withheld" in custom["full.html"]
    assert sorted(plain) == ["full.html", "full.pdf", "summary.html", "summary.pdf"]
    assert written("again", Extras()) == plain
