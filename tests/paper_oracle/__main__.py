import json

from tests.paper_oracle import derive
from tests.paper_oracle.sources import KNOWN

HEADER = """\
# The right value of each claim that differs from its paper, row by row, found without fuzzydash.
# `python -m tests.paper_oracle` writes this file. Never copy fuzzydash's own output into it.
"""


def inline(facts):
    return "{ " + ", ".join(f"{name} = {json.dumps(fact)}" for name, fact in facts.items()) + " }"


def section(name, known):
    rows = "".join(f"    {inline(facts)},\n" for facts in known["rows"])
    return f"\n[{name}]\nwithin = {known['within']}\nrows = [\n{rows}]\n"


KNOWN.write_text(HEADER + "".join(section(*entry) for entry in derive().items()), encoding="utf-8")
