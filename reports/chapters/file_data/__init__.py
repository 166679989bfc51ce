"""The data in a method's own file."""
