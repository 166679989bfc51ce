"""One assessment beside earlier ones: trajectories, findings, revised inputs and changed settings."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ..result import Result, frame
from ..schema.archive import ArchiveComparison, ArchiveSeries, ChangedSettings, Changes, Revisions
from ..schema.common import Number, summary_of
from ..schema.population import BiomassMeasure, PopulationSummary, Quantity
from ..schema.summary import Summary
from ..schema.tables import Table

MOST_OVERLAID = 5
ROUNDING = 1e-9
# The annual inputs of the methods: the table, what it is called, and the columns of its value and of its names.
INPUTS: tuple[tuple[str, str, str, list[str]], ...] = (
    ("catch_by_component", "Catch (mt)", "catch_mt", ["component"]),
    ("stock_indices", "Index", "value", ["index_name"]),
    ("total_consumption", "Consumption (mt)", "consumption_mt", []),
    ("catch_at_age", "Fish caught", "number", ["component", "age"]),
    ("catch_at_age", "Catch weight (kg)", "weight_kg", ["component", "age"]),
    ("index_at_age", "Number per tow", "number_per_tow", ["index_name", "age"]),
)
MODEL_FILE_INPUTS = (
    ("asap_fits", "Model file", "observed", ["kind", "name"]),
    ("asap_compositions", "Model file, share", "observed", ["kind", "name", "size"]),
    ("ss3_fits", "Model file", "observed", ["kind", "name", "period"]),
)


class Folder(Protocol):
    @property
    def summary(self) -> Summary: ...

    def has(self, name: str) -> bool: ...

    def table(self, name: str) -> Table[Any]: ...


def _withheld_years(folder: Folder) -> list[int]:
    return list(folder.summary["fishery"]["confidentiality"]["withheld_years"])


def _withheld_inputs(folder: Folder) -> set[tuple[str, int, str]]:
    """By table, year and component. An archive may be older than the reason to withhold them, and still show them."""
    screening = folder.summary["fishery"]["confidentiality"]
    withheld = {
        ("catch_at_age", part["year"], part["component"]) for part in screening.get("withheld_compositions", [])
    }
    if _withheld_years(folder):
        parts = folder.table("catch_by_component").query("withheld")
        withheld |= {("catch_by_component", part["year"], part["component"]) for part in parts.to_dict("records")}
    return withheld


def _inputs(folder: Folder, withheld: Collection[tuple[str, int, str]]) -> pd.Series[float]:
    """Every annual input value that is not withheld, by label and year."""
    methods = folder.summary["methods"]
    from_file = [name for name, fit in methods.items() if fit.get("settings", {}).get("file")]
    of_files = [each for each in MODEL_FILE_INPUTS if each[0].partition("_")[0] in from_file]
    values = {}
    for table, title, column, keys in (*INPUTS, *of_files):
        for row in folder.table(table).to_dict("records") if folder.has(table) else ():
            if (table, row["year"], row.get("component")) in withheld:
                continue
            names = [
                f"age {row[key]:g}".replace("nan", "unknown") if key in ("age", "size") else str(row[key])
                for key in keys
                if key != "period" or isinstance(row[key], str)
            ]
            values[", ".join([title, *names]), row["year"]] = row[column]
    return pd.Series(list(values.values()), pd.MultiIndex.from_tuples(list(values), names=["label", "year"]), float)


def _change(previous: pd.Series[float], current: pd.Series[float]) -> pd.Series[float]:
    return current / previous.where(previous != 0) - 1


def _revisions(now: pd.Series[float], then: pd.Series[float]) -> pd.DataFrame:
    """Values that changed, came or went. A series' years after its last archived one are new, not revised."""
    both = pd.DataFrame({"previous": then, "current": now}).reset_index()
    last = then.dropna().reset_index().groupby("label")["year"].max()
    past = both[both["year"] <= both["label"].map(last).fillna(last.max())]
    same = np.isclose(past["previous"], past["current"], rtol=ROUNDING, atol=0, equal_nan=True)
    revised = past[~same]
    previous, current = revised["previous"].astype(float), revised["current"].astype(float)
    return frame(
        Revisions(
            label=revised["label"],
            year=revised["year"],
            previous=previous,
            current=current,
            change=_change(previous, current),
        )
    )


def _basis(folder: Folder) -> tuple[str | None, BiomassMeasure | None, str | None, list[str]]:
    """The model and its measure, or the index and any components that it takes in place of the total catch.

    A model whose file chooses what spawning output and F are has those in place of the components.
    """
    status = folder.summary["status"]
    if (method := status.get("method")) and "is_ssb_a_weight" in folder.summary["methods"][method]:
        fit = summary_of(folder.summary["methods"], method, PopulationSummary)
        return method, status.get("measure"), None, [fit["units"]["ssb"], fit["f_basis"]]
    landed = status["landings_only"]["components"] if "landings_only" in status else []
    return status.get("method"), status.get("measure"), status["index"], landed


