"""From an index of weight to the biomass in the area that it covers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from ..settings import Positive, Settings
from .units import KG_PER_MT

if TYPE_CHECKING:
    from .annual_series import IndexSeries


class SweptArea(Settings):
    """The areas turn weight per tow into mt. Without them, the index is biomass already."""

    area_nmi2: Positive | None = None
    """The survey's area. Without the two areas, the index is biomass in the catch's unit."""
    swept_area_nmi2: Positive | None = None
    """The area of one standard tow."""

    @model_validator(mode="after")
    def _both_areas(self) -> Self:
        if (self.area_nmi2 is None) != (self.swept_area_nmi2 is None):
            raise ValueError("give area_nmi2 and swept_area_nmi2 together")
        if self.area_nmi2 and self.swept_area_nmi2 and self.swept_area_nmi2 > self.area_nmi2:
            raise ValueError("swept_area_nmi2, the area of one tow, must not be above area_nmi2")
        return self

    @property
    def assumed_unit(self) -> str:
        return "in kg per tow" if self.area_nmi2 else "total biomass in mt"

    def index_per_biomass(self, index: IndexSeries, purpose: str) -> float:
        """The index that one mt gives, if the survey caught all of the fish in its path."""
        if not (self.area_nmi2 and self.swept_area_nmi2):
            return 1 / index.mt_in_unit(purpose, "Add area_nmi2 and swept_area_nmi2")
        kg_per_tow = KG_PER_MT * self.swept_area_nmi2 / self.area_nmi2
        return kg_per_tow / index.kg_per_tow_in_unit(purpose, "Remove area_nmi2 and swept_area_nmi2")
