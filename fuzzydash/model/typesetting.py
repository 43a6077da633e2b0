"""Expressions as a reader sees them: as MathML, as LaTeX, and as text that parses again."""

import html
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from fuzzydash.model.definitions import Definition
from fuzzydash.model.expression import TIME, Expr, fold
from fuzzydash.text import GREEK

# A MathML element: its tag, and then its text or its children.
Element = tuple[Any, ...]

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_MOST_STACKED_FRACTIONS = 4
_THIN_SPACE: Element = ("mspace",)
_LATEX_LETTERS = {letter: f"\\{'epsilon' if name == 'eps' else name} " for name, letter in GREEK.items()} | {
    "π": "\\pi "
}
_LATEX_OPERATORS = {"−": " - ", "+": " + ", "·": " \\cdot ", "=": " = ", ",": ", ", "⌊": "\\lfloor ", "⌋": "\\rfloor "}


class _Typeset(NamedTuple):
    row: list[Element]
    binding: int
    fractions: int = 0


def name_element(name: str) -> Element:
    """`b12` and `b_12` get a subscript, and `beta` its letter."""
    stem, subscript = re.fullmatch(r"(.+?)(_.+|\d*(?:_[lu])?)", name, re.DOTALL).groups()  # type: ignore[union-attr]
    base = ("mi", GREEK.get(stem, stem))
    subscript = subscript.strip("_").replace("_", ",")
    return ("msub", base, ("mn" if subscript.isdigit() else "mi", subscript)) if subscript else base


def _number(expr: Expr) -> _Typeset:
    if expr.name:
        return _Typeset([("mi", "π")], _ATOM)
    digits, _, exponent = f"{expr.value:.12g}".partition("e")
    if not exponent:
        return _Typeset([("mn", digits)], _ATOM)
    return _Typeset([("mn", digits), ("mo", "·"), ("msup", ("mn", "10"), ("mn", str(int(exponent))))], _PRODUCT)


def _fenced(row: Sequence[Element], left: str = "(", right: str = ")") -> Element:
    return ("mrow", ("mo", left), *row, ("mo", right))


def _at_least(part: _Typeset, binding: int) -> list[Element]:
    return part.row if part.binding >= binding else [_fenced(part.row)]


def _between_factors(left: Element, right: Element) -> Element:
    def word(element: Element) -> bool:
        return word(element[1]) if element[0] in ("msub", "msup") else element[0] == "mi" and len(element[1]) > 1

    starts_with_digit = right[0] == "mn" or (right[0] == "msup" and right[1][0] == "mn")
    bracket = right[1] if right[0] == "msup" else right
    # Without its dot, x·(t − 1) would be a delay.
    seems_a_time = bracket[:2] == ("mrow", ("mo", "(")) and ("mi", TIME) in bracket and left[0] != "mn"
    is_mixed_number = (left[0], right[0]) == ("mn", "mfrac")
    needs_a_dot = word(left) or word(right) or starts_with_digit or is_mixed_number or seems_a_time
    return ("mo", "·") if needs_a_dot else _THIN_SPACE


def _applied(function: Element, arguments: Sequence[Sequence[Element]]) -> Element:
    inside = [element for argument in arguments for element in (("mo", ","), *argument)][1:]
    return ("mrow", function, _fenced(inside))


