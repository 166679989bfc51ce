"""Analyses of commercial records."""
