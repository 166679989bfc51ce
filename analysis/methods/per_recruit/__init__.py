"""Yield and spawning biomass per recruit."""
