"""The Data tab's account of how the table was read, with the menus that settle what is unclear."""

from collections.abc import Iterable
from contextlib import suppress

from fuzzydash.arrays import Json
from fuzzydash.counts.cells import is_missing
from fuzzydash.counts.choices import Choices
from fuzzydash.counts.groups import labels_of, levels_of
from fuzzydash.counts.headings import is_group_heading
from fuzzydash.counts.matching import Observations
from fuzzydash.counts.naming import is_only_words
from fuzzydash.counts.pairing import arranged, drivable, match_columns, observable
from fuzzydash.counts.preview import first_rows
from fuzzydash.counts.sheets import pick_sheet
from fuzzydash.counts.table import Column, Sheet
from fuzzydash.errors import InputError
from fuzzydash.scenario.core import Scenario
from fuzzydash.tables import Table
from fuzzydash.text import symbol
from fuzzydash.web.page import widgets
from fuzzydash.web.page.components import table_view
from fuzzydash.web.page.context import Page

_UNCLEAR = {
    "decimal": ("Decimal mark", {"point": "1.5 and 1,000", "comma": "1,5 and 1.000"}),
    "dates": ("Dates", {"day-first": "day first", "month-first": "month first"}),
}
_MOST_GROUPINGS, _MOST_LEVELS = 6, 300
_ROWS_SHOWN, _COLUMNS_SHOWN = 3, 8


def _menu(key: str, label: str, value: str | None, blank: str, options: Iterable[str]) -> Json:
    names = {name: name for name in (*options, *filter(None, [value]))}
    return widgets.select(f"data.{key}", label, value or "", {"": blank, **names}, action="choose")


def _groupings(sheet: Sheet, needed: Iterable[str]) -> dict[str, list[str]]:
    """The columns by which rows may be kept, with their values."""
    found = {}
    for column in sheet.columns:
        if column.name in needed or is_only_words(column) or is_group_heading(column.heading):
            labels = labels_of(column)
            levels, is_sparse = levels_of(labels), 2 * sum(map(is_missing, labels)) > len(labels)
            if column.name in needed or (2 <= len(levels) < len(labels) and not is_sparse):
                found[column.name] = levels[:_MOST_LEVELS]
    first = sorted(found, key=lambda name: name not in needed)[:_MOST_GROUPINGS]
    return {name: levels for name, levels in found.items() if name in first}


def _row_menus(sheet: Sheet, group: Column | None, choices: Choices, pooled: tuple[str, ...]) -> list[Json]:
    groupings = _groupings(sheet, (*choices.where, *pooled))
    menus = [
        _menu(f"where.{name}", f"Rows by {name}", next(iter(choices.where.get(name, ())), ""), "all", levels)
        for name, levels in groupings.items()
        if group is None or name != group.name or name in (*choices.where, *pooled)
    ]
    blank = f"automatic ({group.name})" if group and not choices.group else "automatic"
    return [_menu("group", "Species named in", choices.group, blank, groupings), *menus] if groupings else []


def _menus(sheet: Sheet, scenario: Scenario, choices: Choices, observed: Observations | None) -> list[Json]:
    """They are offered even when a choice is refused, so that it can be taken back."""
    table, chosen = sheet, dict(choices.columns)
    with suppress(InputError):
        table = arranged(sheet, scenario, choices)
        chosen |= {name: column.name for name, column in match_columns(table, scenario, choices)[0].items()}
    numeric = [column.name for column in (*table.parts, *table.columns) if not is_only_words(column)]
    times = [column.name for column in (*table.columns, *sheet.columns)]
    seen = [
        _menu(f"columns.{name}", symbol(name), chosen.get(name), "not observed", numeric)
        for name in observable(scenario)
    ]
    drivers = [
        _menu(f"columns.{name}", symbol(name), chosen.get(name), "no column", numeric) for name in drivable(scenario)
    ]
    rows = _row_menus(sheet, table.group, choices, observed.pooled if observed else ())
    items = [widgets.row("rows", rows)] if rows else []
    items.append(widgets.row("menus", [_menu("time", "Time", choices.time, "automatic", times), *seen]))
    is_driven = any(map(chosen.get, drivable(scenario)))
    if drivers and (is_driven or len(numeric) > len(set(chosen.values()) - {""}) + 1):
        wanted = is_driven or any(notice.code == "undriven" for notice in (observed.warnings if observed else ()))
        items.append(widgets.group("Parameters that follow a column", drivers, open=wanted))
    return items


def _as_written(sheet: Sheet) -> Table:
    columns = sheet.columns[:_COLUMNS_SHOWN]
    rows = list(zip(*(labels_of(column)[:_ROWS_SHOWN] for column in columns), strict=True))
    return Table("The first rows", [column.name for column in columns], rows)


def read_table(page: Page) -> tuple[Observations | None, list[Json]]:
    """The observations, if nothing is unclear, and the controls that settle what is."""
    private, choices = page.private, page.private.choices_for(page.scenario)
    sheets, sheet, observed, unclear = list[Sheet](), None, None, ""
    try:
        sheets = private.sheets()
        sheet = pick_sheet(sheets, choices.sheet)
        observed = private.observations(page.scenario)
        words = [
            *(widgets.text(notice.code, notice.message, "warning") for notice in observed.warnings),
            widgets.text("summary", observed.notes[0]),
            *([widgets.text("notes", " ".join(observed.notes[1:]))] if observed.notes[1:] else []),
            table_view(first_rows(observed), 6),
        ]
    except InputError as error:
        words, unclear = [widgets.text("unclear", page.refusal(error), "warning")], error.field
        words += [table_view(_as_written(sheet))] if sheet else []
    file = [_menu("sheet", "Sheet", choices.sheet, "choose…", (one.name for one in sheets))] if sheets[1:] else []
    for key, (label, options) in _UNCLEAR.items():
        if (chosen := getattr(choices, key)) or key == unclear:
            file.append(widgets.select(f"data.{key}", label, chosen or "", {"": "choose…", **options}, action="choose"))
    menus = _menus(sheet, page.scenario, choices, observed) if sheet else []
    return observed, [*([widgets.row("file", file)] if file else []), *menus, *words]
