"""The inputs, ranked by how much they widen the bands."""

import numpy as np

from fuzzydash.approaches.sensitivity import Sensitivity
from fuzzydash.arrays import Json
from fuzzydash.figures import parts
from fuzzydash.figures.style import Style
from fuzzydash.inputs.problem import ORDER, order_name, printed_name
from fuzzydash.scenario.core import Scenario, label
from fuzzydash.text import round_up, symbol

MOST_RANKED = 12

_LONGEST_NAME = 26
_PATTERNS = ("", "/", ".", "x", "\\", "-", "|", "+")


def input_name(scenario: Scenario, name: str) -> str:
    """`b21` or `x(0)`, with its meaning."""
    if name == ORDER or name in map(order_name, scenario.equations):
        return "σ order" if name == ORDER else f"σ order of {symbol(name[2:-1])}"
    return f"{printed_name(name)} {scenario.labels.get(name.removesuffix('(0)'), '')}".strip()


def ranking_figure(scenario: Scenario, found: Sensitivity, style: Style) -> Json:
    names = list(found.shares)[:MOST_RANKED]
    shares = np.nan_to_num([list(found.shares[name].values()) for name in names]).ravel().tolist()
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": parts.packed([found.shares[name][state] for name in names]),
            "y": list(range(len(names))),
            "name": parts.plain(label(scenario, state)[:30]),
            "marker": {
                "color": style.colour(index),
                "pattern": {
                    "shape": _PATTERNS[index % 8],
                    "fillmode": "overlay",
                    "fgcolor": style.paper,
                    "solidity": 0.15,
                },
            },
            "hovertemplate": "%{x:.1%}",
            "showlegend": True,
        }
        for index, state in enumerate(scenario.states)
    ]
    span = [1.05 * min(0, *shares), round_up(1.05 * max(shares)) or 1]
    title = parts.wrapped("Band removed if known", style.letters(24))
    rows: Json = {
        "range": [len(names) - 0.5, -0.5],
        "tickvals": list(range(len(names))),
        "ticktext": [parts.wrapped(input_name(scenario, name), style.letters(_LONGEST_NAME), 1) for name in names],
        "tickfont": {"size": 11 * min(style.scale, 1.2)},  # or a dozen rows would touch
    }
    return parts.figure(
        style,
        traces,
        "ranking",
        xaxis=parts.axis(style, title, range=span, tickformat=".0%", tickangle=0, nticks=5, fixedrange=True),
        yaxis=parts.axis(style, **rows, automargin=True, fixedrange=True, showgrid=False, zeroline=False),
    )
