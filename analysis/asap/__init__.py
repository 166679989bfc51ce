"""ASAP3's statistical catch-at-age model (Legault and Restrepo 1998; NOAA 2012)."""

from dataclasses import replace
from functools import partial

from codend.analysis.asap.dat_file import read_dat, write_dat
from codend.analysis.asap.results import assess
from codend.analysis.asap.settings import AsapSettings
from codend.analysis.method import DataError, Method, Result, StockData


def _fit_text(text: str, settings: AsapSettings) -> Result:
    if settings.building_keys:
        raise DataError(f"the setting {settings.building_keys[0]} is for a model built from a workspace's marts.")
    read = read_dat(text)
    units = {"biomass": "mt" if settings.biomass_unit else "the file's catch unit", "recruits": "the file's unit"}
    result, data = assess(lambda _: read, settings, units)
    return replace(result, files={"asap.dat": write_dat(data)})


def _fit_stock(stock: StockData, settings: AsapSettings) -> Result:
    from codend.analysis.asap.from_marts import model_data

    recruits = "thousands" if settings.biomass_unit in (None, "mt") else "the file's unit"
    result, data = assess(partial(model_data, stock), settings.for_report(), {"biomass": "mt", "recruits": recruits})
    if settings.file and not settings.biomass_unit:
        result.summary["warnings"].append(
            f"{settings.file} is taken to be in mt. Write biomass_unit to confirm or change that."
        )
    return replace(result, files={"asap.dat": write_dat(data)})


METHOD = Method(AsapSettings, fit_stock=_fit_stock, fit_text=_fit_text)
