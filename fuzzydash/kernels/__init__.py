"""The compiled machinery under the solvers and the root finder: vector lanes and the tape's interpreter."""
