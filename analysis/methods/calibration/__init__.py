"""Calibration factors from paired tows."""
