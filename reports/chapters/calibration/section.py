"""Calibration factors from paired tows."""

import pandas as pd

from codend.analysis.methods.calibration.schema import CalibrationSummary

from ... import words
from ...exhibits import plotting
from ...exhibits.parts import Figure, Section, Table
from ...outline import Entry
from ...results import Results
from ..file_data.limits import lognormal_limits


def _ratios(found: CalibrationSummary) -> Table | None:
    rows = [
        [words.capital(season), measure, words.with_error(ratio["factor"], ratio["se"]), str(ratio["pairs"])]
        for season, both in found["ratio"].items()
        for measure, ratio in (("Number", both["number"]), ("Weight", both["weight"]))
        if ratio
    ]
    caption = "Ratios of the new vessel’s total catch to the reference’s (standard errors in brackets)."
    header = ["Season", "Of", "Ratio", "Pairs"]
    return Table("calibration_ratios", caption, header, rows, (1,), source="calibration") if rows else None


def _models(found: CalibrationSummary) -> Table | None:
    rows = [
        [
            words.plain_label(model["model"]) + ", by season" * model["by_season"],
            str(model["parameters"]),
            words.fixed(model["delta_aicc"], 1) if model["converged"] else "Did not converge",
            words.fixed(model["weight"], 2),
        ]
        for model in found["models"]
    ]
    header = ["Model", "Parameters", "AICc above the least", "Akaike weight"]
    return Table("calibration_models", "The candidate models.", header, rows, source="calibration") if rows else None


def _factors(found: CalibrationSummary) -> Figure | Table | None:
    factors = pd.DataFrame(found["factors"])
    if factors.empty:
        return None
    if factors["length_cm"].isna().all():
        rows = [[words.capital(row["season"]), words.with_error(row["factor"], row["se"])] for row in found["factors"]]
        caption = "The calibration factors (standard errors in brackets)."
        return Table("calibration_factors", caption, ["Season", "Factor"], rows, source="calibration")
    canvas, (axes,) = plotting.panels(2.6)
    for at, (season, part) in enumerate(factors.groupby("season")):
        style = plotting.series_style(at) | {"marker": None, "linewidth": 1.5}
        low, high = lognormal_limits(part["factor"], part["se"].astype(float) / part["factor"])
        axes.fill_between(part["length_cm"], low, high, color=style["color"], alpha=0.2, linewidth=0)
        axes.plot(part["length_cm"], part["factor"], label=words.capital(str(season)), **style)
    axes.set(xlabel="Length (cm)", ylabel="New vessel over reference")
    plotting.log_axis(axes, "y")
    if factors["season"].nunique() > 1:
        plotting.legend_above(axes)
    alt = f"The factor ranges from {words.number(factors['factor'].min())} to {words.number(factors['factor'].max())}."
    caption = "The calibration factor by length, with its 90% interval."
    return Figure("calibration_factors", caption, alt, plotting.drawn(canvas), "calibration")


def build(results: Results) -> Section | None:
    if (found := results.method("calibration", CalibrationSummary)) is None:
        return None
    return Section("calibration.html", {"found": found}, [_ratios(found), _models(found), _factors(found)])


SECTION = Entry("model", 150, build)
