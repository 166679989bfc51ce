"""The indices, from the marts."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....arrays import Floats, list_years, lognormal_sd
from ....errors import DataError, refuse_idle
from ....population.stock_inputs import USUAL_INDEX_CV, Inputs
from ....series.annual_series import ABUNDANCE, IndexSeries
from ....series.units import Measure
from ....settings import YearSpan
from .life import Life
from .settings import BuiltIndex
from .sources import Samples, Source, binned_lengths, chosen_samples, plus_age_of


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
        ages = self.life.ages[self.life.ages <= plus_age_of(rows, self.life)]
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
        samples = Samples.none(inputs.years, life)
        is_wanted = rule.sample_size and self.span.first < self.span.last
        if is_wanted and rule.compositions != "lengths" and len(rows := self.rows("index_at_age")):
            samples = samples.with_ages(self.at_age()[0], plus_age_of(rows, life))
        lengths = self.rows("survey_length_composition")
        is_fitted = is_wanted and rule.compositions != "ages" and not self.has_other_ages
        lengths = lengths[lengths["year"].isin(inputs.years[~samples.has_ages] if is_fitted else [])]
        at_length = binned_lengths(inputs, life, lengths, "number_per_tow", index.name, index.length_class_cm)
        return replace(samples, at_length=at_length)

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


def index_source(inputs: Inputs, life: Life, name: str, rule: BuiltIndex) -> Source:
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
        chosen_samples(survey.samples(), rule, name),
        survey.span,
        inputs.time(index, rule.time),
        is_in_numbers=is_in_numbers,
        from_cm=from_cm,
        below_cm=below_cm,
    )
