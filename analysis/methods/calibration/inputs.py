"""Paired tows, checked and put on one footing."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...errors import DataError

POOLED = "all"


def prepared_pairs(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    warnings = []
    for column in ("length_cm", "season", "reference_effort", "new_effort"):
        if 0 < table[column].isna().sum() < len(table):
            raise DataError(
                f"{column} is empty for pair {table.loc[table[column].isna(), 'pair'].iloc[0]}. Fill it in."
            )
    pairs = table.fillna({"reference_effort": 1, "new_effort": 1})
    pairs["season"] = pairs["season"].astype("str").fillna(POOLED).str.lower().replace("autumn", "fall")
    pairs["pair"] = pairs["season"] + " " + pairs["pair"]
    if (idle := table[(pairs["reference_effort"] == 0) | (pairs["new_effort"] == 0)]).size:
        raise DataError(f"pair {idle['pair'].iloc[0]} has an effort of 0. Correct or remove it.")
    pairs["offset"] = np.log(pairs["new_effort"] / pairs["reference_effort"])
    if (pairs[["reference_number", "new_number"]] % 1 > 0).any(axis=None):
        warnings.append(
            "Some counts are not whole numbers. Raised counts overstate the sample, and so favour complex models."
        )
    return pairs, warnings
