"""A long table, with a row for each time and species → a column for each species."""

from dataclasses import replace

from fuzzydash.counts.cells import is_missing, is_value
from fuzzydash.counts.choices import Choices
from fuzzydash.counts.clocks import holds_clocks
from fuzzydash.counts.columns import holds_dates
from fuzzydash.counts.groups import holds_names, labels_of, levels_of
from fuzzydash.counts.headings import is_count_heading, is_group_heading, is_species_heading, is_time_heading
from fuzzydash.counts.naming import name_tests, named_after, varies
from fuzzydash.counts.table import Column, Part, Sheet
from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.modelling import model_of

_MOST_PARTS = 300


def _species_column(sheet: Sheet, scenario: Scenario, choices: Choices) -> Column | None:
    """The one whose labels are names in the model that no column has; or else the one headed as species."""
    wanted = [
        name
        for name in (*scenario.states, *model_of(scenario).quantities)
        if not named_after(sheet.columns, scenario, name)
    ]
    tests = [test for name in wanted for test in name_tests(scenario, name)]
    chosen = {name.casefold() for name in choices.columns.values()} - {name.casefold() for name in sheet.by_name}
    whole, merits = sheet.whole or sheet, {}
    headed = [column for column in sheet.columns if is_species_heading(column.heading)]
    for column in filter(holds_names, sheet.columns):
        if varies(whole.by_name.get(column.name, column)) or headed == [column]:
            levels = levels_of(labels_of(column))[:_MOST_PARTS]
            hits = sum(level.casefold() in chosen or any(test(level) for test in tests) for level in levels)
            merits[column.name] = (hits, column in headed)
    best = max(merits, key=merits.__getitem__, default=None)
    if best is not None and any(merits[best]):
        return sheet.by_name[best]
    return next(filter(varies, headed), None)


def _measurements(sheet: Sheet, group: Column, choices: Choices) -> list[Column]:
    found = [
        column
        for column in sheet.columns
        if column is not group
        and column.name.casefold() != (choices.time or "").casefold()
        and any(map(is_value, column.cells))
        and not (is_time_heading(column.heading) or is_group_heading(column.heading))
        and not (holds_names(column) or holds_dates(column) or holds_clocks(column))
    ]
    found = [column for column in found if varies(column) or is_count_heading(column.heading)]
    return [column for column in found if column.heading] or found


def _rows_by_label(group: Column, scenario: Scenario) -> dict[str, list[int]]:
    """Vole and vole are one species, unless the model itself tells names apart by case."""
    by_case = len({state.casefold() for state in scenario.states}) < len(scenario.states)
    firsts, rows = dict[str, str](), dict[str, list[int]]()
    for row, label in enumerate(labels_of(group)):
        first = "" if is_missing(label) else firsts.setdefault(label if by_case else label.casefold(), label)
        rows.setdefault(first, []).append(row)
    return rows


def with_parts(sheet: Sheet, scenario: Scenario, choices: Choices) -> Sheet:
    """The sheet, with a `Part` for each species of each column that may hold the counts."""
    group = sheet.named(choices.group, "group") if choices.group else _species_column(sheet, scenario, choices)
    if group is None:
        return sheet
    rows, sources = _rows_by_label(group, scenario), _measurements(sheet, group, choices)
    rows.pop("", None)
    main = [column for column in sources if is_count_heading(column.heading)] or sources
    sources = sources if len(rows) * len(sources) <= _MOST_PARTS else main
    if len(rows) * len(sources) > _MOST_PARTS:
        if choices.group:
            raise InputError("group", f"'{group.name}' has {len(rows)} different values. Keep only some of its rows.")
        return sheet
    parts = []
    for source in sources:
        for label, own in rows.items():
            heading = f"{group.name} {label}" if is_value(label) else label
            name = heading if main == [source] and heading not in sheet.by_name else f"{heading}: {source.name}"
            parts.append(Part(name, heading if source in main else "", source.cells, source, label, own))
    return replace(sheet, group=group, parts=parts)
