"""Stock Synthesis 3.30: finished runs, and fits of its input files."""
