"""An Index Method (NEFSC 2011)."""
