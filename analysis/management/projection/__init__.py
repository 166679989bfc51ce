"""Harvest scenarios and the overfishing limit, for any fitted model."""
