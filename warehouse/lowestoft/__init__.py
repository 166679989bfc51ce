"""Reads the Lowestoft VPA files, which XSA, FLR and SAM take."""
