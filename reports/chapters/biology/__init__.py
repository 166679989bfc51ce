"""Life history, habitat and stock structure."""
