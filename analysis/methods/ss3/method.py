"""Stock Synthesis 3.30 (Methot and Wetzel 2013)."""

from __future__ import annotations

from ...method import Method
from .settings import Ss3Settings

# The contract, until the plumbing lands here. `read(name)` gives the text of a file beside the starter file (from
# name.gz if need be), or None if there is none.
#   native.fit(read: Callable[[str], str | None], starter: str, settings: Ss3Settings) -> Record
#   from_marts.model_files(stock: StockData, settings: Ss3Settings) -> tuple[dict[str, str], list[str]]  # warnings
# This file then runs the diagnostics from Record.reruns, and makes the Result.
METHOD = Method(Ss3Settings, usual_reference="msy")
