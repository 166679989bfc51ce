"""Reads the output files of a finished Stock Synthesis run."""
