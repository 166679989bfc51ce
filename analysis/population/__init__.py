"""What the population models share: fitting, standard errors and diagnostics."""
