"""Invented records in which one trip or tow serves several cells. Each stock has its own areas or survey."""

import pandas as pd

TENTH_KG_AT_10_CM = dict(species=1, log_a=-9.210340371976182, b=3)
DISCARDED_KG = (0, 10, 80)  # by three observed trips, which each keep 100 kg
# What differs between the two halves of each trip, and the landings that they are raised to.
SPLITS = {
    "pooled_regions": ([{"area": 1}, {"area": 2}], [{"area": 3}]),
    "pooled_quarters": ([{"month": 3}, {"month": 4}], [{"month": 9}]),
    "pooled_meshes": ([{"mesh_in": 3}, {"mesh_in": 6}], [{"mesh_in": 9}]),
    "pooled_gears": ([{"gear": "trawl"}, {"gear": "net"}], [{"gear": "pot"}]),
    "observed_regions": ([{"area": 1}, {"area": 2}],) * 2,
    "observed_quarters": ([{"month": 3}, {"month": 4}],) * 2,
    "observed_meshes": ([{"mesh_in": 3}, {"mesh_in": 6}],) * 2,
    "observed_gears": ([{"gear": "trawl"}, {"gear": "net"}],) * 2,
    "hindcast": ([{}, {}], [{"year": 1990}, {"year": 2000}, {"year": 2001}]),
}
FISHED = dict(year=2000, month=1, area=1, gear="trawl", mesh_in=3)


def stock(name, text):
    return {f"stocks/{name}.yml": f"name: {name}\nspecies: 1\n{text}\n"}


def tables(name, **rows):
    return {f"data/{name}/{table}.csv": pd.DataFrame(content) for table, content in rows.items()}


def survey(name, tows, seasons=("fall",), **rows):
    """One stratum, with these tows in each season. A spring tow's id starts with s."""
    ids = {"fall": list(tows), "spring": [f"s{tow.lower()}" for tow in tows]}
    rows["survey_strata"] = [dict(stratum=1, area_nmi2=300)]
    rows["length_weight"] = [TENTH_KG_AT_10_CM]
    rows["survey_tows"] = [
        dict(tow_id=tow, year=2000, season=season, stratum=1, bottom_temp_c=10)
        for season in seasons
        for tow in ids[season]
    ]
    return {path: table.assign(survey=name) for path, table in tables(name, **rows).items()}


def caught(fish):
    """The catch and length tables of (tow, species, length, number)."""
    lengths = pd.DataFrame(fish, columns=["tow_id", "species", "length_cm", "number"])
    totals = lengths.groupby(["tow_id", "species"], as_index=False)["number"].sum()
    return dict(survey_lengths=lengths, survey_catch=totals.assign(weight_kg=1))


def aged(fish):
    return pd.DataFrame(fish, columns=["tow_id", "length_cm", "age"]).assign(species=1)


def measured(area, fish):
    columns = ["sample_id", "month", "market_category", "length_cm", "number"]
    return pd.DataFrame(fish, columns=columns).assign(year=2000, area=area, species=1, disposition="landed")


def sold(area, sales):
    return pd.DataFrame(sales, columns=["month", "market_category", "weight_kg"]).assign(
        year=2000, area=area, gear="trawl", species=1
    )


def _split_trips(name, first_area):
    halves, cells = SPLITS[name]

    def place(part):
        return FISHED | part | {"area": first_area + (FISHED | part)["area"]}

    observed = [
        place(half) | dict(trip_id=f"{name}{trip}", species=species, kept_kg=kept, discarded_kg=thrown)
        for trip, discarded in enumerate(DISCARDED_KG)
        for half in halves
        for species, kept, thrown in ((1, 0, discarded / 2), (2, 50, 0))
    ]
    landed = [place(cell) | dict(species=2, weight_kg=10_000) for cell in cells]
    a, b, c = (first_area + n for n in (1, 2, 3))
    settings = f"regions: {{a: {a}, b: {b}, c: {c}}}, mesh_classes_in: [5, 8]"
    if name == "hindcast":
        settings += ", hindcast: {years: 1990, base_years: 2000-2001}"
    else:
        settings += ", pooling: [year, regions, meshes, gears]"
    text = f"areas: [{a}-{c}]\ndiscards: {{{settings}}}"
    return stock(name, text) | tables(name, landings=landed, observer_catch=observed)


