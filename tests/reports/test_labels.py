import pytest

from codend.reports.labels import Labels

LABELS = Labels(["fleet1", "spring_adults", "NEFSC_Spring", "fall", "4VWX"])


def test_keys_read_as_words_and_codes_stay_whole():
    names = ["fleet1", "spring_adults", "NEFSC_Spring", "4VWX", "F40%", "M 0.6"]
    assert [LABELS.title(name) for name in names] == [
        "Fleet 1", "Spring adults", "NEFSC Spring", "4VWX", "F40%", "M 0.6"
    ]  # fmt: skip


@pytest.mark.parametrize("names", [["fall_1", "fall1", "fall 1"], ["fall", "Fall"], ["a_b", "a__b", "_a_b"]])
def test_two_names_never_read_as_one(names):
    labels = Labels(names)
    for reading in (labels.name, labels.title, labels.within, lambda name: labels.parameter(f"log_q[{name}]")):
        assert len({reading(name) for name in names}) == len(names)


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ("index_selectivity[NEFSC_Spring, age 8]", "selectivity of NEFSC Spring at age 8"),
        ("selectivity[block 2, falling a50]", "selectivity of block 2 (falling age at 50%)"),
        ("selectivity, catch fleet1[1990, l50]", "selectivity of fleet 1 (from 1990, length at 50%)"),
        ("f_step, fleet1[1984]", "step in log F of fleet 1 in 1984"),
        ("recruit_deviation[2001]", "recruitment deviation in 2001"),
        ("log_scale", "log scale of the stock-recruit curve"),
        ("steepness", "steepness"),
    ],
)
def test_a_parameter_reads_the_same_alone_and_in_a_sentence(label, text):
    assert LABELS.parameter(label) == text
    assert LABELS.within(f"On a bound: {label}; {label}.") == f"On a bound: {text}; {text}."


def test_a_sentence_keeps_the_keys_and_paths_that_a_reader_must_type():
    warning = "index spring_adults has no CV. Set indices.spring_adults.min_cv, or mend data/spring_adults.csv."
    assert LABELS.within(warning) == warning.replace("index spring_adults", "index spring adults")
