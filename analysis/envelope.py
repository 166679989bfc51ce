"""The range of biomass that fits plausible survey catchabilities and fishing mortalities (NEFSC 2010)."""

from __future__ import annotations

from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field

from codend.analysis.annual import on_calendar, ratio
from codend.analysis.arrays import list_years
from codend.analysis.method import YEAR_COLUMN, DataError, FileColumn, Method, Result, StockData
from codend.analysis.settings import Name, Positive, Settings, Several, Years

Range = Annotated[list[Positive], Several, Field(min_length=2, max_length=2), AfterValidator(sorted)]


class SweptArea(Settings):
    """What turns kg per tow into mt. Without the areas, the index is taken to be in the catch's unit."""

    area_nmi2: Positive | None = None
    swept_area_nmi2: Positive | None = None

    @property
    def index_per_biomass(self) -> float:
        if (self.area_nmi2 is None) != (self.swept_area_nmi2 is None):
            raise DataError("give area_nmi2 and swept_area_nmi2 together.")
        return 1000 * self.swept_area_nmi2 / self.area_nmi2 if self.area_nmi2 and self.swept_area_nmi2 else 1.0


class EnvelopeSettings(SweptArea):
    index: Name | None = None
    years: Years | None = None
    catchability: Range
    f: Range
    natural_mortality: Positive


def fit(data: pd.DataFrame, settings: EnvelopeSettings) -> Result:
    data = data[data.index.isin(settings.years.years)] if settings.years else data
    paired = data.dropna(subset=["catch", "index"]).index
    if paired.empty:
        raise DataError("the envelope needs a year with both catch and an index.")
    series = on_calendar(catch=data["catch"], index=data["index"]).loc[paired.min() : paired.max()]
    catch, swept = series["catch"].to_numpy(), series["index"].to_numpy() / settings.index_per_biomass
    by_index = [swept / q for q in settings.catchability]
    by_catch = [catch * z / (f * -np.expm1(-z)) for f in settings.f for z in [f + settings.natural_mortality]]
    lower, upper = np.maximum(by_index[1], by_catch[1]), np.minimum(by_index[0], by_catch[0])
    years = series.index.to_numpy()
    found = {
        "biomass_lower": lower,
        "biomass_upper": upper,
        "f_lower": ratio(catch, upper),
        "f_upper": ratio(catch, lower),
    }
    causes = {
        "In {}, no biomass fits both the catch and the index within the given ranges.": lower > upper,
        "The envelope leaves out {}, where catch or the index is missing.": np.isnan(lower),
    }
    summary = {"years": years, **found, "settings": settings.model_dump(mode="json")}
    summary["warnings"] = [cause.format(list_years(years[at])) for cause, at in causes.items() if at.any()]
    return Result(summary, columns={"series": {"year": years, **found}})


def _fit_stock(stock: StockData, settings: EnvelopeSettings) -> Result:
    name = stock.index_name(settings.index)
    return fit(
        on_calendar(catch=stock.catch_mt, index=stock.indices[name]), settings.model_copy(update={"index": name})
    )


METHOD = Method(
    settings=EnvelopeSettings,
    file_columns=(YEAR_COLUMN, FileColumn("catch"), FileColumn("index")),
    fit_table=lambda table, settings: fit(table.set_index("year"), settings),
    fit_stock=_fit_stock,
)
