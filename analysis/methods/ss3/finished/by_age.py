"""Selectivity, numbers and mortality at age, biology and the equilibrium curves of Report.sso."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import numpy as np

from ....arrays import Floats
from ..record import AtAge, Biology, Curve, Estimate, Layout, Parameter, Sex
from .definitions import setting
from .fits import of_each_fleet
from .tables import Output, Table, any_label

# The second parameter of fecundity, and the two values that make spawning output a weight; None if none do.
WEIGHT_FECUNDITY = {"eggs/kg_slope_wt": (1, 0), "eggs_exp_wt": (1, 1), "eggs_slope_wt": (0, 1)}
FECUNDITY_BY_LENGTH = ("eggs_exp_len", "eggs_slope_len")
GIVEN_FECUNDITY = (4, 5)  # the maturity options that read fecundity at age
OWN_PATTERN_LOOP = 3  # of the profile per recruit: its one point can lie off the curve
SAME_WEIGHT = 0.02


def _sex(code: int, layout: Layout) -> Sex:
    if layout.sexes == 1:
        return ""
    return "female" if code == 1 else "male"


def _curves(table: Table, factor: str, kind: Literal["length", "age", "retention"], layout: Layout) -> Iterator[Curve]:
    """Of the first season and of each sex's first morph, in the years in which they change."""
    rows = table.having("Factor", factor)
    years = rows.integers("Yr", "year")
    rows = rows.where(
        (years >= layout.first_year) & (years <= layout.last_year) & (rows.optional("Seas", default=1) == 1)
    )
    for fleet, own in of_each_fleet(rows, len(layout.fleets)):
        sexes, morphs, years = (
            own.integers("Sex", "gender"),
            own.optional("Morph", default=1),
            own.integers("Yr", "year"),
        )
        sizes, values = own.by_size()
        for sex in np.unique(sexes).tolist():
            chosen = np.flatnonzero((sexes == sex) & (morphs == morphs[sexes == sex].min()))
            before = None
            for at in chosen[np.argsort(years[chosen], kind="stable")]:
                if before is None or not np.allclose(values[at], before, atol=1e-5, equal_nan=True):
                    yield Curve(kind, fleet, int(years[at]), sizes, values[at], _sex(sex, layout))
                    before = values[at]


def age_selectivity(report: Output) -> Table | None:
    return report.table("AGE_SELEX", "Factor", "Fleet", is_row=any_label)


def curves(report: Output, by_age: Table | None, layout: Layout) -> list[Curve]:
    found: list[Curve] = []
    if by_length := report.table("LEN_SELEX", "Factor", "Fleet", is_row=any_label):
        found += [*_curves(by_length, "Lsel", "length", layout), *_curves(by_length, "Ret", "retention", layout)]
    if by_age:
        has_both = "Asel2" in by_age.texts("Factor")
        found += _curves(by_age, "Asel2" if has_both else "Asel", "age", layout)
    return found


def _by_group(table: Table, layout: Layout, ages: int) -> dict[tuple[int, int], Floats]:
    """Years by ages for each growth pattern and sex, summed over any other rows."""
    years = table.integers("Yr", "Year")
    table = table.where((years >= layout.first_year) & (years <= layout.last_year))
    values = table.by_size()[1]
    if values.shape[1] != ages:
        raise table.error(f"it has {values.shape[1]} ages, but the model has {ages}.")
    groups = zip(table.integers("Bio_Pattern").tolist(), table.integers("Sex", "Gender").tolist(), strict=True)
    found: dict[tuple[int, int], Floats] = {}
    for group, year, row in zip(groups, table.integers("Yr", "Year"), values, strict=True):
        if group not in found:
            found[group] = np.zeros((layout.last_year - layout.first_year + 1, ages))
        found[group][year - layout.first_year] += row
    return found


def _mean_mortality(
    report: Output, name: str, layout: Layout, numbers: Mapping[tuple[int, int], Floats]
) -> Floats | None:
    """Weighted by numbers. SS3 gives none for the plus group."""
    total = sum(numbers.values(), np.zeros(1))
    table = report.table(name, "Bio_Pattern")
    if not table or (rates := _by_group(table, layout, total.shape[1])).keys() != numbers.keys():
        return None
    weighted = sum((rates[group] * numbers[group] for group in numbers), np.zeros(1))
    return weighted / np.where(total > 0, total, np.nan)


def at_age(report: Output, layout: Layout) -> AtAge | None:
    if not (table := report.table("NUMBERS_AT_AGE", "Beg/Mid", "Era")):
        return None
    table = table.having("Beg/Mid", "B").having("Seas", "1").having("Era", "TIME")
    if set(table.integers("Yr").tolist()) != set(range(layout.first_year, layout.last_year + 1)):
        raise table.error("it does not have every year of the model.")
    numbers = _by_group(table, layout, len(table.by_size()[0]))
    natural = _mean_mortality(report, "Z_AT_AGE_Annual_1", layout, numbers)
    total = _mean_mortality(report, "Z_AT_AGE_Annual_2", layout, numbers)
    f = None if natural is None or total is None else np.maximum(total - natural, 0)
    return AtAge(sum(numbers.values(), np.zeros(1)), f, natural)


