"""SCALE, statistical catch at length (NEFSC 2011)."""
