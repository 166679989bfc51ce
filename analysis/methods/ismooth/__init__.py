"""Ismooth, a catch multiplier from the trend of an index."""
