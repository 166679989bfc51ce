"""SCALE."""
