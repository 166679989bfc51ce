"""Resampling and fits on survey records."""
