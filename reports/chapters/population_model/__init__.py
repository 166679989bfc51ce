"""What the sections of all population models share."""
