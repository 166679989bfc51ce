"""Untuned virtual population analysis (Gulland 1965)."""
