"""Reading Stock Synthesis's input files: what is understood, what is refused, and what damage does."""

import gzip
import json
import random
import re
from contextlib import suppress

import numpy as np
import pytest

import codend
from codend.analysis.errors import DataError
from codend.analysis.methods.ss3 import native
from codend.analysis.methods.ss3.files import InputError, UnsupportedOptionError, read_inputs, read_parameter_file
from codend.analysis.methods.ss3.future.quantities import derive
from codend.analysis.methods.ss3.settings import Ss3Settings
from tests.analysis.methods.ss3.at_estimates import CASES, case_files, fitted_at
from tests.analysis.methods.ss3.invented import FIXED, files
from tests.support import shared

PLACE = r"^\S+(, line \d+)? \(.+?\): |: the .* is not beside starter"
TWO_LINES = f"10 60 30 0 0 0 -1 {FIXED}\n1 20 5 0 0 0 -1 {FIXED}"
SPLINE = "\n".join(f"-9 90 {start} 0 0 0 -1 {FIXED}" for start in ("{code}", 0, 0, 10, 50, -1, 0))


def edited(name, old, new, **changes):
    texts = files(**changes)
    assert old in texts[name]
    return texts | {name: texts[name].replace(old, new, 1)}


def line_of(text, number):
    return text.splitlines()[number - 1]


@pytest.mark.parametrize("case", CASES)
def test_parameters_have_ss3s_labels_order_values_and_phases(case):
    folder = shared(f"reference/ss3/cases/{case}")
    inputs = read_inputs(case_files(case))
    labels, values, errors = zip(*json.loads((folder / "expected.json").read_text())["fit"]["parameters"], strict=True)
    read = read_parameter_file((folder / "estimates.par").read_text(), inputs.control)
    assert tuple(read) == labels
    assert list(read.values()) == pytest.approx(values, rel=1e-4, abs=1e-6)
    is_estimated = [0 < each.phase <= inputs.starter.last_phase for each in inputs.control.parameters]
    assert is_estimated == [error is not None for error in errors]


