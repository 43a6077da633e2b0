"""Speed and accuracy beside their targets. Run with `make bench`, or `python -m benchmarks NAME…`."""
