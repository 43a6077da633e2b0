"""Products without their signs: 2x, x(1 - x), βxy. What could mean two things is an error, never a guess."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from fuzzydash.model.expression import FUNCTIONS, RESERVED
from fuzzydash.model.parser import EquationError, Token
from fuzzydash.text import GREEK

_LETTER = re.compile(r"[^\W\d_](?:_?\d+)?")
_MOST_NEW_LETTERS = 2  # "qEx" is a product; "decay" is a word


@dataclass(frozen=True)
class Vocabulary:
    states: Collection[str]
    parameters: Collection[str]

    def spelling(self, name: str) -> str | None:
        """The known name that this one is, if any. β is beta, and r_1 is r1, when the model has those."""
        if name in self.states or name in self.parameters or name in RESERVED:
            return name

        def canonical(word: str) -> str:
            stem, digits = re.fullmatch(r"(.*?)_?(\d*)", word, re.DOTALL).groups()  # type: ignore[union-attr]
            return GREEK.get(stem, stem) + digits

        return next((known for known in (*self.states, *self.parameters) if canonical(known) == canonical(name)), None)

    def pieces(self, word: str) -> list[str]:
        """The factors that a word stands for, which is just the word unless it reads as a product."""
        if known := self.spelling(word):
            return [known]
        if word.rstrip("0123456789_") in GREEK:
            return [word]
        names = sorted((*self.states, *self.parameters, *GREEK, *FUNCTIONS), key=len, reverse=True)
        pieces, rest = [], word
        while rest:
            letter = _LETTER.match(rest)
            longer = [name for name in names if rest.startswith(name) and not rest[len(name) :][:1].isdigit()]
            piece = max([letter[0] if letter else "", *longer[:1]], key=len)
            if not piece or rest[len(piece) :].startswith("_"):
                return [word]
            pieces.append(self.spelling(piece) or piece)
            rest = rest[len(piece) :]
        new = [piece for piece in pieces if not self.spelling(piece) and piece.isascii() and piece not in GREEK]
        has_a_cue = not new or not word.isascii() or any(piece in (*self.states, *FUNCTIONS) for piece in pieces)
        # "cost" and "tax" are words, whatever their letters could be.
        is_a_word = any(piece in FUNCTIONS for piece in pieces[:-1]) or ("t" in pieces and len(word) > 2)
        return pieces if has_a_cue and len(new) <= _MOST_NEW_LETTERS and not is_a_word else [word]


def _split_words(tokens: list[Token], vocabulary: Vocabulary) -> Iterator[Token]:
    for at, token in enumerate(tokens):
        if token.kind != "name":
            yield token
            continue
        word, pieces, following = (
            token.text,
            vocabulary.pieces(token.text),
            [later.text for later in tokens[at + 1 : at + 4]],
        )
        is_new = pieces == [word] and not vocabulary.spelling(word)
        if is_new and word[:-1] in vocabulary.states and word[-1] in "23":
            remedy = f"Write {word[:-1]}^{word[-1]}; or, for a parameter, add the line {word} = 1."
            raise EquationError(f"Is {word} a power that lost its superscript? {remedy}", token.column)
        if pieces[-1] == "e" and following[0] == "^" and not vocabulary.spelling("e"):
            raise EquationError(
                "Is e Euler's number? Write exp(…); or, for a parameter, add the line e = 1.", token.column
            )
        one_state_in_brackets = following[::2] == ["(", ")"] and following[1] in (*vocabulary.states, "t")
        is_a_word = len(word) > 2 and word.rstrip("0123456789_") not in GREEK and word.isalpha()
        if is_new and following[0] == "(" and (one_state_in_brackets or is_a_word):
            remedy = f"To multiply, write {word}*(…). The functions are {', '.join(FUNCTIONS)}."
            raise EquationError(
                f"'{word}' looks like a function, and there is none of that name. {remedy}", token.column
            )
        yield from (replace(token, text=piece) for piece in pieces)


def _without_time_arguments(tokens: list[Token], states: Collection[str]) -> list[Token]:
    """x(t) is x."""
    kept: list[Token] = []
    for token in tokens:
        kept.append(token)
        if len(kept) > 3 and kept[-4].text in states and [last.text for last in kept[-3:]] == ["(", "t", ")"]:
            del kept[-3:]
    return kept


def with_products_written_out(tokens: list[Token], vocabulary: Vocabulary) -> list[Token]:
    written: list[Token] = []
    after_division = [False]  # for each open bracket: whether the factor being read follows a slash
    for token in _without_time_arguments(list(_split_words(tokens, vocabulary)), vocabulary.states):
        last = written[-1] if written else Token("end", "", 0)
        ends_a_factor = last.text == ")" or (last.kind in ("number", "name") and last.text not in FUNCTIONS)
        if ends_a_factor and (token.text == "(" or token.kind == "name"):
            if after_division[-1]:
                raise EquationError(
                    "Is this factor above or below the line? Add brackets, as in a/(b*c) or (a/b)*c.", token.column
                )
            written.append(Token("sign", "*", token.column))
        written.append(token)
        if token.text == "(":
            after_division.append(False)
        elif token.text == ")" and len(after_division) > 1:
            after_division.pop()
        elif token.text in ("*", "/", ",") or (token.text in ("+", "-") and ends_a_factor):
            after_division[-1] = token.text == "/"
    return written


def spelt_out(tokens: list[Token]) -> str:
    text, last = "", Token("sign", "(", 0)
    for token in tokens:
        is_binary = token.text in ("+", "-") and (last.kind != "sign" or last.text == ")")
        text, last = text + (f" {token.text} " if is_binary else ", " if token.text == "," else token.text), token
    return text