@pytest.mark.parametrize(
    ("file", "option", "changes"),
    [
        ("data.ss", "more than one season", {"seasons": "2 6 6"}),
        ("data.ss", "not 12 months", {"seasons": "1 3"}),
        ("data.ss", "more than one area", {"areas": 2}),
        ("data.ss", "a bycatch fleet", {"trawl": "2 -1 1 1 0"}),
        ("data.ss", "a predator", {"trawl": "4 -1 1 1 0"}),
        ("data.ss", "a catch multiplier", {"trawl": "1 -1 1 1 1"}),
        ("data.ss", "index units 35", {"index_units": "35 0"}),
        ("data.ss", "index error type -1", {"index_units": "1 -1"}),
        ("data.ss", "pooled periods", {"index": "2005 -7 3 10 0.1"}),
        ("data.ss", "length data format 2", {"length_format": 2}),
        ("data.ss", "ageing error from parameters", {"ageing_sd": -1}),
        ("data.ss", "Tweedie", {"composition_error": "3 1"}),
        ("data.ss", "size-frequency data", {"other_data": "1 0 0 0"}),
        ("data.ss", "tag data", {"other_data": "0 1 0 0"}),
        ("data.ss", "morph compositions", {"other_data": "0 0 1 0"}),
        ("data.ss", "selectivity data", {"other_data": "0 0 0 1"}),
        ("control.ss", "growth patterns 2", {"patterns": "2 1"}),
        ("control.ss", "platoons 3", {"patterns": "1 3"}),
        ("control.ss", "settlement age 2", {"settlement": "1 1 2"}),
        ("control.ss", "settlement in the same year", {"spawn_month": 3, "settlement": "4 1 0"}),
        ("control.ss", "natural mortality type 5", {"m_type": 5}),
        ("control.ss", "growth cessation", {"growth_type": 8}),
        ("control.ss", "plus-group code -997", {"plus_group": -997}),
        ("control.ss", "hermaphroditism", {"hermaphroditism": 1}),
        ("control.ss", "blocks or deviations on NatM", {"m_variation": "0 0 0 0 0 1 2"}),
        ("control.ss", "an environmental link", {"m_variation": "101 0 0 0 0 0 0"}),
        ("control.ss", "seasonal effects", {"seasonal": 1}),
        ("control.ss", "survival", {"curve": 7}),
        ("control.ss", "autocorrelation", {"autocorrelation": 0.4}),
        ("control.ss", "deviation type 3", {"deviations": "3 2001 2015 2 0"}),
        ("control.ss", "cycles", {"deviations": "1 2001 2015 2 1 0 -4 0 1 1900 1900 2015 2016 1 2 -5 5 0"}),
        ("control.ss", "F details", {"f_method": "2 3 0.1 2 1"}),
        ("control.ss", "F details", {"f_method": "4 3 -9998 0 0"}),
        ("control.ss", "power", {"q_link": 3}),
        ("control.ss", "size selectivity pattern 6", {"trawl_size": "6 0 0 3"}),
        ("control.ss", "dome-shaped retention", {"trawl_size": "1 4 0 0"}),
        ("control.ss", "age selectivity pattern 112", {"trawl_age": "112 0 0 0"}),
        ("control.ss", "retention by age", {"trawl_age": "12 1 0 0"}),
        ("control.ss", "knots placed from the data", {"trawl_size": "27 0 0 2", "size_lines": SPLINE.format(code=2)}),
        ("control.ss", "a trend", {"trawl_variation": "0 0 0 0 0 -1 0"}),
        ("control.ss", "deviation link 4", {"trawl_variation": "0 4 2005 2010 3 0 0"}),
        ("control.ss", "automatically made", {"trawl_variation": "0 0 0 0 0 1 2", "given_lines": "1 1 1 1 0"}),
        ("control.ss", "two-dimensional", {"other_parameters": "1 0"}),
        ("control.ss", "tag parameters", {"other_parameters": "0 1"}),
        ("forecast.ss", "economic yield", {"msy_rule": 5}),
        ("forecast.ss", "a protection level", {"control_rule": "2 0.4 -0.05 0.2 1"}),
        ("forecast.ss", "implementation error", {"implementation_sd": 0.1}),
    ],
)
def test_an_option_that_is_not_fitted_is_refused_by_name_file_and_line(file, option, changes):
    texts, usual = files(**changes), files()
    with pytest.raises(UnsupportedOptionError, match=rf"{option}.*Run Stock Synthesis.*Report\.sso") as refusal:
        read_inputs(texts)
    number = int(re.match(rf"{file}, line (\d+) ", str(refusal.value))[1])
    assert line_of(texts[file], number) != line_of(usual[file], number)


