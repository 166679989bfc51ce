"""Marts or one file in, a results folder out."""
