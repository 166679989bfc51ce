"""Annual series that carry their meaning, from the marts to the methods."""
