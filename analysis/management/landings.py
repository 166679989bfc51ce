"""A stock whose catch is its landings alone, for the exploitation index of NEFSC (2011)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from ..errors import DataError
from ..schema.status import LandingsOnly
from ..series.annual_series import AnnualSeries, lacking_years
from ..series.stock_data import StockData
from .settings import LandingsSettings


@dataclass(frozen=True)
class Landed:
    stock: StockData
    description: LandingsOnly
    warnings: list[str]


def _components(known: list[str], settings: LandingsSettings) -> list[str]:
    by_key, listed = {name.lower(): name for name in known}, ", ".join(known) or "none"
    wanted = settings.components or [name for name in by_key if "landing" in name and "discard" not in name]
    if not wanted:
        raise DataError(f"landings_only: no catch component is named as landings. The components are: {listed}.")
    for name in wanted:
        if name.lower() not in by_key:
            raise DataError(f"landings_only.components: there is no catch component {name}. They are: {listed}.")
        if "discard" in name.lower():
            raise DataError(f"landings_only.components: {name} is named as discards, which are not landed.")
    return sorted({by_key[name.lower()] for name in wanted})


def landed(stock: StockData, settings: LandingsSettings) -> Landed:
    """A year is unknown if one of its landings is, or if it has none."""
    parts = stock.marts.get("catch_by_component", pd.DataFrame(columns=["year", "component", "catch_mt"]))
    known = sorted(set(parts["component"]))
    chosen = _components(known, settings)
    rows = parts[parts["component"].isin(chosen)]
    totals = rows["catch_mt"].astype(float).groupby(rows["year"]).sum(skipna=False)
    withheld = frozenset(rows.loc[rows["withheld"].astype(bool), "year"] if "withheld" in rows else ())
    series = AnnualSeries("the landed catch", totals, withheld=withheld, lacking=lacking_years(rows))
    left_out = [name for name in known if name not in chosen]
    warnings = [
        "Relative F and the limits drawn from it are of landings alone, and are no limits on the total catch."
        + (f" They leave out these parts of it: {', '.join(left_out)}." if left_out else "")
    ]
    if not settings.components and (unsure := [name for name in left_out if "discard" not in name.lower()]):
        warnings.append(
            f"To count {' or '.join(unsure)} as landed too, list every landed component in the settings of status."
        )
    return Landed(replace(stock, catch=series), LandingsOnly(components=chosen, left_out=left_out), warnings)
