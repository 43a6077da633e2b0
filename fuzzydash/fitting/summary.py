"""From a fit's finished steps to its result."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fuzzydash.approaches.approximation import laplace_notice
from fuzzydash.arrays import Array, Json
from fuzzydash.counts.matching import Observations
from fuzzydash.errors import InputError, Notice
from fuzzydash.fitting.goodness import Agreement, Goodness, lag_correlation, share_explained, variation
from fuzzydash.fitting.misfit import Misfit
from fuzzydash.fitting.pentagons import pentagon, rounded, significant
from fuzzydash.fitting.progress import Progress
from fuzzydash.fitting.result import Fit, MemoryTest, Residuals
from fuzzydash.fitting.unknowns import LOWEST_ORDER
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.inputs.problem import ORDER, printed_name, start_name
from fuzzydash.inputs.tying import roughness, tied_inputs
from fuzzydash.scenario.core import Scenario, as_extension
from fuzzydash.scenario.sections import each_order
from fuzzydash.solvers.control import accuracy_notice, choose_scheme, solve
from fuzzydash.text import listed, short

_CURVE_WORK = 1e8


def _unit(misfit: Misfit) -> float:
    """Of the misfit's residuals, on the scale that is reported."""
    return misfit.size if misfit.scale == "linear" else 1


def _rss(misfit: Misfit, point: Array) -> float:
    misfit.calibrate(point)
    return float((misfit.residuals(point[None]) ** 2).sum()) * _unit(misfit) ** 2


def _aicc(misfit: Misfit, rss: float, unknowns: int) -> float:
    """The variance of the noise counts as one more parameter."""
    n, k = len(misfit.t), unknowns + 1
    rss = max(rss, misfit.noise_floor() * _unit(misfit) ** 2)
    return n * math.log(rss / n) + 2 * k + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else math.nan


def _variation(misfit: Misfit, observed: Observations) -> float:
    """Each series varies about its own mean, or a fit would get credit for telling moose from wolves."""
    return sum(variation(series.values, misfit.scale) for series in observed.series.values())


def _memory_test(misfit: Misfit, observed: Observations, optima: Mapping[str, Array]) -> MemoryTest:
    count, total = len(misfit.unknowns) - 1, _variation(misfit, observed)
    ordinary, fractional = _rss(misfit, optima["ordinary"]), _rss(misfit, optima["fractional"])
    return MemoryTest(
        max(LOWEST_ORDER, float(optima["fractional"][-1])),
        _aicc(misfit, ordinary, count),
        _aicc(misfit, fractional, count + 1),
        share_explained(ordinary, total),
        share_explained(fractional, total),
    )


def _goodness(misfit: Misfit, observed: Observations, residuals: Mapping[str, Residuals], unknowns: int) -> Goodness:
    negligible = math.sqrt(misfit.noise_floor() / len(misfit.t)) * _unit(misfit)
    squares = {name: float(one.residual @ one.residual) for name, one in residuals.items()}
    series = {
        name: Agreement(
            observed.series[name].column,
            share_explained(squares[name], variation(one.observed, misfit.scale)),
            lag_correlation(one.t, one.residual, negligible),
            len(np.unique(one.t)),
        )
        for name, one in residuals.items()
    }
    rss = sum(squares.values())
    explained = share_explained(rss, _variation(misfit, observed))
    return Goodness(misfit.scale, explained, _aicc(misfit, rss, unknowns), series)


def _curves(misfit: Misfit, point: Array, t_end: float) -> dict[str, Array]:
    batch = misfit.batch(point[None], np.linspace(0, t_end, 801))
    values = solve(batch, choose_scheme(batch, "auto", None, _CURVE_WORK), _CURVE_WORK).paths.values
    return dict(zip(misfit.names, values[..., 0].T, strict=True))


def _slider_range(number: FuzzyNumber) -> list[float]:
    """Room on both sides of a fitted value, but none below zero for one that is not negative."""
    low, high = number.cut(0)
    width = high - low or abs(high) or 1
    bottom = max(low - width, min(0, 2 * low))
    top = high + 1.5 * width + 0.1 * abs(high)
    return [significant(bottom, digits=2), significant(top, digits=2)]


