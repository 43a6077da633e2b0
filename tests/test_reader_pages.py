"""Mathematics as it comes off a page: with its sentences, its tables and its layout."""

import pytest

from fuzzydash.encoding import decode
from fuzzydash.notation.reading import read_model
from tests.reader_checks import assert_reads_as, numbers, refusal

MODEL = "$$\\dot x = \\beta x - m_1 x^2$$\n"
MARKDOWN = r"""
| Symbol | Meaning | Value | Source |
|---|---|---|---|
| $\beta$ | births | 0.25 | counted |
| $m_1$ | crowding | $3 \times 10^{-2}$ | fitted |
| $x(0)$ | stock | 12 | |
"""
TABULAR = r"""\begin{table}[h]
\caption{What was used}
\begin{tabular}{lll}
\hline
\textbf{Parameter} & \textbf{Meaning} & \textbf{Baseline value} \\ \hline
$\beta$ & births & $\frac{1}{4}$ \\
$m_{1}$ & crowding & 0.03 \\
$x(0)$ & stock & 12 \\
\hline
\end{tabular}
\end{table}"""


def rate(x, β, m_1):
    return β * x - m_1 * x**2


@pytest.mark.parametrize("table", [MARKDOWN, TABULAR], ids=["Markdown", "LaTeX"])
def test_a_table_gives_values(table):
    reading = assert_reads_as(MODEL + table, "x", rate)
    assert numbers(reading.parameters) == pytest.approx({"β": 0.25, "m_1": 0.03})
    assert numbers(reading.initial) == {"x": 12}
    assert not assert_reads_as(reading.without_values, "x", rate).parameters


@pytest.mark.parametrize("cell", ["0.2-0.4", "varied", "0.2, 0.4", "5 (2)"])
def test_a_cell_that_is_not_one_number_gives_no_value(cell):
    reading = read_model(MODEL + MARKDOWN.replace("0.25", cell))
    assert list(reading.parameters) == ["m_1"]
    assert "The words on line 5 were passed over." in reading.notes


@pytest.mark.parametrize(
    ("table", "headings", "place"),
    [
        (MARKDOWN.replace("Source", "Other value"), "'Value' and 'Other value'", (3, 30)),
        (TABULAR.replace("Meaning", "Low value"), "'Low value' and 'Baseline value'", (6, 51)),
    ],
    ids=["Markdown", "LaTeX"],
)
def test_a_table_with_two_columns_of_values_is_refused(table, headings, place):
    error = refusal(MODEL + table)
    assert error.problem == f"This table has 2 columns of values, {headings}. Keep one, and head it Value."
    assert (error.line, error.column) == place


@pytest.mark.parametrize(
    "text",
    [
        MODEL + "The pond is stocked at $t = 0$ and then left alone.",
        MODEL + "- $m_1$ = crowding among adults (per head)",
        "$$\\dot x = \\beta x - c$$\nDabei $c = m_1 x^2$",
        "Crowded growth, Eq. (4.2): x' = β*x - m_1*x^2\nOur values: β = 2",
    ],
)
def test_words_are_passed_over_with_a_note(text):
    assert any("passed over" in note for note in assert_reads_as(text, "x", rate).notes)


def test_a_condition_before_a_colon_is_not_passed_over():
    refusal("For t > 4: x' = -x")


def test_a_row_may_start_with_a_sign():
    text = "\\begin{aligned}\n^C D^q u &= v \\\\\n^C D^q v &= w \\\\\n-\\dot w &= u\n\\end{aligned}"
    assert_reads_as(text, "u v w", lambda u, v, w: [v, w, -u])


def test_an_indented_display_carries_on():
    assert_reads_as("$$\\dot x = \\beta x$$\n$$\\qquad - m_1 x^2$$", "x", rate)
    assert "no =" in refusal("$$\\dot x = \\beta x$$\nand the loss is\n$$- m_1 x^2$$").problem


def test_a_subscript_with_no_braces():
    assert_reads_as(r"\dot x = \kappa_wW - x", "x", lambda κ_w, W, x: κ_w * W - x)
    reading = assert_reads_as(r"\dot x = \kappa_on - x", "x", lambda κ_on, x: κ_on - x)
    assert "κ_on was read as one name. For a product, write κ_o*n." in reading.notes


def test_a_stray_byte_does_not_turn_greek_into_squares():
    assert decode("x' = β*x # caf".encode() + b"\xe9", "file") == ("x' = β*x # café", True)
