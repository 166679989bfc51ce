"""Agencies' own file layouts, and how each maps onto the input tables."""

from codend.warehouse.layouts import dfo, inport, nefsc, survdat

LAYOUTS = (*nefsc.LAYOUTS, *survdat.LAYOUTS, *inport.LAYOUTS, *dfo.LAYOUTS)
