"""Residuals, refits and the checklist for accepting a fit."""
