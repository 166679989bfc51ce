"""The appendix of what a review panel asks to see of a population model."""
