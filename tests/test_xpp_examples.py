"""Debian's XPPAUT examples, read in place: each is refused with a line, or opens and agrees with xppaut."""

import re

import numpy as np
import pytest

from fuzzydash.errors import InputError
from fuzzydash.notation.xpp import read_ode
from tests import xppaut
from tests.checks import every
from tests.test_xpp_delays import run_with_delays

pytestmark = [xppaut.needs_xppaut, pytest.mark.skipif(not xppaut.EXAMPLES.is_dir(), reason="xppaut has no examples")]

TEXTS = {path.name: path.read_text(encoding="latin-1") for path in sorted(xppaut.EXAMPLES.glob("*.ode"))}


def refusal(text):
    try:
        read_ode(text)
    except InputError as error:
        return error.problem
    return None


REFUSALS = {name: problem for name, text in TEXTS.items() if (problem := refusal(text))}
OPENED = [name for name in TEXTS if name not in REFUSALS]


def test_at_least_thirty_open_and_the_others_are_refused_with_a_line():
    assert len(OPENED) >= 30
    assert every(re.match(r"Line \d+: ", problem) for problem in REFUSALS.values())


@pytest.mark.parametrize("name", OPENED)
def test_an_example_that_opens_agrees_with_xppaut(name):
    text = TEXTS[name]
    rows = run_with_delays(text) if "delay(" in text else xppaut.trusted_run(text)
    if not rows[:, 1:].any():
        # Any reading agrees on a run that rests at zero, so both programs start it elsewhere.
        text = xppaut.with_line(text, "init " + ",".join(f"{state}=.3" for state in read_ode(text)[0]["equations"]))
        rows = xppaut.trusted_run(text)
    assert len(rows) > 20 and np.isfinite(rows).all()
    assert xppaut.difference(text, rows) < xppaut.TOLERANCE
