"""An Index Method."""
