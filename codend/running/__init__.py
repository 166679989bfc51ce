"""Runs each stock's assessment and reports, side by side in worker processes."""
