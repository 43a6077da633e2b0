"""The range of each slider, which is also the range that sweeps and maps on the page cover."""

from fuzzydash.model.expression import TIME
from fuzzydash.scenario.sections import Contents
from fuzzydash.text import round_up

ORDER_RANGE = (0.1, 1.0)


def slider_range(scenario: Contents, name: str) -> tuple[float, float]:
    """The range that the scenario gives, or else from zero to about twice the value. It always holds the value."""
    if name == TIME:
        return scenario.ranges.get(TIME, (0.0, round_up(3 * scenario.run.t_end)))
    points = (scenario.initial if name in scenario.initial else scenario.parameters)[name].points
    low, high = scenario.ranges.get(name) or (0.0 - round_up(-2 * points[0]), round_up(2 * points[-1]))
    return (min(low, points[0]), max(high, points[-1])) if low < high else (0.0, 1.0)
