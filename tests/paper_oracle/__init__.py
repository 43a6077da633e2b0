"""The right value of every figure in which we differ from a paper, found without importing fuzzydash.

There is a module for each paper, with the paper's own settings. `python -m tests.paper_oracle` writes the values
to fuzzydash/reproduction/known.toml.
"""

from tests.paper_oracle import amirian, de, khan, sukarsih, vinothini


def derive():
    """By claim: the facts of each of its `rows`, and the distance `within` which a number must come."""
    return {name: known for paper in (khan, sukarsih, amirian, de, vinothini) for name, known in paper.derive()}
