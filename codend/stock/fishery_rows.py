"""A stock's fishery settings as rows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from codend.stock.file import Stock
from codend.stock.fishery import DiscardHindcast, DiscardSettings, Hindcast
from codend.stock.row_collector import Row, RowTables, entries
from codend.stock.species_codes import as_dealers_write, codes_by_source
from codend.stock.species_split import ALL_MONTHS, UNKNOWN_MONTH, DepthSplit, SplitSettings

MONTHS = {"quarter": 3, "half": 6, "year": 12}
WIDEST_MESH_IN = 1e9
CURVE_KEYS = {"intercept", "slope", "intercept_se", "slope_se", "correlation"}
POOLING_FLAGS = {
    "regions": "all_regions",
    "meshes": "all_meshes",
    "gears": "all_gears",
    "adjacent_years": "adjacent_years",
    "all_years": "all_years",
}


def _hindcast(hindcast: Hindcast | None) -> Row:
    names = ("hindcast_first_year", "hindcast_last_year", "base_first_year", "base_last_year")
    return dict(zip(names, (*hindcast.years, *hindcast.base_years) if hindcast else [None] * 4, strict=True))


def _discard_hindcast(hindcast: DiscardHindcast | None, period: str) -> Row:
    pooling = hindcast.pooling if hindcast else []
    months = max(MONTHS.get(name, 0) for name in (period, *pooling))
    return _hindcast(hindcast) | dict(hindcast_months=months, hindcast_all_meshes="meshes" in pooling)


def _depth_curves(split: DepthSplit) -> Iterator[Row]:
    """A row for each month that a curve serves. Curve 0 is the split's own."""
    if split.intercept is not None:
        row = split.model_dump(include=CURVE_KEYS) | dict(curve_number=0, curve=None, has_areas=False)
        yield from (dict(row, month=month) for month in (UNKNOWN_MONTH, *ALL_MONTHS))
    for number, (name, curve) in enumerate(split.curves.items(), start=1):
        row = curve.model_dump(include=CURVE_KEYS) | dict(curve_number=number, curve=name, has_areas=bool(curve.areas))
        yield from (dict(row, month=month) for month in curve.month_numbers)


def _ladder(settings: DiscardSettings) -> Iterator[Row]:
    """Each step keeps what the steps before it have pooled."""
    step = dict.fromkeys(POOLING_FLAGS.values(), False) | dict(pool_months=MONTHS[settings.period])
    yield dict(step, step=0, rule="observed")
    for number, name in enumerate(settings.pooling, start=1):
        step |= (
            {"pool_months": max(MONTHS[name], step["pool_months"])} if name in MONTHS else {POOLING_FLAGS[name]: True}
        )
        yield dict(step, step=number, rule=name.replace("_", " "))


def _mesh_classes(limits_in: Sequence[float]) -> Iterator[Row]:
    for low, high in pairwise([0.0, *sorted(set(limits_in)), WIDEST_MESH_IN] if limits_in else []):
        label = f"{low:g} to under {high:g} in" if low else f"under {high:g} in"
        yield dict(mesh_class=f"{low:g} in and over" if high == WIDEST_MESH_IN else label, min_in=low, below_in=high)


def _add_groups(tables: RowTables, stock: Stock, setting: str, groups: Mapping[str, Sequence[str]]) -> None:
    for label, codes in groups.items():
        tables.add("fishery_entries", entries(codes), stock=stock.id, list=setting, label=label)


def _add_codes(tables: RowTables, stock: Stock, role: str, by_source: Mapping[str, Sequence[str]]) -> None:
    rows = (dict(source=source, code=code) for source, codes in by_source.items() for code in codes)
    tables.add("species_codes", rows, stock=stock.id, role=role)


