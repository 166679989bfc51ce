"""One style for every figure: readable in greyscale and with any colour vision."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast, overload

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import figure, font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from codend.analysis.schema.tables import Table

from .. import words
from ..drawing.marks import Drawing
from ..drawing.panel import Canvas, Panel
from ..drawing.recorder import POINTS_PER_INCH
from ..drawing.sketch import Sketch, StandIn, when_drawn
from ..drawing.store import Store
from ..fonts import FIGURE_FONT_FILE, FONT
from ..results import SampledIndex

# Keyword arguments of matplotlib's drawing methods.
Style: TypeAlias = dict[str, Any]
Row = TypeVar("Row")

TEXT_WIDTH_IN = 6.7
TALLEST_IN = 8.3
WELL_SAMPLED = 0.9
LEGEND_LETTERS = 100  # across the page

# Okabe and Ito's colours. Lines also differ by dash, and fills by lightness.
BLUE, SKY, GREEN, ORANGE, RED, GREY, INK = (
    "#0b4f7c",
    "#9ccbe8",
    "#00785a",
    "#e69f00",
    "#c44e00",
    "#7a7f85",
    "#1d2329",
)
FILLS = (BLUE, ORANGE, "#bfe0f3", GREEN, "#f0e442", "#7a3b62", "#c8c8c8", RED)
TARGET: Style = {"color": GREEN, "linestyle": (0, (6, 2.5)), "linewidth": 1.1}
THRESHOLD: Style = {"color": RED, "linestyle": (0, (1.5, 1.5)), "linewidth": 1.4}
POINTS: Style = {
    "marker": "o",
    "markersize": 2.8,
    "linewidth": 0.7,
    "color": GREY,
    "markeredgewidth": 0,
}
OPEN_POINTS: Style = {
    "marker": "o",
    "linestyle": "none",
    "color": INK,
    "markerfacecolor": "white",
    "markersize": 4.5,
    "markeredgewidth": 0.8,
    "zorder": 3,
}
TREND: Style = {"color": BLUE, "linewidth": 1.7}

SERIES: tuple[Style, ...] = tuple(
    {"color": colour, "marker": marker, "linestyle": dash, "markersize": 3.2, "linewidth": 1, "markeredgewidth": 0}
    for colour, marker, dash in zip(
        (BLUE, RED, GREEN, ORANGE, GREY, "#7a3b62", "#3d9bd1", INK), "os^DvPXh", ("-", "--", "-.", ":") * 2, strict=True
    )
)
BASELINE: Style = {"color": INK, "linestyle": (0, (6, 2.5)), "linewidth": 0.7}

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # labels are the user's text
    "font.family": [FONT, "sans-serif"],
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # nothing lies above a panel, so matplotlib need not look for room
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.formatter.useoffset": False,  # a tick shows its whole value
    "axes.formatter.limits": (-99, 99),
    "axes.xmargin": 0.02,
    "grid.color": "#e4e7ea",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.5,
    **dict.fromkeys(("xtick.major.width", "ytick.major.width"), 0.6),
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}

font_manager.fontManager.addfont(FIGURE_FONT_FILE)
_store: ContextVar[Store] = ContextVar("store")


@contextmanager
def house_style(cache: Path | None = None) -> Iterator[None]:
    """Sets our style over matplotlib's defaults, whatever the user's matplotlibrc says.

    Figures are drawn within it. Those in `cache` are used again, and at the end it holds just the figures of this time.
    """
    store = Store(cache)
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(STYLE)
        token = _store.set(store)
        try:
            yield
        finally:
            _store.reset(token)
    store.drop_unused()


def _tick(value: float, _position: float) -> str:
    if value and not 1e-5 <= abs(value) < 1e9:
        return words.number(value, 2)
    return f"{value:z,.6f}".rstrip("0").rstrip(".").replace("-", "−")


def _empty_figure(height_in: float, rows: int, columns: int) -> figure.Figure:
    canvas = Canvas(figsize=(TEXT_WIDTH_IN, height_in), dpi=POINTS_PER_INCH, layout="constrained")
    for panel in canvas.subplots(rows, columns, squeeze=False, subplot_kw={"axes_class": Panel}).flat:
        panel.yaxis.set_major_formatter(_tick)
        panel.xaxis.set_major_formatter(_tick)
    return canvas


def panels(height_in: float, rows: int = 1, columns: int = 1) -> tuple[figure.Figure, list[Axes]]:
    """Stand-ins for a figure and its axes, to draw on and then give to `drawn`. See `drawing/sketch.py`."""
    sketch = Sketch(_empty_figure, height_in, rows, columns)
    return sketch.canvas(), sketch.axes(rows * columns)


def year_axis(axes: Axes, years: "pd.Series[int] | pd.Index[int]") -> None:
    axes.set_xlim(min(years) - 0.8, max(years) + 0.8)
    axes.xaxis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.set_xlabel("Year")


@when_drawn
def log_axis(axes: Axes, which: str, *, few: bool = False) -> None:
    """A logarithmic axis with plain numbers. Call it after drawing, since the ticks depend on the range."""
    axes.set(**{f"{which}scale": "log"})
    axis: Axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    if high / low < 6:
        axis.set_major_locator(ticker.MaxNLocator(3 if few else 5, steps=[1, 2, 2.5, 5, 10]))
    else:
        subs = (1,) if high / low >= (40 if few else 300) else (1, 3) if few else (1, 2, 5)
        axis.set_major_locator(ticker.LogLocator(subs=subs, numticks=7))
    axis.set_major_formatter(_tick)
    axis.set_minor_locator(ticker.NullLocator())


@when_drawn
def legend_above(axes: Axes, columns: int = 5) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.1, borderpad=0.1)


@when_drawn
def shared_legend(canvas: figure.Figure, axes: Axes) -> None:
    """One panel's legend, above all the panels."""
    handles, labels = axes.get_legend_handles_labels()
    widths = [len(label) + 8 for label in labels]  # in letters, with the handle
    columns = len(labels) if sum(widths) <= LEGEND_LETTERS else max(1, min(6, LEGEND_LETTERS // max(widths)))
    canvas.legend(handles, labels, loc="outside upper left", ncols=columns)


def plot_index(axes: Axes, series: Table[SampledIndex], label: str, **style: Any) -> None:
    """An index by year with bars of one standard error. The line breaks at years with no value."""
    annual = by_year(series)
    has_errors = annual["se"].notna().any()
    if has_errors:
        axes.vlines(annual.index, annual["value"] - annual["se"], annual["value"] + annual["se"], SKY, linewidth=1.6)
    axes.plot(annual.index, annual["value"], label=label + (" ± 1 SE" if has_errors else ""), **POINTS | style)
    if len(partial := annual[annual["area_sampled_fraction"] < WELL_SAMPLED]):
        axes.plot(partial["value"], label=f"Under {WELL_SAMPLED:.0%} of area sampled", **OPEN_POINTS)


def series_style(position: int) -> Style:
    return SERIES[position % len(SERIES)]


@overload
def by_year(rows: Table[Row]) -> Table[Row]: ...
@overload
def by_year(rows: pd.DataFrame) -> pd.DataFrame: ...
def by_year(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for every year, so that a line breaks where there is no value."""
    return rows.set_index("year").reindex(range(rows["year"].min(), rows["year"].max() + 1))


def grid(height_in: float, count: int, columns: int = 2) -> tuple[figure.Figure, list[Axes]]:
    """`count` panels of the given height each, filling rows."""
    columns = min(columns, count)
    rows = -(-count // columns)
    canvas, axes = panels(min(height_in * rows, TALLEST_IN), rows, columns)
    for spare in axes[count:]:
        spare.remove()
    return canvas, axes[:count]


def in_figures(series: Sequence[Row], most: int) -> list[list[Row]]:
    """Shares series evenly among the fewest figures that hold them, so that none stands alone in the last."""
    shares = np.array_split(np.arange(len(series)), math.ceil(len(series) / most)) if series else []
    return [[series[at] for at in share] for share in shares]


def bubbles(axes: Axes, rows: pd.DataFrame, y: str, largest_pt: float, size: str = "number_per_tow") -> None:
    """Shares within each year, as circles whose areas are in proportion to them."""
    share = rows[size] / rows.groupby("year")[size].transform("sum")
    style = {"color": BLUE, "alpha": 0.55, "linewidths": 0, "rasterized": True}
    axes.scatter(rows["year"], rows[y], s=share / share.max() * largest_pt**2, **style)  # type: ignore[arg-type]
    year_axis(axes, rows["year"])
    axes.set_ylabel("Age (years)" if y == "age" else "Length (cm)")
    if y == "age":
        axes.set_ylim(rows[y].min() - 0.7, rows[y].max() + 0.5)
        axes.yaxis.set_major_locator(ticker.MaxNLocator(integer=True))


def anomaly_bars(axes: Axes, rows: pd.DataFrame, column: str) -> None:
    axes.bar(rows["year"], rows[column], width=0.8, color=[BLUE if value > 0 else ORANGE for value in rows[column]])
    axes.axhline(0, color=INK, linewidth=0.6)
    year_axis(axes, rows["year"])


def drawn(canvas: figure.Figure) -> Drawing:
    return _store.get().drawing_of(cast(StandIn, canvas).sketch)


def describe_estimates(series: "pd.Series[float]", subject: str, unit: str) -> str:
    """For estimates that no table rounds."""
    return describe(series, subject, unit, series.map(words.significant))


def describe(series: "pd.Series[float]", subject: str, unit: str, printed: "pd.Series[str] | None" = None) -> str:
    """A series by year in one or two sentences, for alt text. `printed` has the values as tables round them."""
    known = series.dropna()
    if known.empty:
        return f"{subject} has no values."

    def point(year: Any) -> str:
        return f"{words.number(known[year]) if printed is None else printed[year]} in {year}"

    return (
        f"{subject} ({unit}) goes from {point(known.index[0])} to {point(known.index[-1])}. "
        f"Its highest value is {point(known.idxmax())} and its lowest {point(known.idxmin())}."
    )
