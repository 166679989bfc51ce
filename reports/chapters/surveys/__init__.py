"""Survey indices, maps, compositions and mortality."""
