"""Scenario → bands. Each approach is one meaning of "a fuzzy solution"."""
