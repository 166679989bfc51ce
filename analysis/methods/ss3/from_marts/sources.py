"""The fleets and indices of the model, from the marts. Stock Synthesis calls them all fleets."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ....arrays import Flags, Floats, list_years, lognormal_sd
from ....errors import DataError, refuse_idle
from ....population.lengths import LengthClasses, in_bins, length_table
from ....population.stock_inputs import USUAL_CATCH_CV, USUAL_INDEX_CV, WORTH_REPORTING, Inputs, fleet_components
from ....series.annual_series import ABUNDANCE, IndexSeries
from ....series.stock_data import name_key
from ....series.units import Measure
from ....settings import YearSpan
from .life import Life
from .settings import BuildSettings, BuiltFleet, BuiltIndex, BuiltRemovals, BuiltSource

CONSUMPTION = "consumption"
EXACT_CATCH_SD = 0.01  # it acts only where the stock is too small to give the catch
STRAY_SDS = 4  # a length this far from the mean of every age is not of those ages


@dataclass(frozen=True)
class Samples:
    """Years by length bins, and years by the model's ages. A year with no sample is all 0."""

    at_length: Floats
    at_age: Floats
    plus_age: int  # the ages from this one on are not told apart, and are all counted at it

    @property
    def has_lengths(self) -> Flags:
        return self.at_length.any(axis=1)

    @property
    def has_ages(self) -> Flags:
        return self.at_age.any(axis=1)

    @property
    def exist(self) -> bool:
        return bool(self.at_length.any() or self.at_age.any())

    def only(self, *, lengths: Flags | bool, ages: Flags | bool) -> Samples:
        """Those of some years."""
        at_length, at_age = self.at_length * np.reshape(lengths, (-1, 1)), self.at_age * np.reshape(ages, (-1, 1))
        return replace(self, at_length=at_length, at_age=at_age)


@dataclass(frozen=True)
class Source:
    name: str
    rule: BuiltSource
    total: Floats  # by year: mt of catch, or the index with NaN where there is none
    sd: Floats  # of its logarithm
    samples: Samples
    ages: YearSpan  # those that it takes
    time: float | None  # None for all through the year
    equilibrium_mt: float = 0.0
    block_starts: list[int] = field(default_factory=list)
    is_in_numbers: bool = False
    from_cm: float | None = None  # the index counts only these lengths
    below_cm: float | None = None

    @property
    def is_catch(self) -> bool:
        return isinstance(self.rule, BuiltRemovals)

    @property
    def estimates_f(self) -> bool:
        return isinstance(self.rule, BuiltRemovals) and self.rule.estimate_f


def _at_length(inputs: Inputs, life: Life, rows: pd.DataFrame, column: str, name: str, width: float | None) -> Floats:
    table = length_table(rows, column, inputs.years)
    if table.empty:
        return np.zeros((len(inputs.years), len(life.edges) - 1))
    classes = LengthClasses(width_cm=width, length_is="first") if width else None
    return in_bins(table, life.edges, classes, name, inputs.warnings)


def _plus_age(rows: pd.DataFrame, life: Life) -> int:
    """The data's ages may end before the model's, which then go on for the sake of growth."""
    ends = rows.loc[rows["is_plus_group"].astype(bool), "age"].dropna()
    return int(np.clip(min([life.ages[-1], *ends]), life.ages[1], None))


def _up_to_the_last_age(values: Floats, life: Life) -> Floats:
    return np.pad(np.nan_to_num(values), ((0, 0), (0, len(life.ages) - values.shape[1])))


def _chosen(samples: Samples, rule: BuiltSource, name: str) -> Samples:
    """Ages are made from the lengths, so a year's fish count once: by age where they can."""
    if not rule.sample_size:
        return samples.only(lengths=False, ages=False)
    by_age = samples.has_ages & (rule.compositions != "lengths")
    chosen = samples.only(lengths=~by_age & (rule.compositions != "ages"), ages=by_age)
    if not chosen.exist and rule.compositions:
        raise DataError(f"{name}.compositions: it has no {rule.compositions} that can be fitted.")
    if not chosen.exist:
        refuse_idle(rule, ["sample_size"], "without ages or lengths", name)
    return chosen


def _note_strays(inputs: Inputs, life: Life, source: Source) -> None:
    """Fish that the growth curve cannot give bend everything else, so the user is told of them."""
    fish, spread = source.samples.at_length.sum(axis=0), STRAY_SDS * life.growth.cv
    if not fish.any():
        return
    shortest = life.length(source.ages.first + (source.time or 0)) * (1 - spread)
    strays = {
        f"under {shortest:.0f} cm, too short for age {source.ages.first}": fish[life.edges[1:] <= shortest].sum(),
        f"over {life.edges[-2]:.0f} cm, too long for any age": fish[-1],
    }
    for which, count in strays.items():
        if count > WORTH_REPORTING * fish.sum():
            inputs.warnings.append(
                f"{count / fish.sum():.0%} of the fish of {source.name} are {which}. Check ages and growth."
            )


