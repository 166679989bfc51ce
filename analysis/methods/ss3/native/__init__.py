"""Stock Synthesis's input files, fitted here."""

from .fitting import fit, run

__all__ = ["fit", "run"]
