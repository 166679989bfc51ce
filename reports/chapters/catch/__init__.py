"""Landings, discards and their composition."""
