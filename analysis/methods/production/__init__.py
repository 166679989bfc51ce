"""The Bayesian state-space Schaefer model."""