def with_fitted_values(scenario: Scenario, fit: Fit) -> Scenario:
    """The scenario with the fit's values, tied, over at least the table's time. Its equations are left alone."""
    changes: dict[str, Json] = {"parameters": {}, "initial": {}, "run": {}, "ranges": {}}
    if scenario.run.t_end < fit.observed.t_end:
        changes["run"]["t_end"], changes["ranges"]["t"] = fit.observed.t_end, None
    tied = dict(zip(fit.joint.names, fit.joint.fitted, strict=True)) if fit.joint else {}
    for name, key in fit.free.items():
        number = tied.get(key) or rounded(fit.fuzzy[name])
        bare = key.removesuffix("(0)")
        if key == ORDER:
            changes["run"]["sigma"] = number
        else:
            changes["parameters" if key == bare else "initial"][bare] = number
            changes["ranges"][bare] = _slider_range(number)
    return as_extension(scenario).with_changes(**changes, joint=fit.joint)


def _is_outside_its_range(scenario: Scenario, name: str, value: float) -> bool:
    given = {**scenario.parameters, **scenario.initial}.get(name.removesuffix("(0)"))
    if given is None or given.is_crisp:
        return False
    return not given.points[0] <= value <= given.points[-1]


def _warnings(scenario: Scenario, misfit: Misfit, best: Mapping[str, float], undetermined: list[str]) -> list[Notice]:
    def named(names: list[str]) -> str:
        return listed([start_name(name) if name in scenario.states else name for name in names])

    notices = []
    if undetermined:
        remedy = "Fix one of them, or fit fewer things." if undetermined[1:] else "Fix its value, or add data."
        notices.append(Notice("undetermined", f"The data cannot determine {named(undetermined)}. {remedy}"))
    if misfit.scale == "log" and (zeros := int((misfit.values == 0).sum())):
        words = "Each is read as 'under half the smallest count of its species', so any model value under that fits it."
        notices.append(Notice("zeros", f"Zero has no logarithm, and {zeros} of the counts are zero. {words}"))
    outside = [name for name, value in best.items() if _is_outside_its_range(scenario, name, value)]
    if outside:
        notices.append(Notice("outside", f"The best fit lies outside the fuzzy range given for {named(outside)}."))
    return notices


def _order_notice(scenario: Scenario, memory: MemoryTest, main: str) -> Notice | None:
    """The test of memory is between two fits, and with σ held the one reported may be neither, or the worse."""
    if main == "fractional" or (main == "ordinary" and not memory.favours_memory):
        return None
    sigma = scenario.run.sigma
    held = "the scenario's own orders" if isinstance(sigma, Mapping) else f"σ = {each_order(sigma)[0].modal:g}"
    remedy = "Fit σ too" if memory.favours_memory else "Set σ to 1, or fit it too,"
    return Notice("order-held", f"These values are fitted with the order held at {held}. {remedy} for the best fit.")


def _floor_notice(misfit: Misfit, fit: Fit) -> Notice | None:
    if fit.rss >= misfit.noise_floor() * _unit(misfit) ** 2:
        return None
    cause = "The counts fit to within the solver's own accuracy, which is then taken for their scatter."
    return Notice("too-precise", f"{cause} The limits and bands are wider than the counts imply, and the AICc higher.")


def _sign_notice(misfit: Misfit, progress: Progress, fit: Fit) -> Notice | None:
    """A value is fitted in its logarithm, so one that wants the other sign can only sink towards zero."""
    sunk = {
        unknown.key
        for at, unknown in enumerate(misfit.unknowns)
        if unknown.sign and progress.open_ended.get(at, [False])[0] and unknown.key in fit.scenario.parameters
    }
    if not (names := [name for name, key in fit.free.items() if key in sunk]):
        return None
    remedy = "If the other sign makes sense, give a fuzzy range that spans zero, and fit again."
    return Notice("sign-held", f"The data allow {listed(names)} to be zero, but the fit kept the sign given. {remedy}")


