"""Runs status, projections and advice in turn."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NotRequired

from typing_extensions import TypedDict

from ..arrays import stacked
from ..errors import DataError, refuse_idle
from ..result import MethodResults, Result, result_of
from ..schema.common import YearMonths
from ..schema.population import PopulationSummary
from ..schema.projections import Advice, Projections
from ..schema.status import Status
from ..schema.summary import Management
from ..series.stock_data import StockData
from .advice import advise
from .file_catch import catch_for_advice
from .landings import landed
from .projection.overfishing_limit import LimitShape
from .projection.scenarios import Future, project
from .settings import ManagementSettings, StatusSettings
from .status import from_index
from .status.findings import unknown_status
from .status.from_model import ModelStatus
from .status.from_stated import StatedStatus
from .status.standing import Standing


class Managed(TypedDict):
    status: Result[Status]
    previous_status: NotRequired[Result[Status]]
    projections: NotRequired[Result[Projections]]
    advice: NotRequired[Result[Advice]]


def summaries(managed: Managed) -> Management:
    return {
        "status": managed["status"].summary,
        "previous_status": managed["previous_status"].summary if "previous_status" in managed else None,
        "projections": managed["projections"].summary if "projections" in managed else None,
        "advice": managed["advice"].summary if "advice" in managed else None,
    }


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise DataError(f"{key}: {error}") from None


class _Manager:
    def __init__(self, stock: StockData, settings: ManagementSettings, methods: MethodResults) -> None:
        self.stock, self.settings, self.methods = stock, settings, methods
        self.shape = settings.advice.limit_shape if settings.advice else LimitShape()

    def _model(self, status: StatusSettings) -> ModelStatus:
        assert status.model is not None
        future = self.settings.future_for(status)
        fit = result_of(self.methods, status.model, PopulationSummary)
        kind = StatedStatus if fit.stated and not fit.outlook else ModelStatus
        return kind(status.model, fit, status, future, self.shape, self.stock)

    def standing(self, status: StatusSettings, *, is_projected: bool) -> tuple[Standing, ModelStatus | None]:
        if status.model:
            model = self._model(status)
            if is_projected and isinstance(model, StatedStatus):
                raise DataError("codend cannot project this run, which has its own forecast. Remove projections.")
            return model.determine(), model
        future = self.settings.future_for(status)
        landings = landed(self.stock, status.landings_only) if status.landings_only else None
        stock = landings.stock if landings else self.stock
        standing, present = from_index.determine(stock, status, self.methods, future.draws, self.shape)
        if landings:
            standing.status.summary["landings_only"] = landings.description
            standing.status.summary["warnings"] += landings.warnings
        if not is_projected:
            return standing, None
        if self.methods["aim"].summary["settings"]["index"] != present.index_name:
            raise DataError(f"to be projected, it must use AIM's index, not {present.index_name}.")
        if projected := present.future(status, future, self.shape):
            standing.status.summary["ofl_year"] = projected.advice_year
        return replace(standing, future=projected), None


def _projections(future: Future, model: ModelStatus | None) -> Result[Projections]:
    settings, name = future.settings, model.name if model else "aim"
    if settings.equilibrium and not model:
        raise DataError("AIM has no equilibrium: its index grows or shrinks without limit.")
    optional = ("recruitment", "cv", "quota_year")
    refuse_idle(settings, [key for key in optional if key not in future.draws.takes], f"on {name}")
    if settings.equilibrium and "recruitment" not in future.draws.takes:
        refuse_idle(settings.equilibrium, ["recruitment"], f"on {name}", "equilibrium")
    projected = project(future)
    rows = model.equilibria() if model and settings.equilibrium else []
    summary = Projections(**projected.summary, method=name, equilibrium=rows)
    return Result(summary, columns=projected.columns | {"equilibrium": stacked(rows)})


def manage(stock: StockData, settings: ManagementSettings, methods: MethodResults) -> Managed:
    """Status always, and the other blocks where they are set."""
    manager, standing, model = _Manager(stock, settings, methods), Standing(Result(unknown_status())), None
    if settings.status:
        with _under("status"):
            standing, model = manager.standing(settings.status, is_projected=settings.projections is not None)
    results: Managed = {"status": standing.status}
    if settings.previous_status:
        with _under("previous_status"):
            results["previous_status"] = manager.standing(settings.previous_status, is_projected=False)[0].status
    if settings.projections and standing.future:
        with _under("projections"):
            results["projections"] = _projections(standing.future, model)
    elif settings.projections:
        standing.status.summary["warnings"].append("No projection was made, because the fit gives no basis for one.")
    if settings.advice:
        is_from_ofl = standing.limit is not None and not settings.advice.method
        caught, notes = catch_for_advice(stock, settings, methods, is_from_ofl=is_from_ofl)
        if settings.status and settings.status.landings_only:
            caught, notes = landed(stock, settings.status.landings_only).stock, []
        advice = results["advice"] = advise(caught, standing, methods, settings.advice)
        if advice.summary["abc_mt"] is not None:
            advice.summary["warnings"] += notes
        quota_year = settings.projections and settings.projections.quota_year
        months = YearMonths(quota_year.first_month) if quota_year else stock.year_months
        if (year := advice.summary["year"]) and (quota_year or months != YearMonths()):
            advice.summary["months"] = months.months(year)
    return results
