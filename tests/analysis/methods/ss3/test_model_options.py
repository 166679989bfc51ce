"""Options that no reference model uses, against worked values, SciPy, or another option that must agree."""

from dataclasses import replace

import casadi as ca
import numpy as np
import pytest
from scipy import interpolate, stats

from codend.analysis.errors import DataError
from codend.analysis.methods.ss3.files import read_inputs
from codend.analysis.methods.ss3.files.values import Block, CompositionRules, Deviations, Parameter
from codend.analysis.methods.ss3.model.biology import Biology
from codend.analysis.methods.ss3.model.compositions import Cells
from codend.analysis.methods.ss3.model.likelihoods import FleetLikelihoods
from codend.analysis.methods.ss3.model.population import Population
from codend.analysis.methods.ss3.model.priors import priors
from codend.analysis.methods.ss3.model.recruitment import bias_adjustments
from codend.analysis.methods.ss3.model.samples import length_binning
from codend.analysis.methods.ss3.model.selectivity import gears
from codend.analysis.methods.ss3.model.values import Values
from tests.analysis.methods.ss3 import invented

BASE = read_inputs(invented.files())
MIDPOINTS, AGES, FIRST_YEAR = np.arange(6, 79, 4.0), invented.AGES, np.array([0])


def numbers(symbol):
    return ca.evalf(ca.MX(symbol)).full().squeeze()


def fixed(*starts):
    return tuple(Parameter(f"p{at}", -2000, 2000, start, -1) for at, start in enumerate(starts))


def changed(inputs=BASE, data=None, **parts):
    """Each keyword names a part of the control file, and holds its new fields."""
    control = replace(
        inputs.control, **{name: replace(getattr(inputs.control, name), **new) for name, new in parts.items()}
    )
    return replace(inputs, control=control, data=replace(inputs.data, **(data or {})))


def biology(**fields):
    return Biology(changed(biology=fields), Values())


def two_sexes(male=None, **fields):
    female = BASE.control.biology.sexes[0]
    return changed(data={"sexes": 2}, biology={"sexes": (female, replace(female, **(male or {}))), **fields})


def with_size_selectivity(inputs, *by_fleet):
    given = inputs.control.size_selectivity
    new = tuple(replace(old, **fields) for old, fields in zip(given, [*by_fleet, {}, {}], strict=False))
    return replace(inputs, control=replace(inputs.control, size_selectivity=new))


def size_curves(inputs, *by_fleet):
    inputs = with_size_selectivity(inputs, *by_fleet)
    return [[numbers(curve) for curve in gear.size] for gear in gears(inputs, Biology(inputs, Values()))]


def population(inputs=BASE):
    return Population(inputs, Values(), {})


def with_fleet(inputs, at, **fields):
    fleets = tuple(replace(each, **fields) if number == at else each for number, each in enumerate(inputs.data.fleets))
    return changed(inputs, data={"fleets": fleets})


def test_m_is_interpolated_between_break_points():
    female = replace(BASE.control.biology.sexes[0], m=fixed(0.6, 0.2))
    found = biology(m_type=1, m_ages=np.array([1.0, 5.0]), sexes=(female,))
    assert numbers(found.natural_mortality) == pytest.approx([0.6, 0.6, 0.5, 0.4, 0.3, 0.2, 0.2, 0.2, 0.2])


def test_m_of_type_4_is_shifted_by_the_time_of_settlement():
    by_age = {"m_type": 4, "m_at_age": 1 - 0.1 * AGES[None]}
    found = Biology(changed(biology=by_age, recruitment={"settlement_time": 0.25}), Values())
    assert numbers(found.natural_mortality) == pytest.approx([*(1.025 - 0.1 * AGES[:-1]), 0.2])


def test_male_offsets_multiply_the_females_values():
    zero, *_ = fixed(0)
    names = ("length_young", "k", "spread_young", "spread_old")
    male = dict.fromkeys(names, zero) | {"m": fixed(np.log(2)), "length_old": fixed(np.log(0.5))[0]}
    found = Biology(two_sexes(male, offset_method=2), Values())
    assert numbers(found.natural_mortality) == pytest.approx(np.repeat([0.3, 0.6], 9))
    assert numbers(found.length(1, 0)) == pytest.approx(30 - 20 * np.exp(-0.3 * AGES))


