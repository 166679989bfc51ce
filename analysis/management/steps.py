"""Runs status, projections and advice in turn."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from codend.analysis.arrays import stacked
from codend.analysis.management import index_status
from codend.analysis.management.advice import advise
from codend.analysis.management.findings import unknown_status
from codend.analysis.management.model_status import ModelStatus
from codend.analysis.management.settings import ManagementSettings, StatusSettings
from codend.analysis.method import DataError, Result, StockData
from codend.analysis.projection.by_index import IndexYear
from codend.analysis.projection.scenarios import Future, ProjectionSettings, project


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise DataError(f"{key}: {error}") from None


def _index_future(status: Result, aim: Result, settings: ProjectionSettings) -> Future | None:
    found = status.summary
    if aim.summary["settings"]["index"] != found["index"]:
        raise DataError(f"AIM must use the index of status, {found['index']}.")
    if settings.equilibrium:
        raise DataError("AIM has no equilibrium: its index grows or shrinks without limit.")
    if aim.outlook is None:
        return None
    draws = aim.outlook(settings, 1.0)
    assert isinstance(draws.year, IndexYear)
    draws = replace(draws, year=replace(draws.year, biomass_years=found["settings"]["biomass_years"]))
    limits = (found[name] for name in ("f_threshold", "biomass_threshold", "biomass_target"))
    return Future(draws, settings, found["f"] or 0, *limits)


def _status(
    stock: StockData, settings: StatusSettings, future: ProjectionSettings | None, methods: Mapping[str, Result]
) -> tuple[Result, Future | None, ModelStatus | None]:
    if not settings.model:
        return index_status.determine(stock, settings, methods), None, None
    model = ModelStatus(settings.model, methods[settings.model], settings, future or ProjectionSettings())
    return *model.determine(), model


def manage(stock: StockData, settings: ManagementSettings, methods: Mapping[str, Result]) -> dict[str, Result]:
    """Status always, and the other blocks where they are set."""
    results, future, model = {"status": unknown_status()}, None, None
    if settings.status:
        with _under("status"):
            results["status"], future, model = _status(stock, settings.status, settings.projections, methods)
    if settings.previous_status:
        with _under("previous_status"):
            results["previous_status"] = _status(stock, settings.previous_status, settings.projections, methods)[0]
    if settings.projections:
        with _under("projections"):
            future = future if model else _index_future(results["status"], methods["aim"], settings.projections)
            if future:
                projected = project(future)
                rows = model.equilibria() if model and settings.projections.equilibrium else []
                summary = projected.summary | {"method": model.name if model else "aim", "equilibrium": rows}
                results["projections"] = Result(summary, columns=projected.columns | {"equilibrium": stacked(rows)})
            else:
                results["status"].summary["warnings"].append(
                    "No projection was made, because the fit gives no basis for one."
                )
    if settings.advice:
        results["advice"] = advise(stock, results["status"], methods, settings.advice)
    return results
