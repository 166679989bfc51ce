"""A stock's consumption settings as rows."""

from codend.analysis.survey.size_classes import size_classes
from codend.stock.consumption import ConsumptionSettings
from codend.stock.file import Stock
from codend.stock.indices import IndexSettings
from codend.stock.row_collector import RowTables

DAYS_IN_YEAR = 365


def _aged_index(tables: RowTables, stock: Stock, survey: str, season: str) -> int | None:
    """The stock's first index with ages in this survey and season. Its key ages the prey."""

    def plain(text: str | None) -> str:
        return (text or "").lower().replace("autumn", "fall")

    for name, index in stock.settings.indices.items():
        if (
            index.ages
            and not index.species
            and (plain(index.survey), plain(index.season)) == (plain(survey), plain(season))
        ):
            return tables.index_ids[stock.id, name.lower()]
    return None


def add_consumption(tables: RowTables, stock: Stock, settings: ConsumptionSettings) -> None:
    row = settings.model_dump(include={"block_years", "consistent_only", "smoothing_years", "prey_bin_cm", "min_prey"})
    row |= dict(species=stock.settings.species, season_days=DAYS_IN_YEAR / len(settings.seasons))
    tables.add("consumption_settings", [row], stock=stock.id)
    for season in settings.seasons:
        frame = IndexSettings(
            survey=settings.survey, season=season, strata=settings.strata, calibrate=settings.calibrate
        ).model_copy(update={"years": settings.years, "swept_area_nmi2": settings.swept_area_nmi2, "measure": "number"})
        keys = dict(frame_id=tables.frame_id(frame), key_index_id=_aged_index(tables, stock, settings.survey, season))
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
