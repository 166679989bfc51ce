"""From a matplotlib figure to its marks, which are drawn once and written into every document."""
