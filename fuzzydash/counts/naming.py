"""Which columns are named after a state, a definition or a parameter."""

import re
from collections.abc import Callable, Sequence

from fuzzydash.counts.cells import is_value, is_words
from fuzzydash.counts.groups import labels_of, levels_of
from fuzzydash.counts.headings import (
    is_taxon_heading,
    is_time_heading,
    may_describe_a_count,
    names_another_time,
    singulars,
    words_of,
)
from fuzzydash.counts.table import Column, Part, Sheet
from fuzzydash.scenario.core import Scenario


def name_tests(scenario: Scenario, name: str) -> list[Callable[[str], object]]:
    """Best first: its own name, exactly and then loosely; its label; and either as one word of a state's heading."""
    own, meaning = (singulars(words_of(text)) - {""} for text in (name, scenario.labels.get(name, "")))
    long = {word for word in own | meaning if len(word) > 2 and name in scenario.states}
    return [
        lambda heading: heading == name,
        lambda heading: singulars(words_of(heading)) & own,
        lambda heading: singulars(words_of(heading)) & meaning,
        lambda heading: (
            not (is_time_heading(heading) or names_another_time(heading))
            and any(singulars([word]) & long for word in words_of(heading))
        ),
    ]


def is_only_words(column: Column) -> bool:
    return not any(map(is_value, column.cells)) and any(map(is_words, column.cells))


def varies(column: Column) -> bool:
    return len(set(column.cells) - {""}) > 1


def named_after(columns: Sequence[Column], scenario: Scenario, name: str) -> list[Column]:
    """Those that pass the best test that any passes. A setting such as initial-number-sheep gives way to a count."""
    counts = [column for column in columns if not is_only_words(column)]
    for test in name_tests(scenario, name):
        if found := [column for column in counts if test(column.heading)]:
            return list(filter(varies, found)) or found
    return []


def may_be_no_count(sheet: Sheet, column: Column, scenario: Scenario, name: str) -> bool:
    """Whether its heading says more than the name and that it is a count, as hare_mass and "hare (log)" do."""
    headings = [column.heading, column.source.heading] if isinstance(column, Part) else [column.heading]
    names = [name, scenario.labels.get(name, ""), *(one.heading for one in sheet.columns if is_only_words(one))]
    if isinstance(column, Part) and sheet.group and is_taxon_heading(sheet.group.heading):
        names.append(column.label)  # Under "species" every word is part of a name, as under "variable" it may not be.
    own = {form for text in names for word in words_of(text) for form in singulars([word])}
    words = [word for text in headings for word in words_of(text)]
    logarithms = re.findall(r"\b(log|ln)\d*\b", " ".join(headings).casefold())
    others = [word for word in words + logarithms if not (singulars([word]) & own or may_describe_a_count(word))]
    return bool(others) and headings != [name]


def beside_its_name(columns: Sequence[Column], scenario: Scenario, name: str) -> list[Column]:
    """As Number_Prey is, when a column Prey holds the name on every row."""
    found = []
    for names in filter(is_only_words, columns):
        levels = levels_of(labels_of(names))
        if len(levels) == 1 and any(test(levels[0]) for test in name_tests(scenario, name)):
            words = set(words_of(names.heading))
            found += [
                column
                for column in columns
                if words and words < set(words_of(column.heading)) and not is_only_words(column)
            ]
    return found
