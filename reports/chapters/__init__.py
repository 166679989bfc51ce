"""One folder for each topic or method, with its code beside its templates."""
