"""The public functions. Each gives a result that can plot, tabulate and show itself."""