def test_the_cv_of_pattern_1_is_linear_in_age():
    female = replace(BASE.control.biology.sexes[0], spread_old=fixed(0.2)[0])
    found = biology(spread_pattern=1, sexes=(female,))
    below = stats.norm.cdf(MIDPOINTS[1:] - 2, invented.LENGTHS[4], 0.15 * invented.LENGTHS[4])
    assert numbers(found.age_length(0, 0))[4] == pytest.approx(np.diff(below, prepend=0, append=1), abs=2e-7)


def test_given_maturity_and_linear_fecundity():
    def output(**fields):
        return numbers(biology(**fields).spawning_output(FIRST_YEAR))

    assert output(maturity_type=4, maturity_values=AGES + 1.0) == pytest.approx(AGES + 1)
    ogive = 1 / (1 + np.exp(-0.25 * (MIDPOINTS - 30)))
    assert output(maturity_type=6, maturity_values=ogive) == pytest.approx(output(maturity_type=1))
    assert output(fecundity_type=5, fecundity=fixed(0, 2)) == pytest.approx(2 * output())
    by_length = invented.MATURITY * (1 + 2 * invented.LENGTHS)
    assert output(fecundity_type=4, fecundity=fixed(1, 2)) == pytest.approx(by_length, rel=1e-3)
    assert not output(fecundity_type=4, fecundity=fixed(-100, 1)).any()


def test_two_like_sexes_are_one_sex_whose_ssb_counts_the_females():
    whole, females = population(), population(changed(data={"ssb_times_fraction_female": True}))
    assert numbers(females.ssb) == pytest.approx(numbers(whole.ssb) / 2, rel=1e-4)
    assert numbers(population(two_sexes()).ssb) == pytest.approx(numbers(females.ssb), rel=1e-9)


def test_recruits_that_settle_in_april_or_at_age_1_number_r0_when_they_do():
    r0 = np.exp(9.5)
    april = population(changed(recruitment={"settlement_time": 0.25}))
    assert numbers(april.virgin_numbers)[1] == pytest.approx(r0 * np.exp(-0.3 * 0.75))
    yearlings = population(changed(recruitment={"settlement_age": 1, "enters_next_year": True}))
    assert numbers(yearlings.virgin_numbers)[:3] == pytest.approx([0, r0, r0 * np.exp(-0.3)])
    assert numbers(yearlings.numbers)[1, 1:] == pytest.approx(numbers(yearlings.recruits)[:-1])


@pytest.mark.parametrize(("most", "last_adjusted"), [(-1, 2019), (-2, 2015), (-3, 2000)])
def test_the_codes_of_the_bias_adjustment(most, last_adjusted):
    found = bias_adjustments(changed(recruitment={"most_bias_adjustment": most}))
    assert found == {year: float(year <= last_adjusted) for year in range(2001, 2020)}


@pytest.mark.parametrize(
    ("form", "expected"),
    [(0, [5, 5 * np.e, 5 * np.e**2, 5]), (1, [5, 6, 7, 5]), (2, [5, 1, 2, 5]), (3, [5, 6, 8, 5])],
)
def test_the_forms_of_blocks(form, expected):
    blocks = tuple(Block((year, year), each) for year, each in zip((2, 3), fixed(1, 2), strict=True))
    parameter = replace(fixed(5)[0], blocks=blocks, block_form=form)
    assert numbers(Values().in_years(parameter, np.arange(1, 5))) == pytest.approx(expected)


@pytest.mark.parametrize(("link", "during"), [(1, [5 * np.e, 5 * np.e**2]), (2, [6, 7]), (3, [6, 8])])
@pytest.mark.parametrize("keeps_last", [False, True])
def test_the_links_of_deviations(link, during, keeps_last):
    deviations = Deviations(link, keeps_last, *fixed(0.5, 0), dict(zip((2, 3), fixed(2, 4), strict=True)))
    found = Values().in_years(replace(fixed(5)[0], deviations=deviations), np.arange(1, 5))
    assert numbers(found) == pytest.approx([5, *during, during[-1] if keeps_last else 5])


def test_a_mirror_of_some_bins():
    logistic = {"pattern": 1, "parameters": fixed(30, 10)}
    (first,), (mirror,), _ = size_curves(BASE, logistic, {"pattern": 5, "mirrors": 0, "parameters": fixed(3, 5)})
    assert first[6] == pytest.approx(0.5)
    assert mirror == pytest.approx([0, 0, *first[2:5], *np.zeros(14)], abs=2e-10)


