"""A workspace on disk: its paths, codend.yml, stamps, safe writes and archives."""