def _series(folder: Folder, assessment: str) -> pd.DataFrame:
    method, measure, index, landed = _basis(folder)
    if method and measure:
        fit = summary_of(folder.summary["methods"], method, PopulationSummary)
        spawning = "SSB" if fit.get("is_ssb_a_weight", True) else "Output"
        names: dict[Quantity, str] = {
            measure: spawning if measure == "ssb" else "Biomass",
            "f": "F",
            "recruits": "Recruits",
        }
        wide = pd.DataFrame(
            {
                f"{name} ({fit['units'][key]})": fit[key]
                for key, name in names.items()
                if key in fit and fit["converged"]
            }
            | {"year": fit["years"]}
        )
    elif index:
        unit = folder.summary["indices"][index]["unit"] or "index units"
        relative_f = f"Relative F ({'mt of landings' if landed else 'mt'} per {unit})"
        labels = {"year": "year", "index": f"Index ({unit})", "relative_f": relative_f}
        wide = folder.table("status_series")[list(labels)].rename(columns=labels)
    else:
        wide = pd.DataFrame({"year": []})
    rows = wide.melt("year", var_name="label")
    return frame(ArchiveSeries(year=rows["year"], label=rows["label"], value=rows["value"], assessment=assessment))


def _shows_withheld_catch(archive: Folder, now: Folder) -> bool:
    years = _withheld_years(now)
    return bool(years and archive.table("total_catch").dropna(subset="catch_mt")["year"].isin(years).any())


def _estimates(folder: Folder, *, has_same_basis: bool, may_show_f: bool = True) -> dict[str, Number]:
    """On another basis, only the catches can be compared, and landings never with the total catch."""
    status, advice = folder.summary["status"], folder.summary["advice"]
    of_basis = {
        "Biomass": status["biomass"],
        "Biomass target": status["biomass_target"],
        "Biomass threshold": status["biomass_threshold"],
        "F": status["f"] if may_show_f else None,
        "F threshold": status["f_threshold"],
        "Full F threshold": status["control_rule"]["full_f_threshold"] if "control_rule" in status else None,
        "F target": status.get("f_target"),
    }
    unit = "mt of landings" if "landings_only" in status else "mt"
    catches = {
        f"MSY proxy ({unit})": status["msy_mt"],
        f"Overfishing limit ({unit})": status["ofl_mt"],
        f"Catch at the F target ({unit})": status.get("target_catch_mt"),
        f"ABC ({unit})": advice["abc_mt"] if advice else None,
    }
    return of_basis | catches if has_same_basis else catches


def _findings(now: Folder, then: Folder) -> pd.DataFrame:
    has_same_basis = _basis(now) == _basis(then)
    # With the biomass, F gives the catch.
    old = _estimates(then, has_same_basis=has_same_basis, may_show_f=not _shows_withheld_catch(then, now))
    new = _estimates(now, has_same_basis=has_same_basis)
    labels = list(new | old)
    previous, current = (pd.Series([each.get(label) for label in labels], dtype=float) for each in (old, new))
    table = Changes(label=labels, previous=previous, current=current, change=_change(previous, current))
    return frame(table).dropna(subset=["previous", "current"], how="all")


def _settings(now: Folder, then: Folder) -> pd.DataFrame:
    old, new = then.summary["given_settings"], now.summary["given_settings"]
    keys = [key for key in old | new if old.get(key) != new.get(key)]
    previous, current = (pd.Series([each.get(key) for key in keys], dtype="str") for each in (old, new))
    return frame(ChangedSettings(setting=keys, previous_value=previous, current_value=current))


def compare(now: Folder, label: str, then: Folder) -> Result[ArchiveComparison]:
    withheld = _withheld_inputs(now)
    current, previous = _inputs(now, withheld), _inputs(then, withheld)
    tables = {
        "reference_points": _findings(now, then),
        "revisions": _revisions(current, previous),
        "settings": _settings(now, then),
    }
    years = [set(each.dropna().index.get_level_values("year")) for each in (current, previous)]
    is_same = (
        current.dropna().index.equals(previous.dropna().index)
        and not (tables["reference_points"]["change"].abs() > 1e-6).any()
    )
    old, new = then.summary["status"], now.summary["status"]
    summary: ArchiveComparison = {
        "label": label,
        "same_basis": _basis(now) == _basis(then),
        "new_years": sorted(year for year in years[0] if year > max(years[1], default=0)),
        "revisions": len(tables["revisions"]),
        "changed_settings": len(tables["settings"]),
        "findings": {
            "overfished": [old["overfished"], new["overfished"]],
            "overfishing": [old["overfishing"], new["overfishing"]],
        },
        "is_same": is_same and tables["revisions"].empty and tables["settings"].empty,
    }
    return Result(summary, tables)


def against_archives(now: Folder, archives: Mapping[str, Folder]) -> Result[ArchiveComparison] | None:
    """Against the latest archive that is not this very assessment. `archives` has the latest first."""
    labels = list(archives)
    for at, label in enumerate(labels):
        if not (found := compare(now, label, archives[label])).summary["is_same"]:
            overlaid = {"this assessment": now} | {
                name: archives[name] for name in labels[at:][:MOST_OVERLAID] if _basis(archives[name]) == _basis(now)
            }
            series = pd.concat([_series(folder, name) for name, folder in overlaid.items()])
            series = series[(series["assessment"] == "this assessment") | ~series["year"].isin(_withheld_years(now))]
            return Result(found.summary, found.tables | ({"series": series.dropna()} if len(overlaid) > 1 else {}))
    return None