@pytest.mark.parametrize(("code", "last_slope", "end"), [(0, -0.1, (1, -0.1)), (10, 1e30, (2, 0.0))])
def test_a_spline_is_scipys_and_level_beyond_its_last_knot(code, last_slope, end):
    knots, values = [15, 30, 41, 59], [-3, -1, 0.5, 0]
    given = {"pattern": 27, "special": 4, "parameters": fixed(code, 0.2, last_slope, *knots, *values)}
    logs = interpolate.CubicSpline(knots, values, bc_type=((1, 0.2), end))(np.minimum(MIDPOINTS, 62))
    expected = np.exp(logs - logs.max()) * ((code == 0) | (MIDPOINTS > 15))
    assert size_curves(BASE, given)[0][0] == pytest.approx(expected)


def test_a_spline_whose_knots_move_is_refused():
    given = list(fixed(0, 0, 0, 15, 30, 45, 0, 0, 0))
    given[4] = replace(given[4], line=77, blocks=(Block((2005, 2010), given[5]),))
    with pytest.raises(DataError, match=r"control\.ss, line 77: .*fixed knots"):
        size_curves(BASE, {"pattern": 27, "special": 3, "parameters": tuple(given)})


@pytest.mark.parametrize(("for_males", "offsets"), [(1, fixed(40, 0, -0.5, 0.3)), (3, fixed(4, 2, 0.5))])
def test_an_offset_of_females_is_that_of_males_with_the_sexes_swapped(for_males, offsets):
    given = {"pattern": 1, "parameters": fixed(30, 10), "offsets": offsets}
    females, males = size_curves(two_sexes(), given | {"offset_type": for_males})[0]
    swapped = size_curves(two_sexes(), given | {"offset_type": for_males + 1})[0]
    assert np.array(swapped) == pytest.approx(np.array([males, females]))
    assert males[7] == pytest.approx(0.25 if for_males == 3 else females[7] * np.exp(-0.5 * 28 / 34))


def test_the_double_normals_codes_cut_small_fish_and_level_large_ones():
    def curve(initial, final):
        return size_curves(BASE, {"pattern": 24, "parameters": fixed(30, -30, 5, 6, initial, final)})[0][0]

    plain = curve(-999, -999)
    assert plain[[2, 12]] == pytest.approx(np.exp([-(16**2) / np.exp(5), -(20**2) / np.exp(6)]))
    assert curve(-1004, -1013) == pytest.approx([*[1e-6] * 3, *plain[3:13], *[plain[12]] * 6])


def test_a_block_can_change_a_code():
    given = list(fixed(30, -30, 5, 6, -999, -999))
    given[5] = replace(given[5], blocks=(Block((2005, 2010), fixed(0)[0]),), block_form=2)
    curves = size_curves(BASE, {"pattern": 24, "parameters": tuple(given)})[0][0]
    assert curves[-1] == pytest.approx([np.exp(-(44**2) / np.exp(6)), 0.5])


def test_a_population_bin_is_split_among_the_data_bins_that_it_overlaps():
    data = replace(BASE.data, population_edges=np.array([2.0, 6, 10, 14]), length_edges=np.array([6.0, 11]))
    assert length_binning(data) == pytest.approx(np.array([[1, 1, 0.25, 0], [0, 0, 0.75, 1]]))


@pytest.mark.parametrize("units", [30, 31, 32, 33])
def test_indices_of_spawners_and_recruits(units):
    deviations = {
        year: replace(each, start=0.02 * (year - 2008)) for year, each in BASE.control.recruitment.main.items()
    }
    stock = population(with_fleet(changed(recruitment={"main": deviations}), 2, index_units=units))
    ssb, strength = numbers(stock.ssb), np.exp(0.02 * np.arange(-7, 8))
    expected = {30: ssb, 31: strength, 32: ssb * strength, 33: numbers(stock.recruits)}[units]
    predicted = FleetLikelihoods(stock, 2).totals["Survey"].predicted
    assert numbers(predicted) == pytest.approx(np.exp(-0.5) * expected, rel=2e-6)


