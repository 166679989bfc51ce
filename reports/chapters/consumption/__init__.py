"""Consumption by predators."""
