"""The numbers of a status as they are printed, so that each reads the same wherever it stands."""

from itertools import product
from typing import Literal, TypeAlias, cast, get_args

from codend.analysis.schema.population import Quantity
from codend.analysis.schema.status import Status

from ... import words
from ...quantities import NAMES, last_cv, printed_series
from ...results import Results

StatusKey: TypeAlias = Literal[
    "biomass",
    "biomass_target",
    "biomass_threshold",
    "f",
    "f_threshold",
    "f_target",
    "msy_mt",
    "ofl_mt",
    "target_catch_mt",
]
RuleKey: TypeAlias = Literal["full_f_threshold", "full_f_target", "full_biomass", "zero_biomass"]
Key: TypeAlias = StatusKey | RuleKey
KEYS: tuple[StatusKey, ...] = get_args(StatusKey)
COMPARED: tuple[tuple[StatusKey, StatusKey], ...] = (
    ("biomass", "biomass_threshold"),
    ("f", "f_threshold"),
    ("f", "f_target"),
)
ROUNDED_LIKE: dict[RuleKey, StatusKey] = {
    "full_f_threshold": "f_threshold",
    "full_f_target": "f_target",
    "full_biomass": "biomass_target",
    "zero_biomass": "biomass_threshold",
}


def _cvs(results: Results, status: Status) -> dict[Key, float | None]:
    """Of the values that come from a model. An F threshold is a limit, so it keeps three digits whatever its error."""
    if not (method := status.get("method")) or status["biomass"] is None:
        return {}
    fit = results.population_fit(method)

    def of_point(rule: str, key: Literal["biomass", "yield"]) -> float | None:
        point = fit["reference_points"].get(status.get("references", {}).get(rule) or "")
        if not point:
            return None
        value, se = point[key], point.get("biomass_se") if key == "biomass" else point.get("yield_se")
        return se / value if value and se else None

    is_share = (status["settings"]["biomass_threshold"] or {}).get("fraction_of_target")
    return {
        "biomass": last_cv(fit, status["measure"]),
        "f": last_cv(fit, "f"),
        "biomass_target": of_point("biomass_target", "biomass"),
        "biomass_threshold": of_point("biomass_target" if is_share else "biomass_threshold", "biomass"),
        "msy_mt": of_point("f_threshold", "yield"),
    }


def _is_exact(status: Status, key: Key) -> bool:
    """A catch limit, a value from the stock file, or a share of such a value."""
    rule = status.get("settings", {}).get(key) or {}
    if rule.get("fraction_of_target"):
        return _is_exact(status, "biomass_target")
    return key in ("ofl_mt", "target_catch_mt") or rule.get("value") is not None


def rounded_as(results: Results, status: Status, key: Key, value: float | None) -> str:
    """Any value, to the digits of one of the status's."""
    return words.number(value) if _is_exact(status, key) else words.to_cv(value, _cvs(results, status).get(key))


def _side(value: float, threshold: float) -> int:
    return (value > threshold) - (value < threshold)


def printed_status(results: Results, status: Status) -> dict[Key, str]:
    """A value and its threshold get more digits where rounding would hide which is the greater."""
    printed: dict[Key, str] = {key: rounded_as(results, status, key, status.get(key)) for key in KEYS}
    for rule_key, like in ROUNDED_LIKE.items():
        of_rule = status["control_rule"][rule_key] if "control_rule" in status else None
        printed[rule_key] = rounded_as(results, status, like, of_rule)
    for digits, (key, limit) in product(range(3, 8), COMPARED):
        value, threshold = status.get(key), status.get(limit)
        if value is None or threshold is None or abs(value - threshold) < 1e-6 * threshold:
            continue
        if _side(words.read(printed[key]), words.read(printed[limit])) != _side(value, threshold):
            printed |= {key: words.number(value, digits), limit: words.number(threshold, digits)}
    return printed


def as_reported(results: Results, path: list[str]) -> str | None:
    """The report's own text for a path such as `status.biomass` or `methods.asap.ssb.2024`, where it rounds that."""
    match [part.lower() for part in path]:
        case ["status", key] if key in KEYS and key in results.status:
            return printed_status(results, results.status)[cast(Key, key)]
        case ["methods", method, quantity, year] if quantity in NAMES and "units" in results.methods.get(method, ()):
            series = printed_series(results.population_fit(method), cast(Quantity, quantity))
            texts = {str(at): text for at, text in series.items()}
            return (texts | {"first": series.iloc[0], "last": series.iloc[-1]}).get(year)
    return None
