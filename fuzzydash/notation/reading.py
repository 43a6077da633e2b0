"""A block of typed text → equations, values, and notes on how it was read."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from fuzzydash.errors import InputError
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.model.expression import RESERVED, names_in
from fuzzydash.model.parser import MAX_LENGTH, NAME, EquationError, parse, parse_tokens, tokenize
from fuzzydash.notation.characters import Text, plain_line
from fuzzydash.notation.products import Vocabulary, spelt_out, with_products_written_out
from fuzzydash.text import GREEK, read_number

MAX_TEXT_LENGTH = 60_000
_MOST_LINES = 400

_NAME = f"({NAME.pattern})"
_OF_TIME = r"(?:\(t\))?"
# Matched against a left-hand side with its spaces removed.
_DERIVATIVES = (
    rf"{_NAME}'{_OF_TIME}",
    rf"\(*d{_NAME}{_OF_TIME}\)?/\(?dt\)*",
    rf"\(*d\)?/\(?dt\)*\(?{_NAME}{_OF_TIME}\)?",
    rf"D(?:_t)?\^\(?(?:sigma|alpha|[^\W\d])\)?(?:_t)?\(?{_NAME}{_OF_TIME}\)?",
)
_NUMBERS = re.compile(r"[\[(]?[-+\d.,;\seE]*\d[\d.\s]*[\])]?")


@dataclass
class Reading:
    equations: dict[str, str] = field(default_factory=dict)  # in the strict language
    parameters: dict[str, FuzzyNumber] = field(default_factory=dict)  # from lines such as r = 0.5
    initial: dict[str, FuzzyNumber] = field(default_factory=dict)  # and x(0) = 3
    notes: list[str] = field(default_factory=list)
    value_lines: set[int] = field(default_factory=set)


def _statements(source: str) -> Iterator[tuple[Text, Text]]:
    """Each left and right side. A line with no = carries on the one before."""
    lines = re.split(r"\r\n|[\r\n\u2028]", source)
    if len(source) > MAX_TEXT_LENGTH or len(lines) > _MOST_LINES:
        raise EquationError(
            f"This is too long: the limit is {_MOST_LINES} lines and {MAX_TEXT_LENGTH:,} characters.", 1
        )
    joined: list[Text] = []
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LENGTH + 60:
            raise EquationError(f"This line is too long: the limit is {MAX_LENGTH} characters.", MAX_LENGTH, number)
        text = plain_line(line, number)
        carries_on = joined and (re.match(r"\s*[-+*/)\]]", text.text) or re.search(r"[-+*/^(\[=]$", joined[-1].text))
        if "=" in text.text:
            joined.append(text)
        elif text.text and carries_on:
            joined[-1] += text
        elif text.text:
            raise text.error("This line has no =. Write an equation such as x' = r*x, or start a comment with #.")
    for text in joined:
        at = text.text.index("=")
        yield text[:at], text[at + 1 :]


def _value(right: Text) -> FuzzyNumber | None:
    """A number, or a bracketed list of them; None for anything else."""
    typed = right.text.strip()
    if len(typed) > 200 or not _NUMBERS.fullmatch(typed):
        return None
    bracketed = typed[0] in "[("
    try:
        parts = re.split(";" if ";" in typed else ",", typed.strip("[]()")) if bracketed else [typed]
        points = [read_number(part, "") for part in parts]
    except InputError as error:
        if "could be" in error.problem:
            raise right.error(error.problem, 1) from None
        return None
    try:
        return FuzzyNumber(tuple(points))
    except ValueError as error:
        raise right.error(str(error), 1) from None


def _sort(source: str, reading: Reading) -> dict[str, Text]:
    """Put the values in the reading, and give each state's right-hand side."""
    rates: dict[str, Text] = {}
    unmarked, marked = [], False
    for left, right in _statements(source):
        compact, value = "".join(left.text.split()), _value(right)
        derivative = next(filter(None, (re.fullmatch(pattern, compact) for pattern in _DERIVATIVES)), None)
        start = re.fullmatch(rf"{_NAME}\(0\)", compact)
        match = derivative or start or re.fullmatch(_NAME, compact)
        if match is None:
            raise left.error("The left side must be a rate such as x' or dx/dt, a parameter, or a start such as x(0).")
        if start and value is None:
            raise right.error("A starting value is a number, or points such as [1, 2, 3].", 1)
        table = reading.initial if start else reading.parameters if value and not derivative else rates
        if match[1] in table or match[1] in RESERVED:
            problem = (
                "has its own meaning in equations. Choose another name" if match[1] in RESERVED else "is given twice"
            )
            raise left.error(f"{match[1]} {problem}.")
        if value and not derivative:
            (reading.initial if start else reading.parameters)[match[1]] = value
            reading.value_lines.add(left.places[0][0])
        else:
            rates[match[1]] = right
            marked |= bool(derivative)
            unmarked += [] if derivative else [(match[1], left)]
    if marked and unmarked:
        name, left = unmarked[0]
        remedy = f"Then write {name}' =. A formula for {name} must be written out where it is used."
        raise left.error(f"Is this the rate of {name}? {remedy}")
    if not rates:
        raise EquationError("There is no equation yet. Write one such as x' = r*x*(1 - x/K).", 1)
    return rates


def read_expression(right: Text, vocabulary: Vocabulary) -> tuple[str, bool]:
    """The strict text, and whether anything had to be read into it."""
    right = right.replace(r"\[", "(").replace(r"\]", ")")
    if label := re.search(r"(?<=[\w)])\s+\(\d+[a-z]?\)$", right.text):
        raise right.error(
            "Is this an equation's number? Remove it; or, to multiply, write *.", label.end() - len(label[0].strip())
        )
    try:
        tokens = list(tokenize(right.text))
        written = with_products_written_out(tokens, vocabulary)
        parse_tokens(written)
        text = spelt_out(written)
        parse(text)
    except EquationError as error:
        raise right.error(error.problem, error.column - 1) from None
    return text, [token.text for token in written].count("*") > [token.text for token in tokens].count("*")


def read_model(source: str, parameters: Collection[str] = ()) -> Reading:
    """`parameters` are names that already exist, and so are never split. Raises `EquationError`."""
    reading = Reading()
    rates = _sort(source, reading)
    alone = {
        word
        for right in rates.values()
        for word in re.findall(rf"(?<![^\W\d])({NAME.pattern})(?!\w|\s*[(^])", right.text)
        if (len(word) == 1 and word != "e") or word in GREEK
    }
    known = Vocabulary(list(rates), [name for name in (*reading.parameters, *parameters) if name not in rates])
    vocabulary = Vocabulary(
        known.states, [*known.parameters, *sorted(word for word in alone if not known.spelling(word))]
    )
    for state, right in rates.items():
        reading.equations[state], guessed = read_expression(right, vocabulary)
        if guessed:
            reading.notes.append(f"Line {right.places[0][0]} was read as {state}' = {reading.equations[state]}")
        for name in names_in([parse(reading.equations[state])]):
            if re.fullmatch("[A-Za-z]{2,3}", name) and not known.spelling(name) and name not in GREEK:
                reading.notes.append(f"{name} was read as one name. For a product, write {'*'.join(name)}.")
    return reading
