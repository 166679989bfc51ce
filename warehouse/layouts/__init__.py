"""Agencies' own file layouts, and how each maps onto the input tables."""

from codend.warehouse.layouts import nefsc

LAYOUTS = (*nefsc.LAYOUTS,)
