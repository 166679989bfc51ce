"""A small invented Stock Synthesis model, with simulated data: two fleets and a survey, one sex, ages 0-8.

`files(name=text)` replaces any of the fields in USUAL, so that a test can switch one option.
"""

from functools import cache

import numpy as np

YEARS = range(2001, 2016)
AGES = np.arange(9)
M, STEEPNESS, R0, Q = 0.3, 0.8, 10_000.0, 0.5
LENGTHS = 60 + (10 - 60) * np.exp(-0.3 * AGES)  # on 1 January
MATURITY = np.array([0, 0, 0.3, 0.8, 1, 1, 1, 1, 1])
TRAWL_F = np.array([2, 4, 8, 12, 18, 25, 32, 38, 40, 36, 30, 24, 20, 18, 18]) / 100
LINE_F = np.full(len(YEARS), 0.05)
INFLECTIONS, WIDTH = (2.5, 4.0, 1.5), 1.5  # logistic at age: trawl, line, survey
FIXED = "0 0 0 0 0 0 0"  # the end of a long line that does not vary

STARTER = """# An invented model; its data are simulated.
data.ss
control.ss
{from_parameter_file} 0 1 0 0 0
0 1 1 {last_phase} 0 1 {jitter}
-1 -2 0
0.0001 {retrospective} 1  # convergence, retrospective year, summary age
{depletion}  # basis and fraction
{spr_basis}
{f_units}
{f_basis}
0 0 -1 {compatibility}
3.30
"""

DATA = """2001 2015
{seasons}
2 {spawn_month} {sexes} 8 {areas} 3
{trawl} Trawl
1 -1 1 1 0 Line
3 1 1 1 0 Survey
# catch
{catch}
-9999 0 0 0 0
1 1 0 0
2 1 0 0
3 {index_units} 0
{index}
-9999 0 0 0 0
0  # discards
0  # mean body size
2 4 4 76  # population bins
{length_format}
9
0 1 2 3 4 5 6 7 8
1
-1 -1 -1 -1 -1 -1 -1 -1 -1
{ageing_sd} 0.01 0.01 0.01 0.01 0.01 0.01 0.01 0.01
-1 0.0001 0 0 {composition_error} 1
-1 0.0001 0 0 0 0 1
-1 0.0001 0 0 0 0 1
1
{ages}
-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
0  # mean size at age
0  # environment
{other_data}
999
"""

CONTROL = f"""{{weights_at_age}} {{patterns}} 4 1 1 0
1 {{settlement}}
1 1 2010 2015  # one pattern of one block
1 {{given_lines}}
{{m_type}}
{{growth_type}} 0 999 {{plus_group}} 0 0 0
3 {" ".join(map(str, MATURITY))}
1 1 {{hermaphroditism}} 1
0.1 0.6 {M} 0 0 0 -1 {{m_variation}}  # M
5 20 10 0 0 0 -1 {FIXED}
40 80 60 0 0 0 -1 {FIXED}
0.1 0.6 0.3 0 0 0 -1 {FIXED}
0.05 0.2 0.1 0 0 0 -1 {FIXED}
0.05 0.2 0.1 0 0 0 -1 {FIXED}
0 1 1e-5 0 0 0 -1 {FIXED}  # weight
2 4 3 0 0 0 -1 {FIXED}
0 60 30 0 0 0 -1 {FIXED}  # maturity, unused
-3 0 -0.25 0 0 0 -1 {FIXED}
0 2 1 0 0 0 -1 {FIXED}  # fecundity
0 2 0 0 0 0 -1 {FIXED}
1 1 1 0 0 0 -1 {FIXED}
0.1 0.9 0.5 0 0 0 -1 {FIXED}
{{seasonal}} 0 0 0 0 0 0 0 0 0
{{curve}} 0 0
{{log_r0}} {FIXED}
0.2 1 {{steepness}} 0 0 0 -1 {FIXED}
0 2 0.4 0 0 0 -1 {FIXED}
-5 5 0 0 0 0 -1 {FIXED}
0 1 {{autocorrelation}} 0 0 0 -1 {FIXED}
{{deviations}}
0.2 -1 {{f_method}}
3 {{q_link}} 0 0 0 0
-9999 0 0 0 0 0
-5 2 -0.5 0 0 0 1 {FIXED}
{{trawl_size}}
0 0 0 0
0 0 0 0
{{trawl_age}}
12 0 0 0
12 0 0 0
{{size_lines}}
0.5 7 2 0 0 0 2 {{trawl_variation}}  # Trawl
0.2 5 {WIDTH} 0 0 0 -1 {FIXED}
0.5 7 {INFLECTIONS[1]} 0 0 0 -1 {FIXED}  # Line
0.2 5 {WIDTH} 0 0 0 -1 {FIXED}
0.5 7 2 0 0 0 2 {FIXED}  # Survey
0.2 5 {WIDTH} 0 0 0 -1 {FIXED}
{{short_lines}}
{{other_parameters}}
-9999 0 0
1 1
{{lambdas}}
-9999 0 0 0 0
0
999
"""

