"""One folder for each method. Its method.py defines METHOD, by which it is found."""