def _pooled(inputs: Inputs, samples: Samples, year: int, total: Floats, name: str) -> Samples:
    if year not in inputs.years[total > 0]:
        raise DataError(f"{name}.pool_lengths_in must be a year with catch: {list_years(inputs.years[total > 0])}.")
    if not samples.at_length.any():
        raise DataError(f"{name}.pool_lengths_in: it has no lengths.")
    at_length = np.outer(inputs.years == year, samples.at_length.sum(axis=0))
    return replace(samples.only(lengths=False, ages=False), at_length=at_length)


def _fleet_samples(inputs: Inputs, life: Life, name: str, components: list[str] | None, rule: BuiltRemovals) -> Samples:
    """Only what may be fitted is read, so that no warning is about the rest."""
    samples = Samples(
        *(np.zeros((len(inputs.years), len(bins))) for bins in (life.edges[1:], life.ages)), life.ages[-1]
    )
    if rule.sample_size and rule.compositions != "lengths" and not rule.pool_lengths_in:
        rows = inputs.stock.marts["consumption_at_age"]
        if components is not None:
            rows = inputs.fleet_samples("catch_at_age", components, name, "ages")
        plus_age = _plus_age(rows, life)
        numbers, _ = inputs.at_age(rows, "number", life.ages[life.ages <= plus_age], f"Fleet {name}", pool_young=True)
        samples = replace(samples, at_age=_up_to_the_last_age(numbers, life), plus_age=plus_age)
    if rule.sample_size and rule.compositions != "ages" and not samples.has_ages.all():
        rows, width = inputs.fleet_lengths(components, name)
        rows = rows[rows["year"].isin(inputs.years[~samples.has_ages])]
        samples = replace(samples, at_length=_at_length(inputs, life, rows, "number", name, width))
    return samples


def _first_prey_age(inputs: Inputs, life: Life) -> int:
    first, rows = inputs.stock.first_prey_age, inputs.stock.marts["consumption_at_age"]
    if first > life.ages[-1]:
        raise DataError(f"consumption.first_age is {first}, and the model's ages end at {life.ages[-1]}.")
    has_young = rows.loc[rows["age"] < life.ages[0], "number"].any()
    if first < life.ages[0] and (has_young or rows["age"].isna().all()):
        inputs.warnings.append(
            f"Consumption {'includes' if has_young else 'may include'} prey under age {life.ages[0]}, which the "
            f"model does not take. To leave them out, set consumption.first_age to {life.ages[0]}."
        )
    return max(first, int(life.ages[0]))


def _equilibrium_mt(total: Floats, rule: BuiltRemovals, settings: BuildSettings) -> float:
    if settings.equilibrium_years > len(total):
        raise DataError(f"equilibrium_years is {settings.equilibrium_years}, and the model has {len(total)} years.")
    if isinstance(rule, BuiltFleet) and settings.initial_state == "unfished":
        return 0.0
    given = rule.equilibrium_catch_mt
    return float(total[: settings.equilibrium_years].mean()) if given is None else given


def _fleet(
    inputs: Inputs, life: Life, name: str, components: list[str] | None, rule: BuiltRemovals, settings: BuildSettings
) -> Source:
    total, own_cvs = inputs.removals(components)
    if not total.any():
        raise DataError(f"fleet {name} has no catch.")
    sd = np.full(len(total), EXACT_CATCH_SD)
    if rule.estimate_f:
        sd = lognormal_sd(inputs.cvs(own_cvs, rule.cv, rule.least_cv, USUAL_CATCH_CV, f"Fleet {name}", total))
    samples = _fleet_samples(inputs, life, name, components, rule).only(lengths=total > 0, ages=total > 0)
    if rule.pool_lengths_in:
        samples = _pooled(inputs, samples, rule.pool_lengths_in, total, name)
    samples = _chosen(samples, rule, name)
    if not samples.exist:
        refuse_idle(rule, ["time"], "without ages or lengths", name)
    first_age = _first_prey_age(inputs, life) if components is None else int(life.ages[0])
    return Source(
        name,
        rule,
        total,
        sd,
        samples,
        YearSpan(first_age, int(life.ages[-1])),
        rule.time,
        _equilibrium_mt(total, rule, settings),
        inputs.block_starts(name, rule.block_starts),
    )


