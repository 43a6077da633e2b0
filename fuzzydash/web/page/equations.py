"""The equations above the sliders, in terms that can wrap and that light up as a slider is touched."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from fuzzydash.arrays import Json
from fuzzydash.model.typesetting import Element, name_element
from fuzzydash.scenario.core import Scenario
from fuzzydash.scenario.showing import typeset_model

_SIGNS = (("mo", "+"), ("mo", "−"))
_OPENING, _EQUALS = ("mo", "("), ("mo", "=")
_MOST_KEPT_TOGETHER = 2  # terms in a bracket


def _split(row: Sequence[Element]) -> list[list[Element]]:
    """A sum's terms, each with its sign."""
    terms: list[list[Element]] = []
    for element in row:
        if element in _SIGNS or not terms:
            terms.append([])
        terms[-1].append(element)
    return terms


def _terms(row: Sequence[Element]) -> Iterator[list[Element]]:
    """A bracket is opened up if it is long, or is the whole rate, as in x(r − bx − cy)."""
    terms = _split(row)
    for term in terms:
        pieces: list[list[Element]] = [[]]
        for element in term:
            inside = element[2:-1] if element[:2] == ("mrow", _OPENING) else ()
            if len(_split(inside)) > (_MOST_KEPT_TOGETHER if len(terms) > 1 else 1):
                first, *others = _terms(inside)
                pieces[-1] += [("mtext", "("), *first]
                pieces += others
                pieces[-1].append(("mtext", ")"))
            else:
                pieces[-1].append(element)
        yield from pieces


def _linked(element: Element, links: Mapping[Element, Json]) -> Element | Json:
    if element in links:
        return {**links[element], "element": element}
    return tuple(child if isinstance(child, str) else _linked(child, links) for child in element)


@lru_cache(maxsize=64)
def _lines(formulas: tuple[Element, ...], states: tuple[str, ...], parameters: tuple[str, ...]) -> list[list[Element]]:
    links: dict[Element, Json] = {name_element(name): {"control": f"parameters.{name}"} for name in parameters}
    links |= {name_element(state): {"species": index} for index, state in enumerate(states)}
    lines = []
    for index, (_, *row) in enumerate(formulas):
        split = row.index(_EQUALS) + 1
        left: Sequence[Element | Json] = row[:split]
        if index < len(states):
            order, state, _ = left
            start = {"control": f"initial.{states[index]}", "species": index, "element": state}
            left = [{"control": f"run.sigma run.sigma.{states[index]}", "element": order}, start, _EQUALS]
        terms = ([_linked(element, links) for element in term] for term in _terms(row[split:]))
        lines.append([("math", *pieces) for pieces in (left, *terms)])
    return lines


def equations(scenario: Scenario) -> Json:
    """Each line is its left side and then its terms. A name that has a slider or a colour is wrapped to say so."""
    lines = _lines(tuple(typeset_model(scenario).values()), scenario.states, tuple(scenario.parameters))
    return {"kind": "equations", "id": "equations", "lines": lines}