def test_the_layout_of_version_3_24_is_refused():
    with pytest.raises(UnsupportedOptionError, match=r"starter\.ss, line 12 .* 3\.24"):
        read_inputs(edited("starter.ss", "0 0 -1 0\n3.30", "999"))


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (edited("data.ss", "2005 7 3", "2005 7 4"), r"\(indices\): the fleet number is 4"),
        (edited("data.ss", "2005 1 1 ", "2005 1 1 1,"), r"line 16 \(catches\).* should be a number"),
        (edited("data.ss", "0 0 1 -1 -1", "0 0 2 -1 -1"), r"\(age compositions\): the ageing key is 2"),
        (edited("data.ss", "2001 2015", "2001 20150"), r"line 1 \(dimensions\): the last year"),
        (edited("data.ss", "2 4 4 76", "2 0.00004 4 76"), r"\(length bins\)"),
        (edited("control.ss", "\n999", "\n0 999"), "missing or left over"),
        (files(log_r0="6 13 15 0 0 0 1"), r"\(SR_LN\(R0\)\): the start value is 15"),
        (files(log_r0="6 13 9 9 0 6 1"), "the prior's sd is 0"),
        (files(trawl_age="15 0 0 2"), "must mirror an earlier fleet"),
        (files(from_parameter_file=1), r"ss3\.par or ss\.par: the parameter file"),
        (files(from_parameter_file=1) | {"ss3.par": "1 2 3 999"}, "holds 3 values"),
        (files(weights_at_age=1) | {"wtatage.ss": "0\n-2001 1 1 1 1 -2 1\n-9999"}, "no row gives fleet 0"),
    ],
)
def test_a_mistake_is_named_with_its_place(texts, message):
    with pytest.raises(InputError, match=message):
        read_inputs(texts)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"jitter": 0.1}, r"starter\.ss, line 5 .*jitter fraction is not applied"),
        ({"index": "1999 7 3 10 0.1\n2005 7 3 10 0.1\n2030 7 3 10 0.1"}, "this row and 1 more are dated outside"),
        ({"lambdas": "1 3 2 0.5 1"}, "after the last lambda phase"),
        ({"benchmarks": 0}, "benchmarks are off"),
        ({"f_units": "5 2 8"}, "cut to 6"),
    ],
)
def test_what_has_no_effect_is_said(changes, warning):
    assert read_inputs(files()).warnings == ()
    (said,) = read_inputs(files(**changes)).warnings
    assert re.search(warning, said)


def test_line_ends_comments_and_a_byte_order_mark_change_nothing():
    texts = files()
    usual = read_inputs(texts)
    texts["data.ss"] = "\ufeff" + texts["data.ss"].replace("\n", "\r").replace("2001 2015", "2001.0\t2015#last")
    texts["control.ss"] = texts["control.ss"].replace("\n", " #_note 12\r\n")
    other = read_inputs(texts)
    assert other.control.parameters == usual.control.parameters
    assert np.array_equal(other.data.ages.observed, usual.data.ages.observed)


def test_files_are_found_gzipped_and_in_another_letter_case(tmp_path):
    texts = files()
    (tmp_path / "Data.SS.gz").write_bytes(gzip.compress(b"# caf\xe9\n" + texts.pop("data.ss").encode()))
    for name, text in texts.items():
        (tmp_path / name.title()).write_text(text)
    objective = native.run(files().get, "starter.ss", Ss3Settings()).objective
    assert codend.fit("ss3", tmp_path / "Starter.Ss")["objective"] == pytest.approx(objective)


def test_a_fleets_first_row_in_a_subseason_times_the_rest_and_late_rows_are_not_used():
    index = "2005 4 3 10 0.1\n2006 10 -3 10 0.1\n2015 7 3 10 0.1"
    data = read_inputs(files(index=index, retrospective=-1)).data
    assert data.indices.time.tolist() == [0.25, 0.75, 0.5]
    assert data.indices.subseason.tolist() == [0, 1, 1]
    assert data.indices.used.tolist() == [True, False, False]
    assert data.ages.time[(data.ages.year == 2006) & (data.ages.fleet == 2)] == 0.75
    assert data.ages.whole_year.tolist() == (data.ages.fleet == 0).tolist()


def test_retention_on_the_old_scale_becomes_a_logit():
    lines = f"{TWO_LINES}\n{TWO_LINES}\n0 1 0.8 0.5 0 0 -1 {FIXED}\n-9 9 0 0 0 0 -1 {FIXED}"
    asymptote = read_inputs(files(trawl_size="1 1 0 0", size_lines=lines)).control.size_selectivity[0].retention[2]
    assert (asymptote.low, asymptote.high, asymptote.prior_mean) == (-10, 10, 0)
    assert asymptote.start == pytest.approx(np.log(4))