def test_an_index_of_error_type_1_has_the_prediction_as_its_mean():
    survey = FleetLikelihoods(population(with_fleet(BASE, 2, index_error=1)), 2)
    log_median = np.log(numbers(survey.totals["Survey"].predicted)) - 0.1**2 / 2
    density = stats.norm.logpdf(np.log(BASE.data.indices.value), log_median, 0.1)
    assert numbers(survey.terms["Survey"]) == pytest.approx(-(density + 0.5 * np.log(2 * np.pi)).sum())


@pytest.mark.parametrize("error", [-3, -2, -1, 0, 5])
def test_the_error_types_of_discards(error):
    """A fleet that keeps three quarters of every length discards a quarter, against 0.3 observed."""
    rows = replace(BASE.data.indices, fleet=np.zeros(15, int), value=np.full(15, 0.3), error=np.full(15, 0.5))
    inputs = with_fleet(changed(data={"discards": rows}), 0, discard_units=2, discard_error=error)
    inputs = with_size_selectivity(inputs, {"retention": fixed(-100, 1, np.log(3), 0)})
    constant = 0.5 * np.log(2 * np.pi)
    density = {
        # SS3 multiplies by the share within 0 to 1, where a truncated normal would divide by it.
        -3: -0.5 / 9 + np.log(np.diff(stats.norm.cdf([0, 1], 0.25, 0.15)).item()),
        -2: stats.norm.logpdf(np.log(0.3), np.log(0.25), 0.5) + constant,
        -1: stats.norm.logpdf(0.3, 0.25, 0.5) + constant,
        0: stats.norm.logpdf(0.3, 0.25, 0.15) + constant,
        5: stats.t.logpdf(0.3, 5, 0.25, 0.15) - stats.t.logpdf(0, 5),
    }[error]
    assert numbers(FleetLikelihoods(population(inputs), 0).terms["Discard"]) == pytest.approx(-15 * density, abs=1e-5)


def test_sexes_are_merged_and_tails_folded():
    observed = np.array([[[0, 10, 20, 10, 0], [10, 0, 20, 20, 10]]], float)
    rows = replace(BASE.data.ages, observed=observed, sex_code=np.array([3]))
    cells = Cells.of(rows, np.array([0]), CompositionRules(0, 0, 1, 1, 0, None, 1), np.array([100.0]))
    assert list(zip(cells.sex, cells.bin, strict=True)) == [(0, 0), (0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]
    assert cells.observed == pytest.approx([0.1, 0.1, 0.2, 0.1, 0.2, 0.3])


@pytest.mark.parametrize(("error_type", "beta"), [(1, 0.3 * 20), (2, 0.3)])
def test_the_dirichlet_multinomial_is_scipys(error_type, beta):
    counts, shares = np.array([3, 0, 12, 5]), np.array([0.2, 0.001, 0.5, 0.299])
    rows = replace(BASE.data.ages, observed=counts[None, None] / 1.0, sex_code=np.array([0]))
    cells = Cells.of(rows, np.array([0]), CompositionRules(-1, 0, 0, 0, error_type, 0, 1), np.array([20.0]))
    found = cells.dirichlet(ca.DM(shares), ca.DM(np.log(0.3)), error_type)
    assert numbers(found) == pytest.approx(-stats.dirichlet_multinomial.logpmf(counts, beta * shares, 20), abs=1e-8)


@pytest.mark.parametrize(
    ("kind", "log_density"),
    [
        (1, lambda x: stats.beta.logpdf(x, 1.5, 1.5, 1, 4)),
        (2, lambda x: stats.beta.logpdf(x, 2.75, 8.25, 1, 4)),
        (3, lambda x: stats.norm.logpdf(np.log(x), 2, 0.5)),
        (4, lambda x: stats.norm.logpdf(np.log(x), 2 - 0.125, 0.5)),
        (5, lambda x: stats.gamma.logpdf(x, 16, scale=0.125)),
        (6, lambda x: stats.norm.logpdf(x, 2, 0.5)),
    ],
)
def test_each_prior_is_its_density_up_to_a_constant(kind, log_density):
    low, high = (numbers(priors([Parameter("p", 1, 5, x, 1, kind, 2, 0.5)], Values(), {})) for x in (1.7, 3.2))
    assert high - low == pytest.approx(log_density(1.7) - log_density(3.2), abs=1e-3)
