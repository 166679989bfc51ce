"""What follows from a fitted model: reported ratios, benchmarks, the forecast and draws of its future."""
