"""The files beside Report.sso: whether they are of the same run, and the correlations and forecast rule in them."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Literal

from ....errors import DataError
from ..record import Target
from .estimates import present_label
from .tables import Output, number

COMPOSITIONS, CORRELATIONS, FORECAST = "CompReport.sso", "covar.sso", "Forecast-report.sso"
COMPANIONS = (COMPOSITIONS, CORRELATIONS, FORECAST)
HIGH_CORRELATION = 0.9
FORECAST_RULES: dict[str, Target] = {"Fspr": "spr", "Fmsy": "msy", "F(Btarget)": "btgt"}
Pair = tuple[str, str, float]


def is_of_run(text: str, report: Output) -> bool:
    """SS3 stamps its files with the time at which the run started. One without a stamp is taken on trust."""
    found = re.search(r"^start_?time:(.*)", text[:5000], re.IGNORECASE | re.MULTILINE)
    own = report.opening("StartTime")
    return not (found and own) or " ".join(found[1].split()) == own


def correlations(name: str, text: str, labels: Collection[str]) -> tuple[list[Pair], dict[tuple[str, str], float]]:
    """The strong ones between parameters, and all those between the derived quantities with these labels."""
    strong: list[Pair] = []
    strongest: Pair | None = None
    between: dict[tuple[str, str], float] = {}
    spellings = {*labels, *(label.replace("annF_", "Fstd_") for label in labels)}
    for line, row in enumerate(text.split("\n"), 1):
        cells = row.split()
        if len(cells) != 9 or cells[5] not in ("Par", "Der") or cells[4] != cells[5]:
            continue
        first, second = cells[6:8]
        if cells[5] == "Der" and not (first in spellings and second in spellings):
            continue
        try:
            value = number(cells[8])
        except ValueError:
            raise DataError(f"{name}, line {line}: the correlation is not a number.") from None
        if cells[5] == "Der":
            first, second = present_label(first), present_label(second)
            between[first, second] = between[second, first] = value
        elif abs(value) >= HIGH_CORRELATION:
            strong.append((first, second, value))
        elif abs(value) > (abs(strongest[2]) if strongest else -1):
            strongest = (first, second, value)
    return strong or ([strongest] if strongest else []), between


def forecast_rule(text: str) -> Target | Literal["other"] | None:
    """The F at which Forecast-report.sso says that the OFL is taken."""
    found = re.search(r"Forecast_using_([^\s:]+)", text)
    return FORECAST_RULES.get(found[1], "other") if found else None
