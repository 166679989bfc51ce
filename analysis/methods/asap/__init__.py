"""ASAP3's statistical catch-at-age model."""
