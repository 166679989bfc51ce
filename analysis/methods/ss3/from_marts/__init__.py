"""Builds the input files of Stock Synthesis from a stock's marts."""
