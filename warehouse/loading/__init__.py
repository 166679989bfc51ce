"""The steps by which `Loader` takes sheets to the raw tables."""
