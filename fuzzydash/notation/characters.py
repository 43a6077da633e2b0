"""Typographic and LaTeX characters, made plain. Each plain character remembers where it came from."""

import re
import unicodedata
from dataclasses import dataclass

from fuzzydash.model.parser import EquationError
from fuzzydash.text import GREEK

Place = tuple[int, int]  # line and column, from 1

_PLAIN = {
    **dict.fromkeys("−–—‐‑‒", "-"), **dict.fromkeys("×·⋅∗∙•", "*"), **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("′’´‘`", "'"), **dict.fromkeys("$&\u200b\ufeff\u00ad\u2061", ""),
    "\u2062": " ", "√": " sqrt", "ˆ": "^",
}  # fmt: skip
_COMMANDS = {
    **GREEK, "pi": "π", "varphi": "φ", "varepsilon": "ε", "cdot": "*", "times": "*", "ln": " log", "arctan": " atan",
    **{name: f" {name}" for name in ("exp", "log", "sin", "cos", "tan", "tanh", "sqrt", "min", "max")},
    **dict.fromkeys(("left", "right", "big", "Big", "bigl", "bigr", "quad", "qquad"), ""),
}  # fmt: skip
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"


@dataclass(frozen=True)
class Text:
    text: str
    places: tuple[Place, ...]  # one for each character, and one for the end

    def __getitem__(self, span: slice) -> "Text":
        start, stop, _ = span.indices(len(self.text))
        return Text(self.text[start:stop], self.places[start : stop + 1])

    def __add__(self, other: "Text") -> "Text":
        return Text(self.text + other.text, self.places[:-1] + other.places)

    def error(self, problem: str, at: int = 0) -> EquationError:
        line, column = self.places[min(max(at, 0), len(self.text))]
        return EquationError(problem, column, line)

    def replace(self, pattern: str, *pieces: str | int) -> "Text":
        """Replace each match with pieces: text, or the number of one of its groups."""
        text, places, position = [], list[Place](), 0
        for match in re.finditer(pattern, self.text):
            for piece in (slice(position, match.start()), *pieces):
                span = slice(*match.span(piece)) if isinstance(piece, int) else piece
                text.append(span if isinstance(span, str) else self.text[span])
                places += [self.places[match.start()]] * len(span) if isinstance(span, str) else self.places[span]
            position = match.end()
        return Text("".join(text), (*places, self.places[position])) + self[position:]


def _plain_characters(line: str, number: int) -> Text:
    text, places, raised = "", list[Place](), False
    for column, character in enumerate(line + " ", 1):
        was_raised, raised = (
            raised,
            unicodedata.decomposition(character).startswith("<super>"),
        )
        plain = "".join(_PLAIN.get(one, one) for one in _PLAIN.get(character, unicodedata.normalize("NFKC", character)))
        decomposed = unicodedata.normalize("NFD", plain)
        plain = decomposed[:-1] + "'" if decomposed.endswith("\u0307") else plain  # Newton's dot
        plain = ("^(" if raised and not was_raised else ")" if was_raised and not raised else "") + plain
        text, places = text + plain, places + [(number, column)] * len(plain)
    return Text(text[:-1], tuple(places))


def plain_line(line: str, number: int) -> Text:
    """One line without its comment, in the characters that the parser knows."""
    text = _plain_characters(re.split(r"#|//|(?<![\w)])%", line)[0], number)
    text = text.replace(r"\\\\\s*$", "").replace(r"\\[,;! ]", " ").replace(r"\\(?:mathrm|text|mathit)" + _GROUP, 1)
    for command, plain in _COMMANDS.items() if "\\" in text.text else ():
        text = text.replace(rf"\\{command}(?![A-Za-z])", plain)
    text = text.replace(r"\\dot\s*" + _GROUP, 1, "'").replace(r"_\{(\w+)\}", "_", 1)
    for _ in range(4):
        text = text.replace(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}", "((", 1, ")/(", 2, "))")
    text = text.replace(r"\{", "(").replace(r"\}", ")").replace(r"(?<![^\W\d])ln(?=\s*[(\[])", "log")
    return text.replace(r"[\s,;.]+$", "") if text.text.strip() else text[:0]
