"""Calibration between two vessels."""