def _index_ages(life: Life, index: IndexSeries, rule: BuiltIndex) -> YearSpan:
    """What the model's settings say must agree with what the stock file made the index of."""
    first, last = int(life.ages[0]), int(life.ages[-1])
    said = rule.ages if rule.age is None else YearSpan(rule.age, rule.age)
    is_part = index.min_age is not None or index.max_age is not None
    own = YearSpan(max(index.min_age or 0, first), last if index.max_age is None else index.max_age)
    if is_part and said and said != own:
        raise DataError(f"indices.{index.name}: the stock file makes it an index of ages {own}, not {said}.")
    span = said or own
    if not first <= span.first <= span.last <= last:
        raise DataError(f"the ages of index {index.name} must lie within the model's, {first}-{last}.")
    if index.max_age == last:
        raise DataError(f"index {index.name} ends at age {last}, and the model's last age holds the older fish too.")
    if is_part and (index.min_age or 0) < first:
        raise DataError(
            f"index {index.name} counts any fish under age {first}, which the model does not take. Give it a min_age "
            f"of {first}."
        )
    return span


@dataclass(frozen=True)
class _Survey:
    """One index's rows in the marts, within the model's years."""

    inputs: Inputs
    life: Life
    index: IndexSeries
    rule: BuiltIndex
    span: YearSpan

    def rows(self, mart: str) -> pd.DataFrame:
        rows = self.inputs.stock.marts[mart]
        return rows[(rows["index_name"] == self.index.name) & rows["year"].isin(self.inputs.years)]

    @property
    def has_other_ages(self) -> bool:
        """Whether its ages show fish that the model does not count in it."""
        rows = self.rows("index_at_age")
        last = np.inf if self.span.last == self.life.ages[-1] else self.span.last
        is_other = (rows["age"] < self.span.first) | (rows["age"] > last)
        return bool(rows.loc[is_other.fillna(False), "number_per_tow"].any())

    def at_age(self) -> tuple[Floats, Floats]:
        """Numbers and weights from the model's first age to the data's last, with no fish outside the span."""
        rows, name = self.rows("index_at_age"), self.index.name
        ages = self.life.ages[self.life.ages <= _plus_age(rows, self.life)]
        if self.span.first > ages[-1] or ages[-1] <= self.span.last < self.life.ages[-1]:
            raise DataError(f"index {name} has a plus group at age {ages[-1]}, so it cannot be of ages {self.span}.")
        numbers, weights = self.inputs.at_age(rows, "number_per_tow", ages, f"Index {name}", pool_young=False)
        return numbers * np.isin(ages, self.span.years), weights

    def sum_of_ages(self, *, is_in_numbers: bool) -> Floats:
        inputs, name = self.inputs, self.index.name
        numbers, weights = self.at_age()
        if (unaged := np.isnan(numbers[:, 0]) & self.index.values.reindex(inputs.years).notna().to_numpy()).any():
            inputs.warnings.append(
                f"Index {name} has no ages in {list_years(inputs.years[unaged])}, and is left out there."
            )
        if not is_in_numbers:
            by_growth = self.life.weight(self.life.ages[: numbers.shape[1]] + inputs.time(self.index, self.rule.time))
            numbers = numbers * inputs.filled_weights(weights, f"Index {name}", by_growth)
        return inputs.positive(numbers.sum(axis=1), name)

    def totals(self) -> tuple[Floats, pd.Series[float], bool]:
        """The index, its own CVs, and whether it is in numbers."""
        inputs, index, measure = self.inputs, self.index, self.rule.measure
        is_other_measure = measure == ("biomass" if index.unit.measure is Measure.NUMBER else "numbers")
        has_ages = self.rows("index_at_age")["age"].notna().any()
        if self.has_other_ages or (has_ages and (index.values.empty or is_other_measure)):
            is_in_numbers = measure != "biomass"
            cvs = inputs.count_cvs(index) if is_in_numbers else index.cvs
            return self.sum_of_ages(is_in_numbers=is_in_numbers), cvs, is_in_numbers
        is_in_numbers = inputs.is_in_numbers(index.meeting(ABUNDANCE), measure, usual="biomass")
        return inputs.index(index), index.cvs, is_in_numbers

    def samples(self) -> Samples:
        inputs, life, index, rule = self.inputs, self.life, self.index, self.rule
        at_age, plus_age = np.zeros((len(inputs.years), len(life.ages))), int(life.ages[-1])
        is_wanted = rule.sample_size and self.span.first < self.span.last
        if is_wanted and rule.compositions != "lengths" and len(rows := self.rows("index_at_age")):
            at_age, plus_age = _up_to_the_last_age(self.at_age()[0], life), _plus_age(rows, life)
        lengths = self.rows("survey_length_composition")
        is_fitted = is_wanted and rule.compositions != "ages" and not self.has_other_ages
        lengths = lengths[lengths["year"].isin(inputs.years[~at_age.any(axis=1)] if is_fitted else [])]
        at_length = _at_length(inputs, life, lengths, "number_per_tow", index.name, index.length_class_cm)
        return Samples(at_length, at_age, plus_age)

    def length_limits(self) -> tuple[float | None, float | None]:
        """A limit on the side where the settings leave out ages is how those ages were told, as in the paper."""
        index, said = self.index, self.rule.ages or self.rule.age is not None
        is_sliced = bool(said) and index.min_age is None and index.max_age is None
        is_aged = self.rows("index_at_age")["age"].notna().any()
        sides = (
            (index.min_length_cm, self.span.first > self.life.ages[0], "younger", "min_length_cm"),
            (index.below_length_cm, self.span.last < self.life.ages[-1], "older", "below_length_cm"),
        )
        limits = []
        for limit, leaves_out, others, key in sides:
            by_length = is_sliced and leaves_out and not is_aged
            if by_length and index.is_from_records and not limit:
                raise DataError(
                    f"index {index.name} counts {others} fish than those of age {self.span}. Give it ages or {key} "
                    "in its own block of the stock file."
                )
            limits.append(None if by_length else limit)
        return limits[0], limits[1]


