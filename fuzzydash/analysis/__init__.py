"""Equilibria, their stability, and the questions built on them."""