def _add_discards(tables: RowTables, stock: Stock, settings: DiscardSettings) -> None:
    first, last = settings.years or (0, 9999)
    row = settings.model_dump(
        include={"estimator", "min_trips", "denominator", "share_mesh_by", "mortality", "target_cv"}
    )
    row |= dict(period_months=MONTHS[settings.period], first_year=first, last_year=last)
    row |= _discard_hindcast(settings.hindcast, settings.period) | dict(filters_trips=settings.trips != "all")
    tables.add("discard_settings", [row], stock=stock.id)
    for gear, hindcast in settings.hindcast_by_gear.items():
        tables.add("gear_hindcasts", [_discard_hindcast(hindcast, settings.period)], stock=stock.id, gear=gear)
    tables.add("discard_ladders", _ladder(settings), stock=stock.id)
    tables.add("mesh_classes", _mesh_classes(settings.mesh_classes_in), stock=stock.id)
    rates = (dict(gear=gear, mortality=rate) for gear, rate in settings.mortality_by_gear.items())
    tables.add("discard_mortality", rates, stock=stock.id)
    gears = settings.gears if isinstance(settings.gears, dict) else {gear: [gear] for gear in settings.gears}
    _add_groups(tables, stock, "discards.gears", gears)
    _add_groups(tables, stock, "discards.regions", settings.regions)


def _add_split(tables: RowTables, stock: Stock, split: SplitSettings) -> None:
    other = codes_by_source(split.other_species, split.other_species_codes, None)
    _add_codes(tables, stock, "other", {source: other[source] for source in ("landings", "observer")})
    _add_groups(tables, stock, "species_split.stratum_groups", split.stratum_groups)
    if split.length:
        row = split.length.model_dump(exclude={"hindcast"}) | _hindcast(split.length.hindcast)
        tables.add("length_splits", [row], stock=stock.id, other_species=split.other_species)
        tables.add("catch_bases", [dict(basis="mixed", is_used=split.use == "length")], stock=stock.id)
    if split.depth:
        tables.add("depth_splits", [_hindcast(split.depth.hindcast)], stock=stock.id)
        tables.add("depth_curves", _depth_curves(split.depth), stock=stock.id)
        areas = {name: curve.areas or [] for name, curve in split.depth.curves.items()}
        _add_groups(tables, stock, "species_split.depth.curves", areas)
        tables.add("catch_bases", [dict(basis="depth", is_used=split.use == "depth")], stock=stock.id)


def add_fishery(tables: RowTables, stock: Stock) -> None:
    settings = stock.settings
    own = codes_by_source(settings.species, settings.species_codes, settings.scientific_name)
    _add_codes(tables, stock, "own", own)
    if not own["landings"]:
        return
    discards, per_day, split = settings.discards, settings.landings_per_day, settings.species_split
    row = dict(
        prefer=settings.prefer_catch,
        has_areas=bool(settings.areas),
        has_regions=bool(discards and discards.regions),
        has_gears=bool(discards and discards.gears),
        needs_days=bool(per_day or (discards and discards.denominator == "days_fished")),
        directed_share=per_day and per_day.directed_share,
        has_directed_gears=bool(per_day and per_day.gears),
        by_ton_class=bool(per_day and per_day.by_ton_class),
        other_species=split and split.other_species,
    )
    tables.add("fisheries", [row], stock=stock.id, source_file=stock.source_file)
    tables.add("catch_bases", [dict(basis="nominal", is_used=not split or split.use == "nominal")], stock=stock.id)
    _add_groups(tables, stock, "areas", {"all": settings.areas or []})
    _add_groups(tables, stock, "landings_per_day.gears", {"all": (per_day and per_day.gears) or []})
    if discards:
        _add_discards(tables, stock, discards)
        if discards.denominator == "kept_target":
            named = as_dealers_write(discards.target_species or [])
            _add_codes(tables, stock, "target", {source: named or own[source] for source in ("landings", "observer")})
    if split:
        _add_split(tables, stock, split)
    if compared := settings.port_and_sea:
        row = dict(period_months=MONTHS[compared.period], has_regions=bool(compared.regions), bin_cm=compared.bin_cm)
        tables.add("length_comparisons", [row], stock=stock.id)
        _add_groups(tables, stock, "port_and_sea.regions", compared.regions)
    if composition := settings.catch_composition:
        names = (composition.indices[0], composition.indices[-1])
        halves = (dict(half=n, index_id=tables.index_ids[stock.id, name.lower()]) for n, name in enumerate(names, 1))
        tables.add("half_years", halves, stock=stock.id, **composition.model_dump(exclude={"indices"}))
