"""The envelope of plausible biomass."""
