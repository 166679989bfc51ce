"""The KLAMZ delay-difference model."""
