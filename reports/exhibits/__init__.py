"""Tables and figures, and the one style in which they are drawn."""
