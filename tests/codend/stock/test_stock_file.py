import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from codend.stock.dbt_rows import stock_rows
from codend.stock.file import read_stock
from codend.warehouse.findings import InputError
from tests.support import ROOT

EATEN = """name: x
species: 1
indices:
  fall: {{survey: s, season: fall, ages: {}}}
  spring: {{survey: s, season: spring, ages: {}}}
consumption: {{survey: s, swept_area_nmi2: 0.01, predators: {{15: {{}}}}, {}}}
"""
INDEX = "name: x\nspecies: 77\nindices:\n  fall:\n    survey: s\n    season: fall\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        path = tmp_path / "hake.yml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_stock(path, "stocks/hake.yml")

    return read_text


def test_codes_stay_as_typed_and_are_never_octal(read):
    rows = stock_rows([read(INDEX + "    strata: [01200, 01360-01400, NO, 5Z1]")])["frame_strata"]
    assert [(row["code"], row["first_code"], row["last_code"]) for row in rows] == [
        ("01200", None, None),
        (None, 1360, 1400),
        ("5Z1", None, None),
        ("NO", None, None),
    ]


def test_letter_case_encoding_and_empty_blocks_do_not_matter(read):
    stock = read(
        "Name: Lieu noir é\r\nMethods:\r\n  AIM:\r\nstatus:\r\n  F_Threshold: {Method: AIM}\r\n".encode("utf-16")
    )
    assert stock.settings.name == "Lieu noir é"
    assert stock.methods["aim"].smoothing_years == 1


def test_indices_can_share_settings_through_an_anchor(read):
    stock = read(INDEX.replace("fall:\n", "fall: &common\n") + "  spring:\n    <<: *common\n    season: spring\n")
    assert [(index.survey, index.season) for index in stock.settings.indices.values()] == [
        ("s", "fall"),
        ("s", "spring"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: x\nspeceis: 77", "line 2: speceis: unknown key. Did you mean species?"),
        (INDEX + "    stratum: [1]", "line 7: indices.fall.stratum: unknown key. Did you mean strata?"),
        (
            "name: x\nmethods:\n  aim: {smothing_years: 3}",
            "methods.aim.smothing_years: unknown key. Did you mean smoothing_years?",
        ),
        ("name: x\nmethods: {aimm: {}}", "methods.aimm: unknown key. Did you mean aim?"),
        ("name: x\nstatus:\n  biomass_target: {mean_of_year: 1980-1990}", "Did you mean mean_of_years?"),
        ("species: 77", "name: this key is required"),
        ("", "name: this key is required"),
        ("- a\n- b", "it should be a block of `key: value` settings"),
        ("name: x\nname: y", "line 2: name is given twice"),
        ("name: x\nindices: [1", "line 2: this is not valid YAML"),
        (INDEX + "    strata: [01300-01200]", "the lower one first"),
        (INDEX + "    swept_area_nmi2: 0", "'0' is not valid: it should be greater than 0"),
        (INDEX + "    measure: biomass", "measure biomass needs swept_area_nmi2"),
        (INDEX.replace("species: 77\n", ""), "indices.fall: a survey index needs the stock's species"),
        ("name: x\nindices: {fall: {strata: [1]}}", "add survey"),
        ("name: x\nmethods: {aim: {years: 1980-09}}", "write both ends in full"),
        ("name: x\nmethods: {aim: {smoothing: centred, smoothing_years: 2}}", "an odd number"),
        ("name: x\nstatus: {biomass_target: {value: 1, percentile: 75}}", "give exactly one of"),
        ("name: x\nstatus: {f_threshold: {value: .nan}}", "status.f_threshold.value"),
        ("name: x\nstatus: {f_threshold: {method: aim}}", "aim is not among the stock's methods"),
        ("name: &a [*a]", "nests over 20 deep"),
        (EATEN.format("true", "false", "first_age: 1"), "first_age: it needs an index with ages in the spring season"),
        (EATEN.format("false", "false", "pooled_key: true"), "pooled_key: it needs an index with ages"),
        (EATEN.format("{plus_age: 2}", "true", "first_age: 3"), "first_age: it is above the plus_age"),
        (EATEN.format("{plus_age: 2}", "true", "pooled_key: true"), "the same bin_cm and plus_age"),
    ],
)
def test_a_faulty_file_is_refused_with_its_key(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        read(text)
    assert str(caught.value).startswith("stocks/hake.yml")


def test_the_starters_commented_settings_are_valid(read):
    text = (ROOT / "examples/starter/stocks/my_stock.yml").read_text()
    stock = read(re.sub(r"^# (?=[a-z]+:| )", "", text, flags=re.MULTILINE))
    assert stock.settings.status.index in stock.settings.indices


def test_the_documented_example_is_valid(read):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/stock-file.md").read_text(), re.DOTALL)[1]
    assert "aim" in read(example).methods


@pytest.mark.parametrize("stock", ["butterfish", "silver_hake_north", "simulated_hake"])
@given(data=st.data())
def test_a_damaged_stock_file_is_read_or_refused(stock, data, tmp_path_factory):
    pieces = re.split(r"(\W)", (ROOT / f"examples/demo/stocks/{stock}.yml").read_text())
    junk = [
        "",
        "{",
        "]",
        ":",
        "\n",
        "\t",
        "- ",
        "*a",
        "!!python/name:os.system ",
        "-1",
        "1e999",
        "true",
        "[]",
        "{}",
        "\0",
    ]
    for _ in range(data.draw(st.integers(1, 3))):
        pieces[data.draw(st.integers(0, len(pieces) - 1))] = data.draw(st.sampled_from(junk))
    path = tmp_path_factory.mktemp("damaged") / "a.yml"
    path.write_text("".join(pieces))
    try:
        outcome = read_stock(path, "a.yml").source_file
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("a.yml")
