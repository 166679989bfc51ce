"""Reference points and status, from an index or from a model."""