FORECAST = """{benchmarks} {msy_rule} {targets}
0 0 {benchmark_selectivity} -2 0 0 0 0 0
1
{forecast_type} 4 {f_multiplier}
{forecast_years}
{control_rule}
{loops}
{recruitment_base} 2
{first_cap_year} {implementation_sd} 0 0 0
{relative_f}
{fleet_caps} -9999 0
{total_cap} -9999 0
{groups} -9999 0
{group_shares}
-1
{fixed_catches}
-9999 0 0 0 0
999
"""

USUAL = {
    "from_parameter_file": 0,
    "last_phase": 10,
    "jitter": 0,
    "retrospective": 0,
    "depletion": "1 1",
    "spr_basis": 4,
    "f_units": 3,
    "f_basis": 0,
    "compatibility": 0,
    "seasons": "1 12",
    "spawn_month": 1,
    "sexes": 1,
    "areas": 1,
    "trawl": "1 -1 1 1 0",
    "index_units": "1 0",
    "length_format": 0,
    "ageing_sd": 0.01,
    "composition_error": "0 0",
    "other_data": "0 0 0 0",
    "weights_at_age": 0,
    "patterns": "1 1",
    "settlement": "1 1 0",
    "given_lines": "1 1 1 1 1",
    "m_type": 0,
    "growth_type": 1,
    "plus_group": -998,
    "hermaphroditism": 0,
    "m_variation": FIXED,
    "seasonal": 0,
    "curve": 3,
    "log_r0": "6 13 9.5 0 0 0 1",
    "steepness": STEEPNESS,
    "autocorrelation": 0,
    "deviations": "2 2001 2015 2 0",
    "f_method": "3 3 6",
    "q_link": 1,
    "trawl_size": "0 0 0 0",
    "trawl_age": "12 0 0 0",
    "size_lines": "",
    "trawl_variation": FIXED,
    "short_lines": "",
    "other_parameters": "0 0",
    "lambdas": "",
    "benchmarks": 1,
    "msy_rule": 2,
    "targets": "0.4 0.35",
    "benchmark_selectivity": "0 0",
    "forecast_type": 1,
    "f_multiplier": 0.25,
    "forecast_years": "0 0 -2 0 -4 0 0",
    "control_rule": "0 0.4 0.1 1",
    "loops": "3 3",
    "recruitment_base": "0 1",
    "first_cap_year": 2016,
    "implementation_sd": 0,
    "relative_f": "1 2",
    "fleet_caps": "",
    "total_cap": "",
    "groups": "",
    "group_shares": "",
    "fixed_catches": "",
}


def selectivity(inflection):
    return 1 / (1 + np.exp(-np.log(19) * (AGES - inflection) / WIDTH))


def weight(time):
    """Mean kg at age, for lengths with a CV of 0.1."""
    return 1e-5 * (60 + (LENGTHS - 60) * np.exp(-0.3 * time)) ** 3 * 1.03


@cache
def simulated():
    """The true SSB by year, and the rows of catches, index values and ages."""
    rng = np.random.default_rng(17)
    numbers = R0 * np.exp(-M * AGES)
    numbers[-1] /= 1 - np.exp(-M)
    b0 = numbers @ (MATURITY * weight(0))
    trawl, line, survey = map(selectivity, INFLECTIONS)
    ssb, catch, index, ages = [], [], [], []
    for year, trawl_f, line_f in zip(YEARS, TRAWL_F, LINE_F, strict=True):
        ssb.append(numbers @ (MATURITY * weight(0)))
        on_curve = 4 * STEEPNESS * R0 * ssb[-1] / (b0 * (1 - STEEPNESS) + (5 * STEEPNESS - 1) * ssb[-1])
        numbers[0] = on_curve * rng.lognormal(-0.08, 0.4)
        z = M + trawl_f * trawl + line_f * line
        present, surveyed = numbers * (1 - np.exp(-z)) / z, numbers * np.exp(-z / 2) * survey
        catch.append(f"{year} 1 1 {trawl_f * present * trawl @ weight(0.5):.1f} 0.01")
        catch.append(f"{year} 1 2 {line_f * present * line @ weight(0.5):.1f} 0.01")
        index.append(f"{year} 7 3 {Q * surveyed @ weight(0.5) * rng.lognormal(0, 0.1):.1f} 0.1")
        for fleet, fish in ((1, present * trawl), (3, surveyed)):
            counts = " ".join(map(str, rng.multinomial(200, fish / fish.sum())))
            ages.append(f"{year} 7 {fleet} 0 0 1 -1 -1 200 {counts}")
        alive = numbers * np.exp(-z)
        numbers = np.array([0, *alive[:-2], alive[-2:].sum()])
    return np.array(ssb), {"catch": "\n".join(catch), "index": "\n".join(index), "ages": "\n".join(ages)}


def files(**changes):
    fields = USUAL | simulated()[1]
    assert changes.keys() <= fields.keys()
    templates = {"starter.ss": STARTER, "data.ss": DATA, "control.ss": CONTROL, "forecast.ss": FORECAST}
    return {name: template.format(**fields | changes) for name, template in templates.items()}
