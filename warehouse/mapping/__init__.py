"""What a workspace says of its own files: mappings, SQL selects and corrections. All work on cells as text."""
