"""The state of the stock."""
