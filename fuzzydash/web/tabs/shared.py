"""Parts that more than one tab shows."""

from dataclasses import replace

from fuzzydash.arrays import Json
from fuzzydash.errors import Notice
from fuzzydash.reports.verdict import GLYPHS, name_of, position
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, as_extension, input_symbol
from fuzzydash.text import sentence
from fuzzydash.web.page import widgets
from fuzzydash.web.page.context import Page, equilibrium_keys

_MOST_OFFERED = 60
_MOST_BUTTONS = 8


def equilibrium_picker(page: Page) -> Json:
    options: dict[str, str] = {}
    chosen = ""
    for key, found in zip(equilibrium_keys(page.analysis), page.analysis.equilibria, strict=True):
        if found is page.equilibrium or len(options) < _MOST_OFFERED:
            where = f": {position(found)}" if found.point.any() else ""
            options[key] = f"{GLYPHS[found.verdict]} {sentence(name_of(page.scenario, found))}{where}"
            chosen = key if found is page.equilibrium else chosen
    return widgets.select("view.equilibrium", "Equilibrium", chosen, options, quiet=True)


def make_uncertain(scenario: Scenario, reward: str, *, starts: bool = True) -> list[Json]:
    """In place of a plot with no uncertainty to show: a button for each exact value, which makes it a triangle.

    `reward` completes "Make one uncertain to see…". Without `starts`, only parameters are offered.
    """
    tables = {"parameters": scenario.parameters, "initial": scenario.initial if starts else {}}
    buttons = [
        widgets.button(
            f"{table}.{name}",
            f"{input_symbol(scenario, name)} {scenario.labels.get(name, '')}".strip(),
            "3",
            "shape",
            hint=f"Make {input_symbol(scenario, name)} uncertain",
            name="uncertain",
        )
        for table, values in tables.items()
        for name, value in values.items()
        if value.is_crisp
    ]
    if not buttons:
        return [widgets.text("offer", "This model has no parameter to make uncertain.", "plain")]
    words = f"Every {'value' if starts else 'parameter'} is exact. Make one uncertain to see {reward}."
    more = [widgets.text("others", "For any other, use the ⋯ beside its slider.")] * (len(buttons) > _MOST_BUTTONS)
    return [widgets.text("offer", words, "plain"), widgets.row("uncertain", buttons[:_MOST_BUTTONS]), *more]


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
