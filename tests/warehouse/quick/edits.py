"""A small simulated workspace that reaches nearly every model, and the edits that a user might make to it."""

from contextlib import contextmanager

import pandas as pd
import yaml

from codend.examples.simulator import simulate
from tests.support import ROOT, write

FIRST_YEAR = 2022
MEASURED = ["catch_mt", "value", "weight_kg", "discarded_kg", "prey_weight_g", "area_nmi2", "bottom_temp_c", "biomass"]
TOWS = [(202201 + 100 * (station % 2), station, 1010, station) for station in range(1, 9)]
TOW_KEY = ["cruise6", "station", "stratum", "tow"]
SETTINGS = [
    ("simulated_hake", ["indices", "fall", "winsorize"], [0.1, 0.25, 0.4]),
    ("simulated_hake", ["indices", "spring", "strata"], [["110-140"], ["110-140", "210-240"], ["210-240"]]),
    ("simulated_hake", ["areas"], [[525], [525, 537], [537]]),
    ("simulated_hake", ["species_split", "use"], ["depth", "length"]),
    ("agency", ["indices", "fall", "species"], [72, 77]),
    ("agency", ["indices", "fall", "measure"], ["number", "weight"]),
]
LENGTHS_SQL = """
    select m.source_file, m.source_row, year || '-' || haul as tow_id, species, value::double + {} as length_cm,
        1 as number
    from "measured*" as m join "boards*" using (board)"""
CORRECTIONS = [
    {"files": "hauls*", "where": {"year": 2023, "haul": 2}, "matches": 2, "exclude": True},
    {"files": "boards*", "where": {"board": "a"}, "set": {"value": 25}},
    {"files": "stations*,catch*,fish*", "where": {"station": 2}, "matches": 4, "exclude": True},
]


def _simulated_files():
    files = {}
    for name, rows in simulate().tables.items():
        years = rows["tow_id"].str[:4].astype(int) if "tow_id" in rows else rows.get("year")
        files[f"data/simulated/{name}.csv"] = rows if years is None else rows[years >= FIRST_YEAR]
    return files


