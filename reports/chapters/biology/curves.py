"""The fitted curves of length-weight, growth and maturity, drawn and listed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from codend.analysis.schema.biology import LengthWeight, Maturity, Sample, Schnute, VonBertalanffy

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Table
from ...results import Results

Values: TypeAlias = NDArray[np.float64]
AGE, LENGTH, WEIGHT = ("age", "Age (years)"), ("length_cm", "Length (cm)"), ("weight_kg", "Weight (kg)")


@dataclass(frozen=True)
class Curve:
    """One fit of any kind."""

    sample: Sample
    parameters: dict[str, tuple[float, float | None]]  # estimate and standard error, by label
    at: Callable[[Values], Values]
    season: str | None = None
    by: str = ""  # what maturity is a function of


@dataclass(frozen=True)
class Kind:
    """The fits of one kind, which share a panel."""

    title: str
    observed: str  # the end of the name of the table of observed means
    axes: tuple[tuple[str, str], tuple[str, str]]  # column and label, of x and of y
    curves: list[Curve]
    drawn_sex: str = "all"

    @property
    def drawn(self) -> list[Curve]:
        return [curve for curve in self.curves if curve.sample["sex"] == self.drawn_sex and curve.by != "length"]


def _length_weight(fit: LengthWeight) -> Curve:
    parameters = {"ln a": (fit["log_a"], fit["log_a_se"]), "b": (fit["b"], fit["b_se"])}
    return Curve(fit, parameters, lambda length: np.exp(fit["log_a"]) * length ** fit["b"], fit["season"])


def _von_bertalanffy(fit: VonBertalanffy) -> Curve:
    parameters = {
        "L∞ (cm)": (fit["l_inf_cm"], fit["l_inf_cm_se"]),
        "K": (fit["k"], fit["k_se"]),
        "t₀": (fit["t0"], fit["t0_se"]),
    }
    return Curve(fit, parameters, lambda age: -fit["l_inf_cm"] * np.expm1(-fit["k"] * (age - fit["t0"])))


def _schnute(fit: Schnute, recruit_age: float) -> Curve:
    def weight(age: Values) -> Values:
        growth = (1 - fit["rho"] ** (1 + age - recruit_age)) / (1 - fit["rho"])
        return fit["prerecruit_weight_kg"] + (fit["recruit_weight_kg"] - fit["prerecruit_weight_kg"]) * growth

    parameters = {
        "V (kg)": (fit["recruit_weight_kg"], fit["recruit_weight_kg_se"]),
        "ρ": (fit["rho"], fit["rho_se"]),  # noqa: RUF001
        "J": (fit["j"], fit["j_se"]),
    }
    return Curve(fit, parameters, weight)


def _maturity(fit: Maturity) -> Curve:
    def share(size: Values) -> Values:
        return 0.5 + 0.5 * np.tanh(fit["slope"] * (size - fit["half_mature"]) / 2)

    parameters = {"50% at": (fit["half_mature"], fit["half_mature_se"]), "slope": (fit["slope"], fit["slope_se"])}
    return Curve(fit, parameters, share, fit["season"], fit["by"])


def _kinds(results: Results) -> list[Kind]:
    biology, settings = results.surveys["biology"], results.settings["biology"]
    length_weight = [_length_weight(fit) for fit in biology["length_weight"]]
    von_bertalanffy = [_von_bertalanffy(fit) for fit in biology["von_bertalanffy"]]
    schnute = [_schnute(fit, settings["recruit_age"]) for fit in biology["schnute"]]
    maturity = [_maturity(fit) for fit in biology["maturity"]]
    return [
        Kind("Length-weight", "weight_at_length", (LENGTH, WEIGHT), length_weight),
        Kind("von Bertalanffy", "length_at_age", (AGE, LENGTH), von_bertalanffy),
        Kind("Schnute", "weight_at_age", (AGE, WEIGHT), schnute),
        Kind("Maturity", "maturity", (AGE, ("mature", "Share mature")), maturity, settings["maturity_sex"]),
    ]


def _panel(axes: Axes, results: Results, kind: Kind) -> None:
    (x, x_label), (y, y_label) = kind.axes
    observed = results.table(f"biology_observed_{kind.observed}")
    styles = {season: plotting.series_style(at) for at, season in enumerate(sorted(set(observed["season"])))}
    for season, rows in observed.groupby("season"):
        axes.plot(rows[x], rows[y], label=words.capital(str(season)), **styles[season] | {"linestyle": "none"})
    along = np.linspace(observed[x].min(), observed[x].max(), 80)
    for curve in kind.drawn:
        axes.plot(along, curve.at(along), **styles.get(curve.season, plotting.BASELINE) | {"marker": None})
    axes.set(title=kind.title, xlabel=x_label, ylabel=y_label, ylim=(0, None))
    axes.legend(loc="upper left" if kind.axes[0] == LENGTH else "lower right")


def figure(results: Results) -> Figure | None:
    if not (kinds := [kind for kind in _kinds(results) if kind.drawn]):
        return None
    canvas, axes = plotting.grid(2.4, len(kinds))
    alts = []
    for panel, kind in zip(axes, kinds, strict=True):
        _panel(panel, results, kind)
        estimates = [f"{label} {words.to_error(*pair)}" for label, pair in kind.drawn[0].parameters.items()]
        alts.append(f"{kind.title}: {', '.join(estimates)}.")
    caption = "Fitted curves, with the observed means as points."
    return Figure("biology_curves", caption, " ".join(alts), plotting.drawn(canvas))


def parameters(results: Results) -> Table | None:
    rows = []
    for kind in _kinds(results):
        for curve in kind.curves:
            title = kind.title + {"age": " at age (years)", "length": " at length (cm)"}.get(curve.by, "")
            values = [
                words.joined([label, words.with_error(*estimate)], " ") for label, estimate in curve.parameters.items()
            ]
            sex, fish = curve.sample["sex"], curve.sample["fish"]
            rows.append([title, curve.season or "all", sex, f"{fish:,}", words.joined(values, ";  ")])
    caption = "Biological parameters, with standard errors that treat the fish of one tow as a cluster."
    header = ["Curve", "Season", "Sex", "Fish", "Estimates"]
    return Table("biology_parameters", caption, header, rows, text_columns=(1, 2, 4)) if rows else None
