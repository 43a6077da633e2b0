"""Parts that more than one tab shows."""

from dataclasses import replace

from fuzzydash.arrays import Json
from fuzzydash.errors import Notice
from fuzzydash.reports.verdict import GLYPHS, name_of, position
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import as_extension
from fuzzydash.text import sentence
from fuzzydash.web.page import widgets
from fuzzydash.web.page.context import Page, equilibrium_keys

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


def about_the_model(page: Page) -> Page:
    """The page for questions about all the values in a cut, which mean the same under every approach."""
    approach = page.scenario.run.approach
    if approach == "extension":
        return page
    subject = "the Laplace form of the model" if uses_laplace_form(page.scenario) else "the model itself"
    words = f"This tab examines {subject} over the α-cuts, so the {approach} approach plays no part in it."
    page.notices.append(Notice("approach", words))
    model = replace(page, scenario=as_extension(page.scenario))
    page.notices += model.approximation
    return model
