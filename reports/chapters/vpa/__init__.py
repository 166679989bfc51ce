"""The untuned VPA."""
