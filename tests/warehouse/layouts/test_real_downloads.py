"""Agencies' downloads as they are, against values that another program worked out. AFSC's are in test_real_records."""

import gzip
import io
import zipfile

import numpy as np
import pytest

import codend
from tests.support import build_warehouse, shared, shared_table, write

DFO = f"survey: dfo_maritimes, season: summer, swept_area_nmi2: {1.75 * 41 / 6080.2}"


def stock(species, **indices):
    listed = ", ".join(f"{name}: {{{settings}}}" for name, settings in indices.items())
    return f"name: Real\nspecies: {species}\nindices: {{{listed}}}\n"


def datras_download():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        exchange = gzip.decompress(shared("records/datras_bits_2009/exchange.csv.gz").read_bytes())
        archive.writestr("Exchange Data_2013-12-16.csv", exchange)
        archive.writestr("DisclaimerDataDownload.txt", 'Invented terms, with a "stray quotation mark.')
        archive.writestr("Reference.pdf", b"%PDF-1.4\0")
    return content.getvalue()


def workspace(built_once, name, files):
    return built_once(name, lambda folder: build_warehouse(write(folder, files)))


@pytest.fixture(scope="module")
def downloads(built_once):
    files = {
        "data/nwfsc": shared("records/nwfsc_lingcod"),
        "data/bits.zip": datras_download(),
        "stocks/lingcod.yml": stock("lingcod", i="survey: wcgbts, season: summer, swept_area_km2: 1, ages: true"),
        "stocks/cod.yml": stock(126436, i="survey: bits, season: q1, measure: number, ages: true"),
        "data/herring": shared("records/dfo_herring_lengths"),
        "stocks/herring.yml": stock(
            60,
            i=f"{DFO}, strata: 440-495, lengths: {{bin_cm: 0.1}}",
            young=f"{DFO}, strata: 440-495, below_length_cm: 23",
        ),
    }
    for table in ("GSINF", "GSMISSIONS", "GSSTRATUM"):
        files[f"data/{table}.csv.gz"] = shared(f"records/dfo_maritimes_rv/{table}.csv.gz")
    return workspace(built_once, "downloads", files)


@pytest.fixture(scope="module")
def open_data(built_once):
    files = {
        "data/dfo": shared("records/dfo_open_data"),
        "stocks/11.yml": stock(11, i=f"{DFO}, strata: 440-466"),
        "stocks/14.yml": stock(14, i=f"{DFO}, strata: 440-483"),
    }
    return workspace(built_once, "dfo_open_data", files)


def index(folder, name, index_name="i"):
    sql = f"from marts.survey_index where stock = '{name}' and index_name = '{index_name}' order by year"
    return codend.query(folder, sql).set_index("year")


def test_baltic_cod_per_hour_from_a_zipped_exchange_file(downloads):
    expected = shared_table("records/datras_bits_2009/expected.csv").iloc[0]
    ours = index(downloads, "cod").loc[2009]
    assert ours["tows"] == expected["hauls"]
    assert ours["number_per_tow"] == pytest.approx(expected["number_per_hour"], rel=1e-9)
    assert ours["area_sampled_fraction"] == 1
    assert np.isnan(ours["area_nmi2"])


def test_baltic_cod_ages_add_up_to_the_index(downloads):
    ages = codend.query(downloads, "from marts.index_at_age where stock = 'cod' and age is not null")
    assert ages["number_per_tow"].sum() == pytest.approx(index(downloads, "cod")["number_per_tow"].item(), rel=0.01)


def test_lingcod_biomass_in_boxes_of_latitude_and_depth(downloads):
    expected = shared_table("records/nwfsc_lingcod/expected.csv")
    ours = index(downloads, "lingcod")
    assert ours["tows"].to_dict() == expected.set_index("year")["tows"].to_dict()
    np.testing.assert_allclose(ours["biomass_mt"], expected["biomass_mt"], rtol=1e-6)
    np.testing.assert_allclose(ours["biomass_mt_se"], expected["se_mt"], rtol=1e-6)
    warnings = " ".join(codend.query(downloads, "from audit.warnings")["problem"])
    assert "the fish has no length and is not loaded (72 rows)" in warnings


def test_herring_lengths_in_mm(downloads):
    expected = shared_table("records/dfo_herring_lengths/expected.csv", index_col="YEAR")
    sql = """select year, sum(number_per_tow * length_cm) / sum(number_per_tow) as cm
        from marts.survey_length_composition where stock = 'herring' group by year"""
    ours = {
        "number_per_tow": index(downloads, "herring")["number_per_tow"],
        "under_23_cm_per_tow": index(downloads, "herring", "young")["number_per_tow"],
        "mean_length_cm": codend.query(downloads, sql).set_index("year")["cm"],
    }
    differences = {name: (series / expected[name] - 1).dropna() for name, series in ours.items()}
    assert [len(years) for years in differences.values()] == [11] * 3
    apart = [(name, year) for name, years in differences.items() for year in years.index[years.abs() > 0.01]]
    # In each of these years, one set's lengths differ from its count, to which we raise them. The next test does not.
    assert apart == [("under_23_cm_per_tow", 2016), ("under_23_cm_per_tow", 2018)]


def test_young_herring_from_the_lengths_as_loaded(downloads):
    expected = shared_table("records/dfo_herring_lengths/expected.csv", index_col="YEAR")["under_23_cm_per_tow"]
    sql = """
        with young as (select tow_id, sum(number) as fish from raw.survey_lengths where length_cm < 23 group by 1),
        strata as (
            select year, stratum, avg(coalesce(fish, 0) / coalesce(effort, 1)) as fish
            from raw.survey_tows left join young using (tow_id)
            where survey = 'dfo_maritimes' and valid and season = 'summer' group by all
        )
        select year, sum(fish * area_nmi2) / sum(area_nmi2) as fish
        from strata inner join marts.survey_index_by_stratum using (year, stratum)
        where stock = 'herring' and index_name = 'i' group by year"""
    ours = codend.query(downloads, sql).set_index("year")["fish"]
    np.testing.assert_allclose(ours.loc[expected.index], expected, rtol=1e-6)


@pytest.mark.parametrize("species", [11, 14])
def test_dfo_open_data(open_data, species):
    expected = shared_table("records/dfo_open_data/expected.csv").query(f"species == {species}")
    ours = index(open_data, species)
    assert ours["tows"].to_dict() == expected.set_index("year")["tows"].to_dict()
    columns = ours[["kg_per_tow", "kg_per_tow_se", "biomass_mt"]]
    np.testing.assert_allclose(columns, expected[["kg_per_tow", "se", "biomass_mt"]], rtol=1e-6)


def test_a_range_of_dfo_strata_shows_only_the_real_gaps(open_data):
    ours = index(open_data, 14)
    assert ((ours["area_sampled_fraction"] < 1) == (ours["strata"] < ours["strata"].max())).all()
