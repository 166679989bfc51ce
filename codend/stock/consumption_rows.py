"""A stock's consumption settings as rows."""

from codend.analysis.survey.size_classes import size_classes
from codend.stock.consumption import ConsumptionSettings
from codend.stock.file import Stock
from codend.stock.indices import IndexSettings
from codend.stock.row_collector import RowTables

DAYS_IN_YEAR = 365
COPIED = "block_years consistent_only smoothing_years prey_bin_cm min_prey first_age pooled_key"


def add_consumption(tables: RowTables, stock: Stock, settings: ConsumptionSettings) -> None:
    row = settings.model_dump(include=set(COPIED.split()))
    row |= dict(species=stock.settings.species, season_days=DAYS_IN_YEAR / len(settings.seasons))
    tables.add("consumption_settings", [row], stock=stock.id)
    key_indices = settings.key_indices(stock.settings.indices)
    key_ids = {season: tables.index_ids[stock.id, name.lower()] for season, name in key_indices.items()}
    for season in settings.seasons:
        frame = IndexSettings(
            survey=settings.survey, season=season, strata=settings.strata, calibrate=settings.calibrate
        ).model_copy(update={"years": settings.years, "swept_area_nmi2": settings.swept_area_nmi2, "measure": "number"})
        keys = dict(frame_id=tables.frame_id(frame), key_index_id=key_ids.get(season))
        tables.add("consumption_seasons", [keys], stock=stock.id, season=season)
        for code, predator in settings.predators.items():
            classes = size_classes(predator.size_classes_cm)
            rates = predator.model_dump(include={"alpha", "beta", "gamma", "catchability"})
            for sizes in classes:
                limits = {key: sizes[key] or None for key in ("min_length_cm", "below_length_cm") if len(classes) > 1}
                index = frame.model_copy(update={"species": code, **limits})
                index_id = tables.add_index(stock, f"of predator {code}", index, of_predator=True)
                place = dict(index_id=index_id, stock=stock.id, predator=code, season=season)
                tables.add("predator_classes", [sizes | rates], is_supplied=predator.abundance == "supplied", **place)
