import numpy as np
import pytest

from fuzzydash import InputError, analyze, example, fuzzy_equilibrium, sensitivity, sweep
from fuzzydash.reports.verdict import summarise
from tests.truth import codes, model

OPENING = example("opening")
QUOTA = model("r*x*(1 - x/50) - H", 40, {"r": [0.6, 0.8, 1], "H": 2}).with_changes(
    harvest={"effort": "H", "catches": {"x": "H"}}, ranges={"H": [0, 15]}
)


def holling(**parameters):
    return example("holling").with_changes(parameters=parameters)


def sureness(scenario):
    """The possibility and necessity of the largest equilibrium with most species."""
    found = max(analyze(scenario).equilibria, key=lambda one: (one.feasible, np.count_nonzero(one.point), one.point[0]))
    return pytest.approx((found.possibility, found.necessity), abs=2e-3)


def events(swept):
    return [(event.kind, pytest.approx(event.value, rel=1e-6, abs=1e-7)) for event in swept.events if event.feasible]


@pytest.mark.parametrize(
    ("capacity", "wanted"),
    [
        ([900, 1000, 1200], (1, 0.625)),
        ([1000, 1200, 1400], (0.625, 0)),
        ([800, 900, 1000, 1100, 1200], (1, 0.625)),
        ([900, 1000, 1200, 1300], (1, 0)),
        ([1000, 1150, 1200, 1300], (5 / 6, 0)),
        ([200, 500, 600], (1, 0.625)),
        (1000, (1, 1)),
        (1200, (0, 0)),
    ],
)
def test_sureness_when_coexistence_is_stable_from_312_to_1125(capacity, wanted):
    assert sureness(holling(K=capacity)) == wanted


def test_sureness_is_in_the_sentence():
    scenario = holling(K=[900, 1000, 1200])
    assert summarise(scenario, analyze(scenario)).sentence.endswith(
        "stable for all the more plausible values (α above 0.38)."
    )


def test_sureness_when_the_equilibrium_can_vanish():
    assert sureness(QUOTA.with_changes(parameters={"H": 9})) == (1, 0.4)


def test_sureness_when_the_trouble_is_inside_the_box():
    """Unstable only within 0.1 of (0.3, 0.2), which a cut first touches in the middle of a side."""
    parameters = {"a": [-1, 0, 1], "b": [-1, 0.3, 1]}
    assert sureness(model("(0.01 - (a - 0.3)^2 - (b - 0.2)^2)*x", 1, parameters)) == (1, 0.2)


def test_sureness_with_many_inputs():
    parameters = {f"k{index}": [-1, 0, 1] for index in range(20)}
    rate = "".join(f"{'+-'[index % 2]} k{index} " for index in range(20))
    assert sureness(model(f"({rate} - 14)*x", 1, parameters)) == (1, 0.7)


def test_the_position_as_a_fuzzy_number():
    scenario = holling(c=[0.1, 0.125, 0.15], d=[0.3, 0.325, 0.35])
    spread = fuzzy_equilibrium(scenario, analyze(scenario).equilibria[0])
    assert (spread.state["x"].lower[0], spread.state["x"].upper[0]) == pytest.approx((200, 500))
    assert spread.critical_sigma.lower[0] < 1 < spread.critical_sigma.lower[-1] == pytest.approx(1.0470981)
    # The predator's level peaks at x = 250, inside the cut.
    assert spread.state["y"].upper[0] == pytest.approx(0.5 / 0.254 * 0.75 * 750, rel=1e-4)
    assert spread.eigenvalues.shape == (300, 2)


def test_sweeps_locate_each_kind():
    ends = [4.62310867, 3.3 / 0.7, 12.5042735, 13]
    assert events(sweep(OPENING, "E", 0, 15)) == [("transcritical", value) for value in ends]
    assert events(sweep(holling(), "K", 2000, 100)) == [("transcritical", 312.5), ("hopf", 1125)]
    assert events(sweep(QUOTA, "H", 0, 15)) == [("fold", 10)]
    assert events(sweep(model("r*x - x^3", 1, {"r": 1}), "r", -1, 1)) == [("transcritical", 0)]
    assert events(sweep(model("r - x^2", 1, {"r": 1}), "r", -1, 2)) == [("fold", 0)]


def test_hysteresis_has_two_folds():
    edge = 2 / 27**0.5
    swept = sweep(model("r + x - x^3", 1, {"r": 0}), "r", -1, 1)
    assert [(event.kind, event.value) for event in swept.events] == [
        ("fold", pytest.approx(-edge)),
        ("fold", pytest.approx(edge)),
    ]
    assert len(swept.branches) == 3


@pytest.mark.parametrize("sigma", [0.5, 0.9])
def test_a_hopf_point_moves_with_the_order(sigma):
    rotation = model({"x": "m*x - y", "y": "x + m*y"}, 1, {"m": 1}, sigma=sigma)
    assert events(sweep(rotation, "m", -2, 3)) == [("hopf", 1 / np.tan(sigma * np.pi / 2))]
    assert events(sweep(rotation, "sigma", 0.1, 1)) == [("hopf", 0.5)]


def test_a_hopf_point_with_unequal_orders():
    """(s - m)·√s + 1 = 0 at s = iω when ω^1.5 = 1/√2 and m = ω."""
    scenario = model({"x": "m*x - y", "y": "x"}, 1, {"m": 0}, sigma={"x": 1, "y": 0.5})
    assert events(sweep(scenario, "m", 0, 1.5)) == [("hopf", 2 ** (-1 / 3))]
    assert [analyze(scenario.with_changes(parameters={"m": m})).equilibria[0].verdict for m in (0.79, 0.8)] == [
        "stable",
        "unstable",
    ]


def test_passing_through_infinity_is_no_bifurcation():
    assert sweep(model("1 - k*x", 1, {"k": 1}), "k", -1, 2).events == ()


@pytest.mark.parametrize(
    ("arguments", "field"), [(("Q", 0, 1), "parameter"), (("E", 1, 1), "from, to"), (("sigma", 0, 1), "from, to")]
)
def test_a_bad_sweep_is_refused(arguments, field):
    with pytest.raises(InputError) as caught:
        sweep(OPENING, *arguments)
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("rates", "code"), [({"x": "sin(t) - h*x"}, "not-autonomous"), ({"x": "h*(y - x)", "y": "x - y"}, "continuum")]
)
def test_a_sweep_explains_itself_in_place_of_a_wrong_answer(rates, code):
    swept = sweep(model(rates, 1, {"h": [1, 2]}), "h", 1, 2)
    assert (codes(swept.warnings), swept.events) == ([code], ())


def test_sensitivity_ranks_by_the_width_removed():
    found = sensitivity(model("a + b", {"x": [0, 1]}, {"a": [0, 1], "b": [0, 4], "unused": [0, 9]}, t_end=2))
    assert (next(iter(found.shares)), len(found.shares)) == ("b", 3)
    assert [found.shares[name]["x"] for name in ("b", "a", "x(0)")] == pytest.approx([4 / 6, 1 / 6, 1 / 6])
