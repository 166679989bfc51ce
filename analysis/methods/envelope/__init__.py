"""The envelope of plausible biomass (NEFSC 2010)."""
