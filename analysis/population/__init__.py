"""What the population models share: their inputs, age structure, equilibria and form of results."""
