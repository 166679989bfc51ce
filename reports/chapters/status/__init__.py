"""Trends against the reference points, and earlier assessments."""
