"""Writes a report's HTML as a Word file. `writer.py` is the way in."""
