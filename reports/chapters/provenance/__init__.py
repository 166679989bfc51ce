"""Data quality and provenance."""
