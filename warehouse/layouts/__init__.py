"""Agencies' own file layouts, and how each maps onto the input tables."""

from . import afsc, datras, dfo, inport, nefsc, nefsc_fishery, nwfsc, survdat

LAYOUTS = tuple(
    layout for source in (nefsc, nefsc_fishery, survdat, inport, dfo, datras, nwfsc, afsc) for layout in source.LAYOUTS
)