def test_the_parameter_file_gives_the_start_values_in_either_layout():
    count = len(read_inputs(files()).control.parameters)
    starts = [each.start for each in read_inputs(files(log_r0="6 13 8.25 0 0 0 1")).control.parameters]
    words = list(map(str, starts))
    older = " ".join(["1", *words[: count - 7], "\n# Fcast_impl_error:\n0 0 0 0\n# Q_parm[1]:\n", *words[count - 7 :]])
    for name, text in (("ss3.par", " ".join(["1", *words, "999"])), ("ss.par", older)):
        control = read_inputs(files(from_parameter_file=1) | {name: text}).control
        assert [each.start for each in control.parameters] == starts
        assert control.recruitment.log_r0.start == 8.25


def test_rows_of_weights_fill_later_years_higher_fleets_and_older_ages():
    rows = ["-1990 -1 1 1 1 -2 1 2", "2003 1 1 1 1 1 3 4", "2010 1 1 1 1 1 5 6", "2004 1 1 1 1 -2 7 8"]
    text = "\n".join(["1", *rows, "-9999 1 1 1 1 1 0 0"])
    weights = read_inputs(files(weights_at_age=1) | {"wtatage.ss": text}).weights
    assert weights.by_fleet[:, 0, 0, 8].tolist() == [2, 2, 4, *[2] * 6, *[6] * 10]
    assert weights.spawning_output[2:5, 0].tolist() == [1, 7, 1]


def damaged(texts, rng):
    """One file cut short, or with a token dropped, doubled, swapped with another or replaced."""
    name = rng.choice(sorted(texts))
    words = re.findall(r"\S+|\n", re.sub(r"#.*", "", texts[name]))
    places = [at for at, word in enumerate(words) if word != "\n"]
    at, other = rng.choice(places), rng.choice(places)
    strange = ["x", "", "nan", "inf", "1e999", "1e30", "-1e30", "1e9", "99999", "-9999", "999", "0.5", "1,5", "\x00"]
    match rng.randrange(6):
        case 0:
            del words[at:]
        case 1:
            words.insert(at, words[at])
        case 2:
            words[at], words[other] = words[other], words[at]
        case 3:
            words[at] = rng.choice(strange)
        case _:
            words[at] = str(rng.choice([-999, -3, -2, -1, 0, 0, 0, 1, 1, 2, 2, 3, 4, 5, 11, 15, 17, 24, 27, 2010]))
    return texts | {name: " ".join(words)}


def survivors(texts, seed, count):
    """The damaged models that can still be read. The others must name a file and block."""
    rng, messages = random.Random(seed), []
    for _ in range(count):
        broken = damaged(texts, rng)
        try:
            read_inputs(broken)
        except InputError as error:
            messages.append(str(error))
        else:
            yield broken
    assert len(messages) > count / 4
    assert [message for message in messages if not re.search(PLACE, message)] == []


def is_fitted_or_refused(texts):
    try:
        return np.isfinite(native.fit(texts.get, "starter.ss", Ss3Settings()).annual.ssb).any()
    except DataError:
        return False


def test_damage_names_its_place_and_what_is_still_read_can_be_fitted():
    readable = list(survivors(files(), seed=1, count=400))
    assert sum(map(is_fitted_or_refused, readable[:12])) > 6


@pytest.mark.validate
def test_no_damage_to_the_invented_model_breaks_the_fit():
    assert sum(map(is_fitted_or_refused, survivors(files(), seed=2, count=800))) > 150


@pytest.mark.validate
@pytest.mark.parametrize("case", ["small_f_params_timevary", "small_biology_pope", "simple_discard", "vendace"])
def test_damage_to_ss3s_models_names_its_place_or_leaves_a_model_that_can_be_built(case):
    texts = case_files(case)
    for broken in survivors(texts, seed=3, count=300):
        inputs = read_inputs(broken)
        with np.errstate(all="ignore"), suppress(DataError):
            assert derive(inputs, fitted_at(inputs, {})).annual.years[0] == inputs.data.first_year