def _agency_files():
    tows = pd.DataFrame(TOWS, columns=TOW_KEY)
    catch = pd.concat(
        tows.assign(svspp=code, abundance=tows["tow"], biomass=code % tows["tow"] + 0.5) for code in (72, 77)
    )
    return {
        "data/agency/stations.csv": tows.assign(year=tows["cruise6"] // 100, season="FALL"),
        "data/agency/catch.csv": catch[1:],
        "data/agency/fish.csv": catch[:3].assign(length=30, numlen=1, age=2),  # fills in for the catch that is left out
        "data/agency/areas.csv": "stratum,stratum_area\n1010,2516\n",
    }


def _own_files():
    """One file for two tables, a wide sheet, and a select that joins a lookup."""
    hauls = pd.DataFrame(
        [(year, haul, "A", name, haul + 0.5, haul) for year in (2022, 2023) for haul in range(1, 5) for name in "xy"],
        columns=["year", "haul", "stratum", "species", "weight_kg", "number"],
    )
    of_hauls = {"files": "hauls*", "join": {"tow_id": ["year", "haul"]}}
    wide = {"columns": "* mt", "names_to": "component", "values_to": "catch_mt"}
    tables = {
        "survey_tows": of_hauls | {"values": {"survey": "state", "season": "fall"}},
        "survey_catch": of_hauls | {"values": {"survey": "state"}},
        "survey_lengths": {"sql": "sql/lengths.sql", "values": {"survey": "state"}},
        "catch_series": [{}, {"files": "wide*", "unpivot": wide, "values": {"stock": "state"}}],
    }
    return {
        "codend.yml": yaml.safe_dump({"tables": tables}),
        "sql/lengths.sql": LENGTHS_SQL.format(0),
        "data/own/hauls.csv": hauls,
        "data/own/measured.csv": hauls[["year", "haul", "species"]].assign(board=["a", "b"] * 8),
        "data/own/boards.csv": "board,value\na,20\nb,30\n",
        "data/own/wide.csv": "year,landings mt,discards mt\n2022,10,1\n2023,12,2\n",
        "data/own/survey_strata.csv": "survey,stratum,area_nmi2\nstate,A,100\n",
        "data/own/specimens.csv": "survey,tow_id,species,length_cm\nstate,2022-1,x,20\nstate,2023-2,x,21\n",
        "stocks/state.yml": "name: State\nindices: {fall: {survey: state, season: fall, species: x}}\n",
    }


def starting_files():
    hake = yaml.safe_load((ROOT / "examples/demo/stocks/simulated_hake.yml").read_text())
    for key in ("methods", "status", "previous_status", "projections", "advice"):
        del hake[key]
    hake["discards"] = {"min_trips": 2}
    series = pd.DataFrame({"stock": "agency", "year": range(2010, 2024)})
    return (
        _simulated_files()
        | _agency_files()
        | _own_files()
        | {
            "data/catch_series.csv": series.assign(component="landings", catch_mt=series["year"] % 7 + 10.1),
            "data/index_series.csv": series.assign(index_name="winter", value=series["year"] % 5 + 10.1),
            "stocks/simulated_hake.yml": yaml.safe_dump(hake),
            "stocks/agency.yml": "name: Agency\nindices: {fall: {survey: nefsc, season: fall, species: 77}}\n",
        }
    )


def _any_file(folder, rng, pattern="data/**/*.csv"):
    return rng.choice(sorted(folder.glob(pattern)))


def _read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def change_a_value(folder, rng):
    tables = {path: _read(path) for path in sorted(folder.glob("data/**/*.csv"))}
    path, column = rng.choice([(path, name) for path, rows in tables.items() for name in MEASURED if name in rows])
    rows = tables[path]
    row = rng.randrange(len(rows))
    rows.loc[row, column] = str(float(rows.loc[row, column] or 1) * rng.choice([0.9, 1.5, 30]))
    rows.to_csv(path, index=False)


def split_a_file(folder, rng, pattern="data/**/*.csv"):
    """The new file sorts before the old one."""
    path = rng.choice([path for path in sorted(folder.glob(pattern)) if len(_read(path)) > 1])
    rows = _read(path)
    cut = rng.randrange(1, len(rows))
    write(folder, {f"data/0{rng.randrange(10**6)}/{path.name}": rows[cut:], path: rows[:cut]})


def split_an_agency_file(folder, rng):
    split_a_file(folder, rng, "data/agency/*.csv")


def rename_a_file(folder, rng):
    path = _any_file(folder, rng)
    path.rename(path.with_stem(f"{path.stem}_{rng.randrange(10**6)}"))


def remove_a_file(folder, rng):
    _any_file(folder, rng).unlink()


def add_or_remove_an_unread_file(folder, rng):
    path = folder / "data/notes.docx"
    path.unlink() if path.exists() else path.write_text("notes")


def add_a_catch_that_an_agency_file_filled_in(folder, rng):
    row = f"nefsc,202301010100010001,72,{rng.randrange(1, 99)},3"
    write(folder, {"data/survey_catch_late.csv": f"survey,tow_id,species,weight_kg,number\n{row}\n"})


def change_a_stock_setting(folder, rng):
    stock, (*parents, key), values = rng.choice(SETTINGS)
    path = folder / f"stocks/{stock}.yml"
    settings = section = yaml.safe_load(path.read_text())
    for parent in parents:
        section = section[parent]
    section[key] = rng.choice([value for value in values if value != section.get(key)])
    path.write_text(yaml.safe_dump(settings))


def add_or_remove_a_stock(folder, rng):
    """It sorts first, so the other stocks' indices are numbered anew."""
    path = folder / "stocks/a.yml"
    stock = "name: A\nindices: {all: {survey: simulated, season: fall, species: 904}}\n"
    path.unlink() if path.exists() else path.write_text(stock)


@contextmanager
def _workspace_settings(folder):
    settings = yaml.safe_load((folder / "codend.yml").read_text())
    yield settings
    (folder / "codend.yml").write_text(yaml.safe_dump(settings))


def change_a_mapping(folder, rng):
    with _workspace_settings(folder) as settings:
        by_name, wide = settings["tables"]["catch_series"]
        by_name["codes"] = {"component": {"landings": f"fleet_{rng.randrange(10**6)}"}}
        wide["drop"] = {"year": rng.choice([2022, 2023])}


def change_the_sql(folder, rng):
    write(folder, {"sql/lengths.sql": LENGTHS_SQL.format(rng.randrange(1, 30))})


def change_a_file_that_the_sql_joins(folder, rng):
    write(folder, {next(folder.glob("data/**/boards*"), "data/boards.csv"): f"board,value\na,{rng.randrange(9, 40)}\n"})


def split_the_file_of_two_tables(folder, rng):
    split_a_file(folder, rng, "data/**/hauls*.csv")


def add_or_remove_corrections(folder, rng):
    with _workspace_settings(folder) as settings:
        if not settings.pop("corrections", None):
            settings["corrections"] = [each | {"reason": "From the log"} for each in CORRECTIONS]


def add_a_fish_to_a_tow_that_may_be_excluded(folder, rng):
    fish = f"survey,tow_id,species,length_cm\nstate,2023-2,y,{rng.randrange(9, 40)}\n"
    write(folder, {"data/specimens_late.csv": fish})


def add_or_remove_a_second_listing_of_that_tow(folder, rng):
    """With the corrections, the rows that left with the tow come back. Without them, it is refused."""
    path = folder / "data/survey_tows_late.csv"
    path.unlink() if path.exists() else path.write_text("survey,tow_id,year,season,stratum\nstate,2023-2,2023,fall,A\n")


def repeat_a_row(folder, rng):
    """This fails a data test."""
    path = rng.choice([*sorted(folder.glob("data/**/survey_tows*")), *sorted(folder.glob("data/**/catch_series*"))])
    rows = _read(path)
    pd.concat([rows, rows[-1:]]).to_csv(path, index=False)


def cut_a_row_short(folder, rng):
    """This fails as the file is read."""
    path = _any_file(folder, rng)
    path.write_text(path.read_text() + "1\n")


EDITS = [
    change_a_value,
    change_a_value,
    split_a_file,
    split_an_agency_file,
    rename_a_file,
    remove_a_file,
    add_or_remove_an_unread_file,
    add_a_catch_that_an_agency_file_filled_in,
    change_a_stock_setting,
    add_or_remove_a_stock,
    change_a_mapping,
    change_the_sql,
    change_a_file_that_the_sql_joins,
    split_the_file_of_two_tables,
    repeat_a_row,
    cut_a_row_short,
]
# These matter in this order, with any others between them.
AROUND_AN_EXCLUDED_TOW = [
    add_or_remove_corrections,
    add_a_fish_to_a_tow_that_may_be_excluded,
    add_or_remove_a_second_listing_of_that_tow,
    add_or_remove_a_second_listing_of_that_tow,
    add_or_remove_corrections,
]


def shuffled(edits, rng):
    sequence = rng.sample(edits, len(edits))
    places = sorted(rng.sample(range(len(edits)), len(AROUND_AN_EXCLUDED_TOW)))
    for place, edit in reversed(list(zip(places, AROUND_AN_EXCLUDED_TOW, strict=True))):
        sequence.insert(place, edit)
    return sequence
