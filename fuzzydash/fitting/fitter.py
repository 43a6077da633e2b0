"""A fit as a list of short steps, with all that it has learnt in a small record between them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from scipy.optimize import least_squares

from fuzzydash.arrays import Array
from fuzzydash.counts.drivers import driven
from fuzzydash.counts.matching import Observations
from fuzzydash.equilibria.axes import problem_along
from fuzzydash.errors import InputError
from fuzzydash.fitting.descent import descend, search
from fuzzydash.fitting.misfit import OWN_ORDER, Misfit, Scale
from fuzzydash.fitting.pentagons import pentagon
from fuzzydash.fitting.profile import profile_limits
from fuzzydash.fitting.progress import Progress
from fuzzydash.fitting.region import joint_region
from fuzzydash.fitting.result import Fit
from fuzzydash.fitting.rivals import promising, rivals_of
from fuzzydash.fitting.summary import summarise_fit
from fuzzydash.fitting.unknowns import resolve_free, unknowns_for
from fuzzydash.inputs.problem import ORDER, as_solved
from fuzzydash.progress import listener
from fuzzydash.scenario.core import Scenario, as_extension
from fuzzydash.scenario.modelling import model_of
from fuzzydash.scenario.sections import each_order

_ORDERS_SEARCHED = (1.0, 0.85, 0.6)
_MOST_SEARCHED = 4000  # observations; more would only slow the search, since the polish uses them all
_FIRST_ORDER = 0.9  # for a lead that was found at the scenario's own orders
_REAL_GAIN = 0.1  # of one observation's share of the sum of squares
_MOST_RESTARTS = 2


def _held_order(scenario: Scenario) -> float:
    sigma = scenario.run.sigma
    return OWN_ORDER if isinstance(sigma, Mapping) else each_order(sigma)[0].modal


class Fitter:
    def __init__(self, scenario: Scenario, observed: Observations, free: Sequence[str], scale: Scale) -> None:
        if scale not in ("log", "linear"):
            raise InputError("scale", f"Use 'log' or 'linear', not '{scale}'.")
        for name in observed.drivers.keys() & set(free):
            raise InputError("free", f"{name} is read from '{observed.drivers[name].column}', so it cannot be fitted.")
        scenario = driven(scenario, observed.drivers)
        self.scenario, self.observed, self.free = scenario, observed, resolve_free(scenario, free)
        problem = problem_along(as_extension(scenario).with_changes(overlays=None), [ORDER])
        quantities = {
            name: formula for name, formula in model_of(scenario).quantities.items() if name in observed.series
        }
        definitions = dict(zip(quantities, as_solved(scenario, quantities.values()), strict=True))
        self.misfit = Misfit(
            problem, unknowns_for(scenario, problem, self.free, observed), observed, scale, definitions
        )
        if len(self.misfit.t) <= len(self.free):
            raise InputError(
                "free", f"There are {len(self.misfit.t)} observations, too few to fit {len(self.free)} things."
            )
        order_is_free = ORDER in self.free.values()
        if order_is_free:
            self._own_order, self._main = 1.0, "fractional"
        else:
            self._own_order = _held_order(scenario)
            self._main = "ordinary" if self._own_order == 1 else "own"
        self._moving = np.r_[np.ones(len(self.misfit.unknowns) - 1, dtype=bool), order_is_free]
        self.steps = self._plan()

    def _plan(self) -> list[tuple[str, Callable[[Progress], None]]]:
        orders = dict.fromkeys((*_ORDERS_SEARCHED, self._own_order))
        # Each of the two may find a valley that the other missed, so the ordinary fit is polished again.
        kinds = ["ordinary", "fractional", "ordinary"]
        if self._main == "own":
            kinds.append("own")
        return [
            *(("Searching", partial(self._search, order)) for order in orders),
            *(("Polishing", partial(self._polish, kind)) for kind in kinds),
            *(("Finding limits", partial(self._profile, at)) for at in np.flatnonzero(self._moving).tolist()),
            ("Tying the values together", self._tie),
        ]

    def advance(self, progress: Progress) -> Progress:
        progress = progress.model_copy(deep=True)
        progress.done += 1
        self.steps[progress.done - 1][1](progress)
        return progress

    def _search(self, order: float, progress: Progress) -> None:
        self.misfit.be_rough()
        leads = np.array(progress.leads).reshape(-1, len(self._moving))
        sample = self.misfit.sampled(_MOST_SEARCHED)
        points, costs = search(sample, order, leads)
        progress.leads.append(points[costs.argmin()].tolist())
        if self._main == "fractional" or order == self._own_order:
            progress.rivals += promising(sample, points, costs).tolist()

    def _polish(self, kind: str, progress: Progress) -> None:
        """Every lead is tried at this order, since a search at another may have found a better valley."""
        misfit, moving = self.misfit, np.r_[self._moving[:-1], kind == "fractional"]
        misfit.be_rough()
        leads = np.array([*progress.leads, *progress.optima.values()])
        if kind == "fractional":
            leads[:, -1] = np.where(leads[:, -1] == OWN_ORDER, _FIRST_ORDER, leads[:, -1])
        else:
            leads[:, -1] = 1 if kind == "ordinary" else self._own_order
        points, costs = descend(misfit, leads, moving, iterations=30, enough=1e-4)
        best = points[costs.argmin()]
        misfit.calibrate(best)

        def whole(coordinates: Array) -> Array:
            point = best.copy()
            point[moving] = coordinates
            return point[None]

        if moving.any():
            polished = least_squares(
                lambda coordinates: misfit.residuals(whole(coordinates))[0],
                best[moving],
                lambda coordinates: misfit.slopes(whole(coordinates), moving[None])[0][:, moving],
                bounds=misfit.walls[:, moving],
                method="dogbox",
                ftol=1e-9,
                xtol=1e-7,
                max_nfev=40,
            )
            best = whole(polished.x)[0]
        progress.optima[kind] = best.tolist()

    def _profile(self, index: int, progress: Progress) -> None:
        best = np.array(progress.optima[self._main])
        self.misfit.calibrate(best)
        limits, open_ended, best_seen = profile_limits(self.misfit, best, self._moving, index)
        old, new = (self.misfit.residuals(np.array([best, best_seen])) ** 2).sum(axis=1)
        is_better = new < old * (1 - _REAL_GAIN / len(self.misfit.t)) - self.misfit.noise_floor()
        if is_better and progress.restarts < _MOST_RESTARTS:
            # The profile has stumbled on a better fit, so polish that and start the limits again.
            progress.leads.append(best_seen.tolist())
            progress.restarts += 1
            progress.done = [name for name, _ in self.steps].index("Polishing")
        progress.limits[index], progress.open_ended[index] = limits.tolist(), open_ended.tolist()

    def _tie(self, progress: Progress) -> None:
        best, moving = np.array(progress.optima[self._main]), np.flatnonzero(self._moving).tolist()
        is_solved = np.isinf(self.misfit.calibrate(best).paths.ended).all()
        rivals = rivals_of(self.misfit, best, self._moving, np.array([best, *progress.rivals]))
        progress.rivals = rivals.tolist()
        if len(moving) > 1 and is_solved:
            unknowns = self.misfit.unknowns
            found = [pentagon(unknowns[at], best[at], progress.limits[at], progress.open_ended[at]) for at in moving]
            numbers, loose = zip(*found, strict=True)
            progress.joint = joint_region(self.misfit, best, self._moving, numbers, np.array(loose), rivals)

    def result(self, progress: Progress) -> Fit:
        return summarise_fit(self.scenario, self.observed, self.free, self.misfit, progress, self._main)

    def run(self) -> Fit:
        progress, tell = Progress(), listener.get()
        while progress.done < len(self.steps):
            tell("Fitting", progress.done + 1, len(self.steps))
            progress = self.advance(progress)
        return self.result(progress)
