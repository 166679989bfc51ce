"""How codend runs a calibration."""

from __future__ import annotations

from ...method import FileColumn, Method
from .results import fit
from .settings import CalibrationSettings

METHOD = Method(
    settings=CalibrationSettings,
    file_columns=(
        FileColumn("pair", "text", "required", is_key=True),
        FileColumn("season", "text", "optional", is_key=True),
        FileColumn("length_cm", need="optional", is_key=True),
        *(FileColumn(f"{vessel}_number", need="required") for vessel in ("reference", "new")),
        *(FileColumn(f"{v}_{name}", need="optional") for v in ("reference", "new") for name in ("weight_kg", "effort")),
    ),
    fit_table=fit,
)
