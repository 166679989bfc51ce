"""Spreadsheets: their values, and what each format says of a cell besides."""
