"""Figures, templates and styles that turn a results folder into a report."""