def _split_days():
    """Each trip lands 1,000 kg in four days."""
    parts = [(601, "trawl", 1, 600), (602, "trawl", 1, 400)], [(603, "trawl", 1, 300), (603, "pot", 2, 700)]
    landed = [
        FISHED | dict(area=area, gear=gear, species=species, weight_kg=kg, trip_id=f"d{kind}{trip}", days_fished=4)
        for kind, rows in enumerate(parts)
        for trip in range(3)
        for area, gear, species, kg in rows
    ]
    return (
        tables("days", landings=landed)
        | stock("larger_part", "areas: 601\nlandings_per_day:")
        | stock("smaller_part", "areas: 602\nlandings_per_day:")
        | stock("both_parts", "areas: [601, 602]\nlandings_per_day:")
        | stock("one_gear", "areas: 603\nlandings_per_day: {gears: trawl}")
    )


def _composition(name, area, index, text="", min_samples=1):
    return stock(
        name,
        f"areas: {area}\ncatch_composition: {{indices: fall, min_fish: 1, min_samples: {min_samples}}}\n"
        f"indices: {{fall: {{survey: {index}, season: fall, ages: true}}}}\n{text}",
    )


def _lengths_and_keys():
    """Tow A has only the stock, of age 1. Tow B has fish of age 2, and as many of the look-alike."""
    fish = [("A", 1, 10, 4), ("B", 1, 10, 2), ("B", 4, 10, 2)]
    files = survey("keys", "AB", **caught(fish), specimens=aged([("A", 10, 1)] * 5 + [("B", 10, 2)] * 5))
    two_categories = [(1, "large", 800), (1, "small", 800)]
    trips = [(trip, 1, size, cm, n) for trip, cm, n in (("p", 10, 8), ("q", 20, 1)) for size in ("large", "small")]
    one_trip = [("r", 1, "large", 10, 8), ("r", 7, "large", 10, 8), ("s", 1, "small", 20, 1)]
    alike = [(trip, month, "all", cm, 5) for trip, month in zip("tuvw", (1, 1, 7, 7), strict=True) for cm in (10, 11)]
    both_halves = [(1, "all", 500), (7, "all", 500)]
    files |= tables("categories", landings=sold(701, two_categories), fishery_lengths=measured(701, trips))
    files |= tables("one_trip", landings=sold(702, [(1, "large", 800)]), fishery_lengths=measured(702, one_trip))
    files |= tables("halves", landings=sold(703, both_halves), fishery_lengths=measured(703, alike))
    split = "species_split: {other_species: 4, use: length, length: true}"
    return (
        files
        | _composition("categories", 701, "keys")
        | _composition("one_trip", 702, "keys", min_samples=2)
        | _composition("one_key", 703, "keys")
        | _composition("one_split", 703, "keys", split)
    )


def _borrowed_proportions():
    """The stock is 3 of 4 fish in the two tows of 2000, and 1 of 4 in the one of 2001. No other year has a survey."""
    fish = [("A", 1, 10, 4), ("B", 1, 10, 2), ("B", 4, 10, 2), ("C", 1, 10, 1), ("C", 4, 10, 3)]
    files = survey("years", "ABC", **caught(fish), specimens=aged([("A", 10, 1)]))
    files["data/years/survey_tows.csv"]["year"] = [2000, 2000, 2001]
    landed = pd.concat(sold(704, [(9, "all", 100)]).assign(year=year) for year in (1990, 2003, 2004))
    lengths = measured(704, [("x", 9, "all", 10, 5), ("y", 9, "all", 10, 5)])
    split = "species_split: {other_species: 4, use: length, length: {hindcast: {years: 1990, base_years: 2003-2004}}}"
    return (
        files
        | tables("unsurveyed", landings=landed, fishery_lengths=lengths)
        | _composition("borrowed_split", 704, "years", split)
    )


def _one_depth_curve():
    """Every trip discards what it keeps, at the depth where half is the stock."""
    place = FISHED | dict(area=801, species=1, depth_m=100)
    observed = [place | dict(trip_id=f"c{trip}", kept_kg=10, discarded_kg=10) for trip in range(3)]
    depths = {2000: 100, 2001: 100, 2002: None}
    landed = [place | dict(year=year, depth_m=depth, weight_kg=1000) for year, depth in depths.items()]
    depth = "{intercept: 2, slope: -0.02, intercept_se: 0.3, slope_se: 0.002, correlation: -0.5}"
    text = (
        f"areas: 801\ndiscards: {{pooling: all_years}}\nspecies_split: {{other_species: 4, use: depth, depth: {depth}}}"
    )
    return stock("one_curve", text) | tables("curve", landings=landed, observer_catch=observed)