def _rival_notice(misfit: Misfit, progress: Progress, fit: Fit) -> Notice | None:
    if not progress.rivals:
        return None
    point = np.array(progress.rivals[0])
    values = {unknown.key: float(unknown.value(at)) for unknown, at in zip(misfit.unknowns, point, strict=True)}
    example = listed([f"{name} = {short(values[key])}" for name, key in fit.free.items()])
    problem = f"A quite different curve fits within the 95% limit too, with {example}."
    return Notice("rival-fit", f"{problem} The limits and bands are those around the best fit, and may leave it out.")


def _untied_notice(scenario: Scenario, fit: Fit) -> Notice | None:
    if not (left := [printed_name(name) for name in tied_inputs(scenario) if name not in fit.free.values()]):
        return None
    words = f"Adopting this unties {listed(left)} from the earlier fit, which widens the bands."
    return Notice("untied", f"{words} To keep everything tied, fit it all together.")


def _approximation(adopted: Scenario, observed: Observations) -> Notice | None:
    """How far the Laplace form is from the Caputo model at the fitted values, over the time that the data cover."""
    over_the_data = adopted.run.model_copy(update={"t_end": observed.t_end})
    return laplace_notice(adopted.model_copy(update={"run": over_the_data}))


def _residuals(misfit: Misfit, observed: Observations, point: Array, gaps: Array) -> dict[str, Residuals]:
    fitted, residuals = misfit.fitted(point), {}
    for index, name in enumerate(misfit.names):
        if name in observed.series:
            own = misfit.states == index
            residuals[name] = Residuals(misfit.t[own], misfit.values[own], fitted[own], gaps[own])
    return residuals


def summarise_fit(
    scenario: Scenario, observed: Observations, free: Mapping[str, str], misfit: Misfit, progress: Progress, main: str
) -> Fit:
    optima = {kind: np.array(point) for kind, point in progress.optima.items()}
    memory = _memory_test(misfit, observed, optima)
    point = optima[main]
    keys = [unknown.key for unknown in misfit.unknowns]
    best, fuzzy, undetermined = {}, {}, []
    for name, key in free.items():
        index = keys.index(key)
        unknown = misfit.unknowns[index]
        best[name] = float(unknown.value(point[index]))
        fuzzy[name], loose = pentagon(unknown, point[index], progress.limits[index], progress.open_ended[index])
        if loose:
            undetermined.append(name)
    solution = misfit.calibrate(point)
    if np.isfinite(solution.paths.ended).any():
        raise InputError(
            "free",
            "The model diverges within the data's time span for every value tried. Fit more things.",
        )
    gaps = misfit.residuals(point[None])[0] * _unit(misfit)
    residuals = _residuals(misfit, observed, point, gaps)
    goodness = _goodness(misfit, observed, residuals, len(free))
    fit = Fit(
        best, fuzzy, tuple(undetermined), scenario, misfit.scale, float((gaps**2).sum()),
        residuals, memory, observed.notes, (), goodness, observed, free, _curves(misfit, point, observed.t_end),
        progress.joint,
    )  # fmt: skip
    rival = _rival_notice(misfit, progress, fit)
    if fit.joint and (rival or goodness.warnings()):
        fit = replace(fit, joint=fit.joint.model_copy(update={"too_narrow": True}))
    adopted = with_fitted_values(scenario, fit)
    doubts = [
        _order_notice(scenario, memory, main),
        accuracy_notice(solution),
        _approximation(adopted, observed),
        _floor_notice(misfit, fit),
        _sign_notice(misfit, progress, fit),
        _untied_notice(scenario, fit),
        rival,
        roughness(fit.joint) if fit.joint else None,
    ]
    warnings = [*observed.warnings, *goodness.warnings(), *_warnings(scenario, misfit, best, undetermined)]
    return replace(fit, scenario=adopted, warnings=(*warnings, *filter(None, doubts)))
