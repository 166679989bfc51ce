"""Agencies' own file layouts, and how each maps onto the input tables."""

from . import dfo, inport, nefsc, nefsc_fishery, survdat

LAYOUTS = (*nefsc.LAYOUTS, *nefsc_fishery.LAYOUTS, *survdat.LAYOUTS, *inport.LAYOUTS, *dfo.LAYOUTS)
