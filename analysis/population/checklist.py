"""The computed checklist for accepting a fit, read from any population model's summary."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

LARGEST_CV = 1.0
LEAST_F, LARGEST_F = 0.005, 4.9  # in the year of the highest F
LARGEST_RMSE = 2.0
RUNS_SIGNIFICANCE = 0.05


def _item(check: str, passed: bool | None, detail: str, *, required: bool = True) -> dict[str, Any]:
    return {"check": check, "passed": passed, "required": required, "detail": detail}


def _few(names: list[str]) -> str:
    return "; ".join(names[:4]) + (f"; and {len(names) - 4} more" if len(names) > 4 else "")


def _bounds(on_bounds: list[str], has_curves: bool) -> Iterator[dict[str, Any]]:
    curves = [label for label in on_bounds if "selectivity" in label.partition("[")[0]]
    others = [label for label in on_bounds if label not in curves]
    yield _item("No population parameter is on a bound", not others, _few(others))
    if has_curves:
        yield _item("No selectivity parameter is on a bound", not curves, _few(curves), required=False)


def _sampling(fit: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    share, negative = fit["divergent_share"], fit["negative_msy_share"]
    for limit, required in ((0.1, True), (0.01, False)):
        yield _item(f"At most {limit:.0%} of transitions diverge", share <= limit, f"{share:.1%}", required=required)
    yield _item("Stochastic MSY is positive in 95% of draws", negative <= 0.05, f"{1 - negative:.1%}", required=False)


def _precision(fit: Mapping[str, Any]) -> dict[str, Any]:
    name = "ssb" if "ssb" in fit else "biomass"
    cv = float(fit[f"{name}_se"][-1] / fit[name][-1]) if fit["converged"] else np.nan
    passed, detail = (None, "") if np.isnan(cv) else (cv < LARGEST_CV, f"CV {cv:.2f}")
    return _item(f"The last biomass has a CV under {LARGEST_CV:g}", passed, detail)


def _scale(fit: Mapping[str, Any]) -> dict[str, Any]:
    """A slip of unit gives a stock that the catch never touches, or one that could not have yielded it."""
    highest = float(np.nanmax(fit["f"])) if fit["converged"] else np.nan
    ceiling = LARGEST_F if "ssb" in fit else 1.0  # without ages, F is the share of the stock that is caught
    passed, detail = (None, "") if np.isnan(highest) else (LEAST_F < highest < ceiling, f"F is at most {highest:.2g}")
    detail += "; check the units of the catch, the indices and the priors" * (passed is False)
    return _item("The stock's size is plausible beside the catch", passed, detail)


def _residuals(series: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    poor = [f"{each['name']} {each['rmse']:.1f}" for each in series if not each["rmse"] <= LARGEST_RMSE]
    yield _item(f"Every series has an RMSE of at most {LARGEST_RMSE:g}", not poor, _few(poor))
    trending = [s["name"] for s in series if s["kind"] == "index" and (s["runs_p"] or 1) < RUNS_SIGNIFICANCE]
    yield _item("Index residuals pass the runs test", not trending, _few(trending), required=False)


def _reruns(fit: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    retrospective = fit["retrospective"]
    is_major = retrospective and retrospective["is_major"]
    rhos = retrospective["mohns_rho"] if retrospective else {}
    names = ({"ssb": "SSB"} if "ssb" in rhos else {"biomass": "biomass"}) | {"f": "F"}
    detail = ", ".join(f"rho of {word} {rhos[name]:z.2f}" for name, word in names.items() if rhos.get(name) is not None)
    yield _item("The retrospective pattern is minor", None if is_major is None else not is_major, detail)
    if "on_bounds" in fit:
        jitter = fit["jitter"]
        detail = f"{jitter['same_optimum']} of {jitter['starts']} starts end at this optimum" if jitter else ""
        detail += f", {jitter['lower']} up to {jitter['largest_gain']:.2f} lower" if jitter and jitter["lower"] else ""
        yield _item("No jittered start finds a better fit", not jitter["lower"] if jitter else None, detail)


def checklist(fit: Mapping[str, Any]) -> dict[str, Any]:
    """A check that was not run is neither passed nor failed."""
    items = [
        _item("The fit converged", fit["converged"], fit["problem"] or fit["convergence"]),
        *(_bounds(fit["on_bounds"], bool(fit["francis"])) if "on_bounds" in fit else ()),
        *(_sampling(fit) if "divergent_share" in fit else ()),
        _precision(fit),
        _scale(fit),
        *_residuals(fit["rmse"]),
        *_reruns(fit),
    ]
    return {"checklist": items, "acceptable": not any(item["required"] and item["passed"] is False for item in items)}
