"""Stock Synthesis."""
