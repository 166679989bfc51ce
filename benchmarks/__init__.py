"""Speed, as ratios within one run. Run with `make bench`, or `python -m benchmarks NAME...`."""
