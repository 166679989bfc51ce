"""How documents and their figures are written: as PDF, and as SVG for browsers."""
