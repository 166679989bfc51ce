"""How codend runs the depth split."""

from __future__ import annotations

from ...method import FileColumn, Method
from .results import fit
from .settings import DepthSplitSettings

METHOD = Method(
    settings=DepthSplitSettings,
    fit_table=fit,
    file_columns=(
        FileColumn("depth_m"),
        FileColumn("species_kg"),
        FileColumn("other_kg"),
        FileColumn("season", "text", "optional"),
        FileColumn("stratum_group", "text", "optional"),
    ),
)
