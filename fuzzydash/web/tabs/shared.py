"""Parts that more than one tab shows."""

from fuzzydash.arrays import Json
from fuzzydash.reports.verdict import GLYPHS, name_of, position
from fuzzydash.text import sentence
from fuzzydash.web import widgets
from fuzzydash.web.page import Page, equilibrium_keys

_MOST_OFFERED = 60


def equilibrium_picker(page: Page) -> Json:
    options: dict[str, str] = {}
    chosen = ""
    for key, found in zip(equilibrium_keys(page.analysis), page.analysis.equilibria, strict=True):
        if found is page.equilibrium or len(options) < _MOST_OFFERED:
            where = f": {position(found)}" if found.point.any() else ""
            options[key] = f"{GLYPHS[found.verdict]} {sentence(name_of(page.scenario, found))}{where}"
            chosen = key if found is page.equilibrium else chosen
    return widgets.select("view.equilibrium", "Equilibrium", chosen, options, quiet=True)