def _of_last_year(table: Table | None, layout: Layout) -> Floats | None:
    """The first morph's values at age."""
    if not table or not (rows := table.where(table.integers("Yr", "year") == layout.last_year)):
        return None
    return rows.by_size()[1][0]


def spawning_output(by_age: Table | None, layout: Layout) -> Floats | None:
    return _of_last_year(by_age.having("Factor", "Fecund") if by_age else None, layout)


def biology(report: Output, layout: Layout, fecundity: Floats | None) -> list[Biology]:
    """With weights from a file, the table's own spawning output is not the one that is used; `fecundity` is."""
    if not (table := report.table("Biology_at_age", "Morph", "Len_Beg")):
        return []
    found, sexes = [], table.integers("Sex", "Gender")
    for sex in np.unique(sexes).tolist():
        own = table.where((sexes == sex) & (table.integers("Seas") == 1))
        own = own.where(own.integers("Morph") == own.integers("Morph").min(initial=10**6))
        length, weight, mortality = map(own.numbers, ("Len_Beg", "Wt_Beg", "M"))
        maturity = output = np.full(len(own), np.nan)
        if sex == 1:
            output = own.numbers("Mat*Fecund") if fecundity is None or len(fecundity) != len(own) else fecundity
        if sex == 1 and not has_given_fecundity(report):
            maturity = np.abs(own.numbers("Len_Mat") * own.numbers("Age_Mat"))  # the one not in use is 1 or -1
        stated = _of_last_year(report.table("MEAN_BODY_WT", "Morph", "Seas"), layout) if sex == 1 else None
        if stated is not None and len(stated) == len(own) and stated.any():
            weight = stated
        found.append(Biology(_sex(sex, layout), length, weight, mortality, maturity, output))
    return found


def has_given_fecundity(report: Output) -> bool:
    """Then the parameters of fecundity are in the file, but are not used."""
    has_file = setting(report, "Empirical_wt_at_age") or "wtatage.ss" in report.notes("MEAN_BODY_WT", 3)
    return bool(has_file or setting(report, "Maturity:") in GIVEN_FECUNDITY)


def is_ssb_in_mt(report: Output, parameters: Sequence[Parameter], females: Biology | None) -> bool | None:
    """By the parameters of fecundity or, where it is given at age, by whether old fish spawn their own weight."""
    ratio = None
    if females is not None:
        old = np.flatnonzero(females.weight > 0)[len(females.weight) // 2 :]
        ratio = float(np.median(females.spawning_output[old] / females.weight[old])) if len(old) else None
    is_own_weight = ratio is not None and abs(ratio - 1) < SAME_WEIGHT
    eggs = [each for each in parameters if each.label.lower().startswith("eggs")]
    if has_given_fecundity(report) or len(eggs) < 2:
        return True if is_own_weight else None
    pairs = list(zip(eggs[::2], eggs[1::2], strict=False))
    for first, second in pairs:
        label = second.label.lower()
        wanted = next((values for start, values in WEIGHT_FECUNDITY.items() if label.startswith(start)), None)
        if (first.value, second.value) != wanted:
            return False if wanted or label.startswith(FECUNDITY_BY_LENGTH) else None
    states_maturity = setting(report, "Maturity:") is not None
    return True if states_maturity or is_own_weight else None


def stock_recruit_curve(report: Output, derived: Mapping[str, Estimate]) -> tuple[Floats, Floats] | None:
    """Early versions print one that misses the virgin stock, and so is not the model's."""
    has_virgin = "SSB_Virgin" in derived and "Recr_Virgin" in derived
    if not (has_virgin and (table := report.table("SPAWN_RECR_CURVE", "SSB/SSB_virgin"))):
        return None
    shares, recruits = table.numbers("SSB/SSB_virgin"), table.numbers("Recruitment")
    is_sound = np.isclose(np.interp(1, shares, recruits), derived["Recr_Virgin"].value, rtol=0.01)
    return (shares * derived["SSB_Virgin"].value, recruits) if is_sound else None


def per_recruit(report: Output) -> tuple[Floats, Floats, Floats] | None:
    """Spawning output is a share of that unfished."""
    if "SPRloop" not in report.notes("SPR/YPR_Profile", 8):
        return None
    if not (table := report.table("SPR/YPR_Profile", "SPRloop", "SPR")):
        return None
    table = table.where(table.numbers("SPRloop") != OWN_PATTERN_LOOP)
    f, caught, spawners = (
        table.numbers("F_std", "F_report"),
        table.numbers("YpR_dead", "YPR_dead", "YPR"),
        table.numbers("SPR"),
    )
    known = np.flatnonzero(np.isfinite(f + caught + spawners))
    order = known[np.unique(f[known], return_index=True)[1]]
    return (f[order], caught[order], spawners[order]) if len(order) > 2 else None
