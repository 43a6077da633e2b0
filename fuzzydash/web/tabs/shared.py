"""Parts that more than one tab shows."""

from collections.abc import Sequence
from dataclasses import replace

from dash.development.base_component import Component

from fuzzydash.arrays import Json
from fuzzydash.errors import Notice
from fuzzydash.inputs.problem import fuzzy_inputs
from fuzzydash.reports.verdict import GLYPHS, name_of, position
from fuzzydash.scenario.combinations import uses_laplace_form
from fuzzydash.scenario.core import Scenario, as_extension, input_symbol
from fuzzydash.text import sentence
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import Controls, card, explain_plot, graph
from fuzzydash.web.page.context import Page, Updates, equilibrium_keys

_MOST_OFFERED = 60
_MOST_BUTTONS = 8


def equilibrium_picker(page: Page) -> Json:
    options: dict[str, str] = {}
    chosen = brief = ""
    for key, found in zip(equilibrium_keys(page.analysis), page.analysis.equilibria, strict=True):
        if found is page.equilibrium or len(options) < _MOST_OFFERED:
            where = f": {position(found)}" if found.point.any() else ""
            name = f"{GLYPHS[found.verdict]} {sentence(name_of(page.scenario, found))}"
            options[key] = name + where
            if found is page.equilibrium:
                chosen, brief = key, name
    return widgets.select("view.equilibrium", "Equilibrium", chosen, options, quiet=True, brief=brief)


def is_exact(scenario: Scenario) -> bool:
    return all(value.is_crisp for value in fuzzy_inputs(scenario).values())


def showing(page: Page, **shown: bool) -> Updates:
    """A card that the teacher has picked is never hidden."""
    return {f"{name}-card": {"hidden": not (visible or page.cards is not None)} for name, visible in shown.items()}


def plot_or_words_card(name: str, title: str, className: str = "") -> Component:
    """A card whose plot can give way to words and buttons. Its updates go through `as_plot` or `as_words`."""
    return card(name, title, Controls(f"{name}-words"), graph(name), className=f"{className} stacked".strip())


def as_plot(name: str, updates: Updates) -> Updates:
    return updates | {f"{name}-words": {"items": []}, f"{name}-figure": updates[f"{name}-figure"] | {"hidden": False}}


def as_words(page: Page, name: str, items: Sequence[Json], controls: Sequence[Json] = ()) -> Updates:
    """The first item is text, and stands for the plot in a picture of it."""
    hidden = {"className": "figure", "hidden": True}
    updates = explain_plot(page, name, items[0]["label"], controls)
    return updates | {f"{name}-words": {"items": list(items)}, f"{name}-figure": hidden}


def make_uncertain(scenario: Scenario, reward: str, *, starts: bool = True, but: str = "") -> list[Json]:
    """In place of a plot with no uncertainty to show: a button for each exact value, which makes it a triangle.

    `reward` completes "Give one a range to see…". Without `starts`, only parameters are offered. The one
    named by `but` would make no difference.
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
        if value.is_crisp and name != but
    ]
    if not buttons:
        return [widgets.text("offer", "This model has no parameter to make uncertain.", "plain")]
    words = f"Every {'value' if starts else 'parameter'} is exact. Give one a range to see {reward}."
    more = [widgets.text("others", "For any other, use the ⋯ beside its slider.")] * (len(buttons) > _MOST_BUTTONS)
    row = widgets.row("uncertain", [widgets.text("lead", "Make this uncertain:", "strong"), *buttons[:_MOST_BUTTONS]])
    return [widgets.text("offer", words, "plain"), row, *more]


def about_the_model(page: Page) -> Page:
    """The page for questions about all the values in a cut, which mean the same under every approach."""
    approach = page.scenario.run.approach
    if approach == "extension":
        return page
    subject = "the Laplace form of the model" if uses_laplace_form(page.scenario) else "the model itself"
    words = f"This tab is about {subject}, so the {approach} approach plays no part here."
    page.notices.append(Notice("approach", words))
    model = replace(page, scenario=as_extension(page.scenario))
    page.notices += model.approximation
    return model