def _rule(expr: Expr, parts: list[_Typeset]) -> _Typeset:
    if not parts:
        return _number(expr) if expr.op == "number" else _Typeset([name_element(expr.name)], _ATOM)
    a, b, fractions = parts[0], parts[-1], max(part.fractions for part in parts)
    match expr.op:
        case "neg":
            return _Typeset([("mo", "−"), *_at_least(a, _PRODUCT)], _SUM, fractions)
        case "+" | "-":
            return _Typeset([*a.row, ("mo", expr.op.replace("-", "−")), *_at_least(b, _PRODUCT)], _SUM, fractions)
        case "*":
            signed = expr.args[0].op == "neg" or (a.row[0] == ("mo", "−") and expr.args[0].op == "*")
            left, right = a.row if signed else _at_least(a, _PRODUCT), _at_least(b, _PRODUCT)
            return _Typeset(
                [*left, _between_factors(left[-1], right[0]), *right], _SUM if signed else _PRODUCT, fractions
            )
        case "/" if fractions < _MOST_STACKED_FRACTIONS:
            return _Typeset([("mfrac", ("mrow", *a.row), ("mrow", *b.row))], _POWER, fractions + 1)
        case "/":
            return _Typeset([*_at_least(a, _PRODUCT), ("mo", "/"), _fenced(b.row)], _PRODUCT, fractions)
        case "^":
            return _Typeset([("msup", *_at_least(a, _ATOM), ("mrow", *b.row))], _POWER, fractions)
        case "delay":
            when = [("mi", TIME), ("mo", "−"), *_at_least(b, _PRODUCT)]
            return _Typeset([_applied(a.row[0], [when])], _POWER, fractions)
        case "sqrt":
            return _Typeset([("msqrt", *a.row)], _ATOM, fractions)
        case "abs":
            return _Typeset([_fenced(a.row, "|", "|")], _ATOM, fractions)
        case "floor":
            return _Typeset([_fenced(a.row, "⌊", "⌋")], _ATOM, fractions)
    function = name_element(expr.name or expr.op)
    return _Typeset([_applied(function, [part.row for part in parts])], _POWER, fractions)


@lru_cache(maxsize=256)
def equation_element(state: str, rate: Expr) -> Element:
    derivative = ("msup", ("mi", "D"), ("mi", "σ"))
    return ("math", derivative, name_element(state), ("mo", "="), *fold([rate], _rule)[0].row)


@lru_cache(maxsize=256)
def definition_element(definition: Definition) -> Element:
    name, arguments = name_element(definition.name), [[name_element(name)] for name in definition.arguments]
    left = _applied(name, arguments) if arguments else name
    return ("math", left, ("mo", "="), *fold([definition.body], _rule)[0].row)


def as_markup(element: Element) -> str:
    tag, *children = element
    attributes = {"mspace": ' width="0.15em"', "math": ' displaystyle="true"'}.get(tag, "")
    inside = "".join(html.escape(child) if isinstance(child, str) else as_markup(child) for child in children)
    return f"<{tag}{attributes}>{inside}</{tag}>"


def as_latex(element: Element) -> str:
    tag, *children = element
    if tag in ("mi", "mn", "mo"):
        text = children[0].replace("_", "\\_")
        letters = "".join(_LATEX_LETTERS.get(letter, letter) for letter in text)
        return f"\\mathrm{{{letters}}}" if tag == "mi" and len(text) > 1 else _LATEX_OPERATORS.get(text, letters)
    parts = [as_latex(child) for child in children]
    if tag == "mrow" and children[0] in (("mo", "("), ("mo", "|"), ("mo", "⌊")):
        return f"\\left{parts[0]}{''.join(parts[1:-1])}\\right{parts[-1]}"
    patterns = {"msub": "{}_{{{}}}", "msup": "{{{}}}^{{{}}}", "mfrac": "\\frac{{{}}}{{{}}}", "mspace": "\\,"}
    if tag in patterns:
        return patterns[tag].format(*parts)
    return f"\\sqrt{{{''.join(parts)}}}" if tag == "msqrt" else "".join(parts)


def as_source(root: Expr) -> str:
    def rule(expr: Expr, parts: list[tuple[str, int]]) -> tuple[str, int]:
        def at_least(index: int, binding: int) -> str:
            return parts[index][0] if parts[index][1] >= binding else f"({parts[index][0]})"

        match expr.op:
            case "name" | "number":
                return expr.name or f"{expr.value:.17g}", _ATOM if expr.value >= 0 else _SUM
            case _ if expr.series and expr.args[0].name == TIME:
                return expr.name, _ATOM
            case "delay":
                return f"{parts[0][0]}({TIME} - {at_least(1, _PRODUCT)})", _ATOM
            case "neg":
                return f"-{at_least(0, _PRODUCT)}", _SUM
            case "+" | "-":
                return f"{parts[0][0]} {expr.op} {at_least(1, _PRODUCT)}", _SUM
            case "*" | "/":
                return (
                    f"{at_least(0, _PRODUCT)}{expr.op}{at_least(1, _PRODUCT if expr.op == '*' else _POWER)}",
                    _PRODUCT,
                )
            case "^":
                return f"{at_least(0, _ATOM)}^{at_least(1, _ATOM)}", _POWER
        return f"{expr.name or expr.op}({', '.join(text for text, _ in parts)})", _ATOM

    return fold([root], rule)[0][0]
