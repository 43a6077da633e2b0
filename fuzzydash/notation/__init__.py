"""Equations as people type them or paste them from a paper, turned into the strict language of `model.parser`."""
