import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.special import erfcx

from tests import paper_oracle
from tests.paper_oracle.integration import caputo
from tests.paper_oracle.sources import KNOWN


def test_the_known_values_are_the_oracles():
    stored, derived = tomllib.loads(KNOWN.read_text(encoding="utf-8")), paper_oracle.derive()
    assert stored.keys() == derived.keys()
    for name, known in derived.items():
        # Another machine may round the last stored digit the other way.
        slack = known["within"] / 50
        rows = [{key: pytest.approx(fact, abs=slack) for key, fact in row.items()} for row in known["rows"]]
        assert stored[name] == {"within": known["within"], "rows": rows}, name


def test_the_oracle_imports_nothing_of_the_product():
    imports = [
        line
        for path in Path(paper_oracle.__file__).parent.glob("*.py")
        for line in path.read_text(encoding="utf-8").splitlines()
        if line.lstrip().startswith(("import ", "from "))
    ]
    assert imports
    assert [line for line in imports if "fuzzydash" in line or "tests" in line.replace("tests.paper_oracle", "")] == []


def test_its_caputo_solver_gives_mittag_leffler():
    assert caputo(np.negative, np.ones(1), 0.5, 1, 400)[-1, 0] == pytest.approx(erfcx(1), abs=1e-5)
