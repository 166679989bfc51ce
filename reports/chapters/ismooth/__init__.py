"""Ismooth."""
