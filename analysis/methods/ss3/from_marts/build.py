"""The four input files of a Stock Synthesis model, from a stock's marts (NEFSC 2011)."""

from __future__ import annotations

from ....errors import DataError
from ....population.stock_inputs import Inputs, model_years
from ....series.stock_data import StockData
from ....settings import YearSpan
from .control_file import LAST_PHASE, control_text
from .data_file import data_text
from .lines import END_OF_FILE, file_text, heading, listed, row
from .plan import Plan, plan_of
from .removals import CONSUMPTION
from .settings import BuildSettings

DATA, CONTROL = "data.ss", "control.ss"
FORECAST_YEARS = 3
BIOMASS_TARGET = 0.4


def _report_ages(plan: Plan) -> YearSpan:
    """SS3 takes F from the survivors of each age, so it has none for the last two."""
    first, last = int(plan.life.ages[0]), int(plan.life.ages[-1]) - 2
    span = plan.settings.report_ages or YearSpan((first + last + 1) // 2, last)
    if span.first < first or span.last > last:
        raise DataError(f"report_ages must lie within {YearSpan(first, last)}, which ends 2 below the plus group.")
    return span


def _starter_text(plan: Plan) -> str:
    lines = [
        *[f"#C predation_fleet: {CONSUMPTION}"] * bool(plan.settings.consumption),
        DATA,
        CONTROL,
        row(0, says="start from the values in the control file"),
        row(0, 1, says="little on the screen; a full report"),
        row(0, 0, 0, says="no check file, trace or cumulative report"),
        row(0, 1, says="no priors on fixed parameters; soft bounds"),
        row(1, LAST_PHASE, says="new data files; last phase"),
        row(0, 1, 0, says="MCMC burn-in and thinning; jitter"),
        row(-1, -2, 0, says="standard errors in every year"),
        row(0.0001, says="convergence limit"),
        row(0, says="retrospective offset"),
        row(plan.life.ages[0], says="first age of summary biomass"),
        row(6 if plan.settings.consumption else 1, 1, says="depletion is of unfished SSB: 1 virgin, 6 the benchmarks'"),
        row(4, says="SPR is reported as 1 - SPR"),
        row(5, *_report_ages(plan), says="F is the plain mean over these ages"),
        row(0, says="F is not divided by a benchmark"),
        row(0, 0, -1, says="MCMC detail; unused; no seed"),
        "3.30",
    ]
    return file_text("Starter", lines)


def _forecast_text(plan: Plan) -> str:
    settings = plan.settings
    caution = "SS3 itself counts consumption as fishing, in F, benchmarks and forecast. codend holds it as predation."
    lines = [
        *[heading(caution)] * bool(settings.consumption),
        row(1, says="benchmarks are found"),
        row(1 if settings.recruitment == "mean" else 2, says="MSY: 1 at the SPR target, 2 the largest yield"),
        row(settings.spr_target, BIOMASS_TARGET, says="SPR target; biomass target"),
        row(0, 0, 0, 0, 0, 0, says="years of biology, selectivity and relative F: the last"),
        row(-999, 0, -999, 0, says="years of recruit distribution and stock-recruit parameters: all"),
        row(1, says="relative F is of those years"),
        row(1, FORECAST_YEARS, 1, says="a forecast at the SPR target; its years; unused"),
        row(0, 0, 0, 0, -999, 0, says="years of its selectivity, relative F and mean recruitment"),
        row(0, says="selectivity is the mean of those years"),
        row(0, 0.4, 0.1, 1, says="no control rule; its unused points and buffer"),
        row(3, 3, says="loops; the first with recruit deviations"),
        row(0, 1, 0, says="recruits are as expected; multiplier; anchor"),
        row(plan.years[-1] + FORECAST_YEARS + 1, 0, says="first year of caps; no implementation error"),
        row(0, -1, -1, says="no rebuilding analysis"),
        row(1, 2, says="relative F is of those years; catch is dead weight"),
        *listed("Caps by fleet: none", [], 2),
        *listed("Caps by area: none", [], 2),
        *listed("Allocation groups: none", [], 2),
        row(2, says="fixed catches are dead weight"),
        *listed("Fixed catches: none", [], 4),
        row(END_OF_FILE),
    ]
    return file_text("Forecast", lines)


def model_files(stock: StockData, settings: BuildSettings) -> tuple[dict[str, str], list[str]]:
    """The text of each file by its name, and warnings."""
    inputs = Inputs(stock, model_years(stock.catch, settings.years))
    plan = plan_of(inputs, settings)
    texts = {
        "starter.ss": _starter_text(plan),
        DATA: data_text(plan),
        CONTROL: control_text(plan),
        "forecast.ss": _forecast_text(plan),
    }
    return texts, list(dict.fromkeys(inputs.warnings))
