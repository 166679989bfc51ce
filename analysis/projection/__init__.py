"""Stochastic projections of any fitted model."""
