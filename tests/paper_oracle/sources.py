"""The equations as released and the figures as printed, read as plain text."""

import tomllib
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
KNOWN = ROOT / "fuzzydash/reproduction/known.toml"
MODELS = tomllib.loads((ROOT / "tests/released/models/papers.toml").read_text(encoding="utf-8"))


def printed(paper):
    return tomllib.loads((ROOT / f"fuzzydash/reproduction/printed/{paper}.toml").read_text(encoding="utf-8"))


def rates_of(system, values):
    """The rates as a function of the state. Python reads the equations, so that our parser has no part in it."""
    formulas = ", ".join(system["equations"].values()).replace("^", "**")
    rates = eval(f"lambda {', '.join(system['equations'])}: [{formulas}]", dict(values))
    return lambda state: np.array(rates(*state))
