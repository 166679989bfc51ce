"""The production model that the settings make of a stock's data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ...arrays import Floats, Ints, list_years, lognormal_sd
from ...errors import DataError
from ...population.stock_inputs import Inputs, model_years
from ...series.annual_series import BIOMASS, IndexSeries
from ...series.stock_data import StockData
from .model import Production
from .priors import LogPrior, Prior
from .r_prior import from_life_history
from .schema import RDistribution
from .settings import IndexPriors, ProductionSettings

K_RANGE = 6  # times the largest index (Cook 2013)
PRIOR_ENDS = [0.001, 0.999]
# At its largest, the index is taken to see a stock within these shares of K.
SEEN_DEPLETIONS = (0.05, 3)


def _years(stock: StockData, names: Sequence[str], settings: ProductionSettings) -> Ints:
    """The model runs one year past the catch if an index does."""
    years = model_years(stock.catch, settings.years)
    if not settings.years and any(stock.indices[name].values.get(years[-1] + 1, 0) > 0 for name in names):
        years = np.append(years, years[-1] + 1)
    if not 5 <= len(years) <= 300:
        raise DataError(f"the model needs from 5 to 300 years, not {len(years)}.")
    return years


def _catch(inputs: Inputs) -> Floats:
    """The last year's may be unknown."""
    catch, years = inputs.stock.catch, inputs.years
    values = np.append(catch.complete(years[:-1]), catch.values.get(years[-1], np.nan))
    if not np.nansum(values):
        raise DataError("the model needs some catch.")
    inputs.note_catch()
    if years[-1] in catch.withheld:
        inputs.warnings.append(f"The catch is withheld in {years[-1]}, so F ends a year before biomass does.")
    return values


def r_prior(settings: ProductionSettings) -> tuple[Prior, list[RDistribution]]:
    """With the distributions that it was chosen from, if it is from life history."""
    if settings.priors.r:
        return settings.priors.r, []
    assert settings.priors.life_history is not None  # the settings hold one or the other
    return from_life_history(settings.priors.life_history, settings.seed)


def _k_from_index(inputs: Inputs, index: IndexSeries, values: Floats) -> Prior:
    remedy = "Give k a prior of its own, or use an index of swept-area biomass"
    largest = float(np.nanmax(values)) * index.meeting(BIOMASS).mt_in_unit("priors.k: from_index", remedy)
    inputs.warnings += inputs.stock.unit_warnings(index, "total biomass in mt")
    return Prior(quantiles={0.05: largest, 0.95: K_RANGE * largest})


def _refuse_other_units(priors: Mapping[str, LogPrior], catch: Floats, indices: Mapping[str, Floats]) -> None:
    """Priors written for another unit leave the stock no size that both they and the data allow."""
    least_k, most_k = priors["k"].quantiles(PRIOR_ENDS)
    if most_k < np.nanmax(catch):
        raise DataError(
            f"priors.k puts K below {most_k:,.4g}, and a catch of {np.nanmax(catch):,.4g} was taken. K is in the "
            "catch's unit; from_index needs an index of total biomass in that unit too."
        )
    for name, values in indices.items():
        least_q, most_q = priors[f"q[{name}]"].quantiles(PRIOR_ENDS)
        least, most = SEEN_DEPLETIONS[0] * least_q * least_k, SEEN_DEPLETIONS[1] * most_q * most_k
        if not least < np.nanmax(values) < most:
            raise DataError(
                f"the priors on q and K put index {name} between {least:,.3g} and {most:,.3g} at its largest, and "
                f"it is {np.nanmax(values):,.3g}. q is the index over biomass, so check the unit that each is in."
            )


def _known_sds(inputs: Inputs, series: Mapping[str, IndexSeries], indices: Mapping[str, Floats]) -> dict[str, Floats]:
    """Of the log index, for the indices that have CVs."""
    found = {}
    for name, index in series.items():
        cvs = index.cvs.reindex(inputs.years).astype(float).where(indices[name] > 0)
        if cvs.isna().all():
            inputs.warnings.append(f"Index {name} has no CVs, so its observation_sd is its whole error.")
            continue
        if (lacking := cvs.isna().to_numpy() & (indices[name] > 0)).any():
            inputs.warnings.append(
                f"Index {name} has no CV in {list_years(inputs.years[lacking])}, so its median, "
                f"{cvs.median():.2g}, is used."
            )
        found[name] = lognormal_sd(cvs.fillna(cvs.median()).to_numpy())
    return found


def build(stock: StockData, settings: ProductionSettings) -> tuple[Production, list[str]]:
    names, given = stock.index_names(settings.indices), settings.priors
    blocks = dict(zip(names, settings.indices.values() or [IndexPriors()], strict=True))
    inputs = Inputs(stock, _years(stock, names, settings))
    catch = _catch(inputs)
    series = {name: inputs.biomass_index(name, as_biomass=block.as_biomass) for name, block in blocks.items()}
    indices = {name: inputs.index(index) for name, index in series.items()}
    k = given.k or _k_from_index(inputs, series[names[0]], indices[names[0]])
    priors = {"r": r_prior(settings)[0], "k": k, "process_sd": given.process_sd}
    for name, own in blocks.items():
        priors[f"q[{name}]"] = own.q or given.q
        priors[f"observation_sd[{name}]"] = own.observation_sd or given.observation_sd
    log_priors = {name: LogPrior(prior) for name, prior in priors.items()}
    _refuse_other_units(log_priors, catch, indices)
    known_sds = _known_sds(inputs, series, indices) if settings.add_cvs else {}
    return Production(inputs.years, catch, indices, log_priors, settings.first_depletion, known_sds), inputs.warnings
