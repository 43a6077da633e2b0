import random
import re
import shutil
import subprocess

import pytest

from fuzzydash import Scenario, example
from fuzzydash.exports.latex.characters import escape
from fuzzydash.exports.latex.document import table_file, to_latex
from fuzzydash.exports.latex.equations import equations_to_latex
from fuzzydash.model.parser import parse
from fuzzydash.model.typesetting import equation_element
from fuzzydash.scenario.showing import typeset_model
from fuzzydash.tables import Table
from tests.test_exports import HOSTILE


@pytest.fixture
def faults(tmp_path):
    """What pdfLaTeX finds wrong with a file in a plain article."""
    if not shutil.which("pdflatex") or subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode:
        pytest.skip("needs pdflatex and booktabs")

    def compiled(text, size="10pt"):
        (tmp_path / "part.tex").write_text(text, encoding="utf-8")
        (tmp_path / "paper.tex").write_text(
            rf"\documentclass[{size}]{{article}}\usepackage{{amsmath,booktabs}}"
            r"\begin{document}\input{part}\clearpage\listoftables\end{document}"
        )
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper"]
        subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60)
        log = (tmp_path / "paper.log").read_text(errors="replace")
        assert "Output written" in log
        return re.findall(r"^!.*|Overfull.*|Float too large.*|Missing character.*", log, re.MULTILINE)

    return compiled


@pytest.mark.parametrize("name", ["opening", "stage-structured", "mutualism", "khan-table-2"])
def test_examples_fit_the_page(name, faults):
    text = to_latex(example(name))
    assert faults(text) == faults(text, "12pt") == []


def test_anyone_s_names_labels_and_units_compile(faults):
    scenario = Scenario(
        equations={"Ñ": "ϕ*Ñ*(1 - Ñ/К) - größe*Ñ*рысь", "рысь": "Ñ*рысь - рысь"},
        parameters={"ϕ": [1, 2, 3], "К": 4, "größe": 1},
        initial={"Ñ": 1, "рысь": 1},
        labels={"Ñ": "兔 🐇 " + "W" * 150, "рысь": HOSTILE, "К": "Łódź «pond» — 5 ‰ ≥ ½"},
        units={"Ñ": "km⁻²", "ϕ": "µg·L⁻¹ °C", "К": "m³\u00a0ha⁻¹"},
        run={"t_end": 2, "points": 3},
    )
    assert faults(to_latex(scenario)) == []


def test_every_character_compiles(faults):
    codes = [*range(0x500), *range(0x1D00, 0x2300), *range(0x3380, 0x33E0), 0xFB01, 0xFF3C, 0xFF5B, 0x1D6FC]
    rows = [["".join(map(chr, codes[at : at + 14]))] for at in range(0, len(codes), 14)]
    assert faults(table_file(Table("Characters ж⁻²", ["Text"], rows))) == []


def test_tables_of_any_shape_fit_and_lose_no_cell(faults):
    pick = random.Random(0)
    words = ["Wolves", "of", "unstable", "MMMM", "−1.2345e−12", "±", "0.25i,", "x" * 40, "σ"]
    files = []
    for width, height in [(1, 0), (2, 90), (25, 11), (19, 40), (5, 3)]:
        lengths = [pick.choice([0, 0, 1, 3, 9]) for _ in range(width)]
        header, *rows = (
            [" ".join([*pick.choices(words, k=length), f"{row}.{at}e"]) for at, length in enumerate(lengths)]
            for row in range(height + 1)
        )
        files.append(table_file(Table("Shape", header, rows)) + "\\clearpage\n")
        assert all(escape(cell) in files[-1] for row in rows for cell in row)
    assert faults("".join(files)) == faults("".join(files), "12pt") == []


def test_a_long_equation_breaks_between_terms(faults):
    long = " - ".join(f"beta{k}*x*y/(1 + h{k}*x) + growth*x^2" for k in range(9))
    text = equations_to_latex([equation_element("x", parse(long)), equation_element("y", parse("-y"))])
    assert text.count(r"\frac") == 9
    assert faults(text) == []


def test_units_and_accents_are_set_as_written():
    assert escape("km⁻² µg Gödel") == r"km$^{-2}$ $\mu$g G\"{o}del"


def test_europe_s_letters_and_common_signs_need_no_unicode_engine(faults):
    text = table_file(Table("Ryś ąę", ["Text"], [["ą Ę į ș Ț"], ["þ ð đ ŋ"], ["© ® ¢ ¬"], ["x̄ N̂ ǰ"]]))
    assert "unicodechar" not in text
    assert r"\={x}" in text
    assert faults(text) == []


TERMS = " - ".join(f"attack{k}*prey*predator^{k}" for k in range(2, 9))


@pytest.mark.parametrize(
    ("state", "rate"),
    [
        ("prey", "prey*(growth*(1 - prey/capacity) - attack*predator/(1 + attack*handling*prey) - catch*effort)"),
        ("snowshoe_hare_density", "intrinsic_growth_rate*snowshoe_hare_density*(1 - snowshoe_hare_density/K)"),
        ("x" * 40, f"{'y' * 40}*{'z' * 40}"),
        ("x", f"2*({TERMS})/(1 + h*x)"),
        ("x", f"x/({TERMS})*y + ({TERMS})/({TERMS})"),
        ("x", f"sqrt({TERMS})^3 + ({TERMS})^2 + x^({TERMS})"),
        ("x", f"-x*(1 - max(abs({TERMS}), floor({TERMS}), exp(-({TERMS}))))"),
    ],
    ids=range(7),
)
def test_a_long_term_breaks_inside_its_brackets(state, rate, faults):
    text = equations_to_latex([equation_element(state, parse(rate)), equation_element("y", parse("-y"))])
    assert text.count("attack") == rate.count("attack")
    assert faults(text) == faults(text, "12pt") == []


@pytest.mark.parametrize(
    ("rate", "written"),
    [
        ("x*(S)", "x(S)"),
        ("(S)/h*y", r"\frac{1}{h}(S)y"),
        ("x/(S)", "x(S{)}^{-1}"),
        ("(a + b)/(S)", "(a+b)(S{)}^{-1}"),
        ("sqrt(S)^3", "((S{)}^{1/2}{)}^{3}"),
        ("(a + b)^(S)", r"\mathrm{pow}((a+b),S)"),
    ],
)
def test_a_broken_formula_keeps_its_meaning(rate, written):
    text = equations_to_latex([equation_element("x", parse(rate.replace("S", "+".join("z" * 40))))])
    bare = re.sub(r"\\(nonumber|quad|big+[lr]|left|right|cdot|,|\\)|[&\s]", "", text)
    assert f"={written}\\end" in bare.replace("+".join("z" * 40), "S")


def test_definitions_and_every_kind_of_function_compile(faults):
    arguments = ", ".join(f"argument_number{k}" for k in range(6))
    definitions = {
        "season": "floor(t/12) + log10(1 + x) + heav(t - 1)*mod(t, 2)",
        "holling_2(u, h)": "u/(1 + h*u)",
        f"many({arguments})": arguments.replace(",", " +"),
    }
    rate = "-holling_2(x, 2)*season - many(x, x, x, x, x, x)"
    scenario = Scenario(equations={"x": rate}, definitions=definitions, initial={"x": 1})
    text = equations_to_latex(typeset_model(scenario).values())
    assert r"\lfloor" in text
    assert faults(text) == faults(text, "12pt") == []
