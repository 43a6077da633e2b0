"""Equation text → expressions → derivatives, and a tape for the kernels."""