def _index(inputs: Inputs, life: Life, name: str, rule: BuiltIndex) -> Source:
    index = inputs.stock.indices[name]
    survey = _Survey(inputs, life, index, rule, _index_ages(life, index, rule))
    from_cm, below_cm = survey.length_limits()
    total, own_cvs, is_in_numbers = survey.totals()
    cvs = inputs.cvs(own_cvs, rule.cv, rule.least_cv, USUAL_INDEX_CV, f"Index {name}", total)
    if survey.span.first == survey.span.last:
        keys = ["selectivity", "selectivity_of", "compositions", "sample_size"]
        refuse_idle(rule, keys, "on an index of one age", name)
        rule = rule.model_copy(update={"selectivity": "flat"})
    return Source(
        name,
        rule,
        total,
        lognormal_sd(cvs),
        _chosen(survey.samples(), rule, name),
        survey.span,
        inputs.time(index, rule.time),
        is_in_numbers=is_in_numbers,
        from_cm=from_cm,
        below_cm=below_cm,
    )


def _kept_indices(inputs: Inputs, settings: BuildSettings) -> dict[str, BuiltIndex]:
    named = dict(zip(inputs.stock.index_names(settings.indices), settings.indices.values(), strict=True))
    left_out = {name_key(name): name for name in settings.without_indices or ()}
    if unknown := sorted(set(left_out) - set(map(name_key, named))):
        raise DataError(f"without_indices: the model has no index {left_out[unknown[0]]}. It has: {', '.join(named)}.")
    if len(left_out) == len(named):
        raise DataError("without_indices leaves no index.")
    return {name: rule for name, rule in named.items() if name_key(name) not in left_out}


def sources_of(inputs: Inputs, life: Life, settings: BuildSettings) -> list[Source]:
    """The fishing fleets, the predators, and then the indices."""
    wanted = settings.fleets or {"fishery": BuiltFleet()}
    if CONSUMPTION in map(name_key, wanted):
        raise DataError(f"fleets: the name {CONSUMPTION} is kept for the predators. Choose another.")
    components = fleet_components(inputs.stock, inputs.years, {name: rule.components for name, rule in wanted.items()})
    sources = [_fleet(inputs, life, name, components[name], rule, settings) for name, rule in wanted.items()]
    if settings.consumption:
        sources.append(_fleet(inputs, life, CONSUMPTION, None, settings.consumption, settings))
    sources += [_index(inputs, life, name, rule) for name, rule in _kept_indices(inputs, settings).items()]
    keys = [name_key(source.name) for source in sources]
    if twice := [source.name for source, key in zip(sources, keys, strict=True) if keys.count(key) > 1]:
        raise DataError(f"two fleets or indices are named {twice[0]}. Rename a fleet, and give it its components.")
    for source in sources:
        _note_strays(inputs, life, source)
    if settings.estimate_growth and not any(source.samples.at_age.any() for source in sources):
        inputs.warnings.append(
            "Growth is estimated from lengths alone, which can bias the stock's size. Compare a run with growth fixed."
        )
    return sources
