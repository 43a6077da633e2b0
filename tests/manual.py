"""The Python in the manual, with what it says that each block prints."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
_BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)


def blocks(page):
    """Pairs of code and its output. The output is empty where the page gives none."""
    return _BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))
