"""What the text says of how an index was estimated from survey records."""

from ...results import Index, Results


def _length_limits(index: Index) -> list[str]:
    limits = {"of at least": index.settings["min_length_cm"], "under": index.settings["below_length_cm"]}
    return [f"{side} {length:g}\N{NO-BREAK SPACE}cm" for side, length in limits.items() if length]


def _swept_area(index: Index) -> str | None:
    areas = {"nmi²": index.settings["swept_area_nmi2"], "km²": index.settings["swept_area_km2"]}
    return next((f"{area:.4g}\N{NO-BREAK SPACE}{unit}" for unit, area in areas.items() if area), None)


def age_range(results: Results, index: Index) -> dict[str, object]:
    """Of an index that is part of another."""
    first, last = index.settings["min_age"], index.settings["max_age"]
    if last is None:
        ages = f"ages {first} and over" if first else "all ages"
    else:
        ages = f"age {last}" if (first or 0) == last else f"ages {first or 0} to {last}"
    whole = next(each for each in results.indices.values() if each.name.lower() == index.settings["part_of"].lower())
    return {"index": index, "ages": ages, "whole": whole, "has_key": bool(whole.settings.get("ages"))}


def design(results: Results, index: Index) -> dict[str, object]:
    tows = results.table("survey_tow_catch", index_name=index.name)
    estimates = results.table("survey_index", index_name=index.name)
    filled = int(tows["weight_filled"].sum())
    return {
        "index": index,
        "estimates": estimates,
        "tows": estimates["tows"].sum(),
        "years": estimates["year"].tolist(),
        "length_limits": _length_limits(index),
        "winsorized": int((tows["winsorizing_factor"] < 1).sum()),
        "filled": filled,
        "fills_weights": index.settings["fill_zero_weights"] and filled > 0,
        "has_single_tows": estimates["single_tow_strata"].sum() > 0,
        "has_equal_weights": estimates["area_nmi2"].isna().all(),
        "swept_area": _swept_area(index),
    }
