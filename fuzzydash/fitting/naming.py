"""A classic model that has been fitted to other species than its own."""

import re

from fuzzydash.counts.matching import Observations
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import Scenario, example

_LONGEST_NAME = 40


def named_for(scenario: Scenario, observed: Observations) -> Scenario:
    """With the table's species in its labels, unless the user has written those. Its note no longer holds."""
    if scenario.model not in catalog.classics():
        return scenario
    classic = example(scenario.model)
    if scenario.labels != classic.labels:
        return scenario
    counted = [state for state in scenario.states if state in observed.series and state in scenario.labels]
    columns = {
        scenario.labels[state].removesuffix("s"): observed.series[state].column[:_LONGEST_NAME] for state in counted
    }
    if not columns:
        return scenario
    any_species = "|".join(map(re.escape, columns))
    species = re.compile(rf"\b({any_species})s?\b")
    labels = {name: species.sub(lambda found: columns[found[1]], text) for name, text in scenario.labels.items()}
    title = classic.title.partition(":")[0] if scenario.title == classic.title else scenario.title
    note = None if scenario.note == classic.note else scenario.note
    return scenario.with_changes(labels=labels, title=title, note=note)
