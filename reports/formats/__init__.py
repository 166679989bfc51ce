"""How documents and their figures are written: as PDF, as Word files, and as SVG for browsers."""
