import base64
import io
import re
import zipfile

import openpyxl
import pytest

from fuzzydash import InputError
from fuzzydash.counts.grids import read_grids
from fuzzydash.web.exchange import Request
from fuzzydash.web.page import frame
from fuzzydash.web.server.interruptions import OverLimit
from fuzzydash.web.server.traffic import at_checkpoints
from tests.session import Session
from tests.test_counts import PLAIN, ROWS, WANTED, read, workbook


def with_cells(cells, formats=None):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook(Counts=ROWS))), io.BytesIO()
    for address, value in cells.items():
        book.active[address] = value
    for address, code in (formats or {}).items():
        book.active[address].number_format = code
    book.save(file)
    return file.getvalue()


def rewritten(data, pattern, replacement):
    file, changes = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content, count = re.subn(pattern, replacement, old.read(name).decode())
            new.writestr(name, content)
            changes += count
    assert changes
    return file.getvalue()


NO_VALUE = r"<v ?/>|<v></v>"


def test_rows_after_a_long_gap_are_read():
    assert read(with_cells({"A1000000": 1905, "B1000000": 7}))["hare"] == ([0, 1, 3, 5], [30, 47.5, 1200, 7])


def test_stored_dimensions_are_not_trusted():
    assert read(rewritten(with_cells({}), 'dimension ref="A1:C4"', 'dimension ref="A1:B2"')) == WANTED


def test_a_column_past_the_limit_is_refused_unless_it_is_only_formatted():
    with pytest.raises(InputError, match=r"100 columns\. Cell ZZ2 of sheet 'Counts'"):
        read(with_cells({"ZZ2": 1}))
    assert read(with_cells({}, {"ZZ2": "0.00"})) == WANTED


@pytest.mark.parametrize(
    ("end", "added", "words"),
    [
        ("</sheetData>", "<row><c><v>1</v></c></row>" * 5100, "more rows in sheet 'Counts'"),
        ("</sheetData>", f"<row>{'<c/>' * 110_000}</row>", "too much formatting"),
        ("</cellXfs>", "<xf/>" * 110_000, "too much formatting"),
    ],
    ids=["rows", "cells in a row", "styles"],
)
def test_an_oversized_workbook_is_refused(end, added, words):
    with pytest.raises(InputError, match=words):
        read(rewritten(with_cells({}), end, added + end))


def test_rows_are_not_padded():
    assert [len(row.cells) for row in read_grids(with_cells({}))[0].rows] == [3] * 4


@pytest.mark.parametrize("cells", ["B3", "B2 B3 B4", "A4", "B1", "A1 B1 C1", "B2 B3 B4 C2 C3 C4"])
@pytest.mark.parametrize("stored", ["<v/>", "<v>0</v>"], ids=["nothing", "a placeholder"])
def test_a_formula_with_no_value_is_named(cells, stored):
    data = rewritten(with_cells(dict.fromkeys(cells.split(), "=1+1")), NO_VALUE, stored)
    with pytest.raises(InputError, match=f"Cell {cells[:2]} of sheet 'Counts' is a formula.*save it"):
        read(data)


def test_formulas_with_values_or_out_of_the_way_do_no_harm():
    assert read(rewritten(with_cells({"B2": "=5*6"}), NO_VALUE, "<v>30</v>")) == WANTED
    assert read(with_cells({"D1": "both", "D2": "=B2+C2", "A5": "Total", "B5": "=SUM(B2:B4)"})) == WANTED
    blank = rewritten(with_cells({"B3": '=""'}), '<c r="B3"', '<c r="B3" t="str"')
    assert read(blank)["hare"] == ([0, 3], [30, 1200])
    zero = rewritten(rewritten(with_cells({"B3": "=0"}), NO_VALUE, "<v>0</v>"), 'fullCalcOnLoad="1"', "")
    assert read(zero)["hare"][1] == [30, 0, 1200]


def test_a_clock_that_counts_on_past_midnight_is_read_though_it_shows_only_the_hour():
    days = {"A2": 22 / 24, "A3": 23 / 24, "A4": 25 / 24}
    assert read(with_cells(days, dict.fromkeys(days, "h:mm"))) == WANTED


@pytest.mark.parametrize("data", [PLAIN, workbook(Counts=ROWS)], ids=["text", "workbook"])
def test_no_interruption_is_taken_for_damage(data):
    calls = []
    with at_checkpoints(lambda: calls.append(None)):
        read(data)
    assert len(calls) > 10
    for allowed in range(0, len(calls), 3):
        remaining = iter(range(allowed))

        def stop(remaining=remaining):
            if next(remaining, None) is None:
                raise OverLimit

        with at_checkpoints(stop), pytest.raises(OverLimit):
            read(data)


def test_an_upload_is_held_to_the_servers_limit(tmp_path):
    file = {"name": "counts.xlsx", "data": base64.b64encode(with_cells({"A9": "A note"})).decode()}
    session = Session(tmp_path, max_request_seconds=1e-9)
    reply = session.worker.answer(
        Request(edits=[{"id": "file", "action": "load table", "value": file}]), refining=False
    )
    assert (reply["errors"]["file"], reply["private"]) == (frame.OVER_LIMIT, {})