def _eaten(name, index, predators, seasons="fall", more=""):
    settings = f"survey: {index}, seasons: {seasons}, swept_area_nmi2: 0.01, predators: {predators}{more}"
    ages = "".join(f"  {season}: {{survey: {index}, season: {season}, ages: true}}\n" for season in ("spring", "fall"))
    return stock(name, f"areas: 999\nconsumption: {{{settings}}}\n" + (f"indices:\n{ages}" if more else ""))


def stomachs(rows):
    columns = ["tow_id", "predator", "predator_length_cm", "prey_weight_g", "prey_length_cm"]
    return pd.DataFrame(rows, columns=columns).assign(stomach_id=lambda table: table.index, prey=1)


def _diets():
    """Only fall has stomachs. Predators 15 and 16 are equally common in every tow, and 17 is not."""
    grams = dict(zip("ABC", DISCARDED_KG, strict=True))
    fish = [(tow, predator, cm, 5) for tow in [*"ABC", "sa", "sb", "sc"] for predator in (15, 16) for cm in (40, 80)]
    fish += [(tow, 17, 40, number) for tow, number in zip("ABC", (10, 30, 60), strict=True)]
    opened = [(tow, predator, cm, g, None) for tow, g in grams.items() for predator in (15, 16) for cm in (40, 80)]
    opened += [(tow, 17, 40, g, None) for tow, g in zip("ABC", (0.5, 0.2, 0.1), strict=True)]
    return (
        survey("diets", "ABC", ("spring", "fall"), **caught(fish), stomachs=stomachs(opened))
        | _eaten("borrowed_diet", "diets", "{15: {}}", "[spring, fall]")
        | _eaten("two_sizes", "diets", "{15: {size_classes_cm: 60}}")
        | _eaten("two_predators", "diets", "{15: {}, 16: {}}")
        | _eaten("diet_and_number", "diets", "{17: {}}")
    )


def _prey_lengths():
    """Both fall tows hold the same weight: eight prey of 10 cm in A, and one of 20 cm in B. Spring borrows them."""
    tows = ["A", "B", "sa", "sb"]
    fish = [(tow, species, cm, 5) for tow in tows for species, cm in ((15, 80), (1, 10), (1, 20))]
    opened = stomachs([("A", 15, 80, 1, 10)] * 8 + [("B", 15, 80, 1, 20)])
    key = aged([(tow, cm, cm // 10) for tow in tows for cm in (10, 20)])
    # In this key the fish of 10 cm are of age 1 in fall, while three times as many in spring are of age 0.
    young_key = aged([(tow, cm, 1) for tow in "AB" for cm in (10, 20)] + [("sa", 10, 0), ("sb", 10, 0)] * 3)
    young_key = pd.concat([young_key, aged([("sa", 20, 1), ("sb", 20, 1)])])
    records, both = dict(**caught(fish), stomachs=opened), ("{15: {}}", "[spring, fall]")
    return (
        survey("prey", "AB", ("spring", "fall"), **records, specimens=key)
        | survey("young", "AB", ("spring", "fall"), **records, specimens=young_key)
        | survey("unaged", "AB", ("spring", "fall"), **records)
        | _eaten("borrowed_prey", "prey", *both, ", min_prey: 5")
        | _eaten("older_prey", "prey", *both, ", min_prey: 5, first_age: 2")
        | _eaten("own_keys", "young", *both, ", min_prey: 5, first_age: 1")
        | _eaten("pooled_key", "young", *both, ", min_prey: 5, first_age: 1, pooled_key: true")
        | _eaten("no_key", "unaged", *both, ", min_prey: 5, first_age: 1")
    )


def _unmeasured_tows():
    """Four tows catch ten fish each. Those of A are all small, those of B all large, and the rest go unmeasured."""
    lengths = caught([("A", 1, 10, 10), ("B", 1, 30, 10)])["survey_lengths"]
    catch = [dict(tow_id=tow, species=1, number=10, weight_kg=1) for tow in "ABCD"]
    return survey("lent", "ABCD", survey_lengths=lengths, survey_catch=catch) | stock(
        "lent_lengths", "areas: 999\nindices: {small: {survey: lent, season: fall, below_length_cm: 20}}"
    )


def files():
    found = _split_days() | _lengths_and_keys() | _one_depth_curve() | _diets() | _prey_lengths() | _unmeasured_tows()
    found |= _borrowed_proportions()
    for position, name in enumerate(SPLITS):
        found |= _split_trips(name, first_area=10 * position)
    return found
