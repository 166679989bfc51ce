"""From fits to management: status, projections and catch advice."""
