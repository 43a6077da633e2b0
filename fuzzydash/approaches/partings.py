"""Widening a solved band by the runs that part ways, on a step that meets the full tolerance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzydash.approaches.extremes import SIDES, gains
from fuzzydash.approaches.level import Level
from fuzzydash.approaches.multisection import Findings, Multisection
from fuzzydash.approaches.runs import Runs
from fuzzydash.approaches.unsettled import OUT_OF_WORK, too_sensitive
from fuzzydash.errors import Notice
from fuzzydash.solvers.control import accuracy_notice, solve
from fuzzydash.solvers.scheme import Scheme

_NOTABLE_SHORTFALL = 0.02  # of the band's width


def with_notices(band: Level, *notices: Notice | None) -> Level:
    """The band with those of these notices that are of a new kind."""
    by_code: dict[str, Notice] = {}
    for notice in filter(None, (*band.notices, *notices)):
        by_code.setdefault(notice.code, notice)
    return replace(band, notices=tuple(by_code.values()))


def widened(band: Level, runs: Runs, leads: Sequence[Findings], scheme: Scheme, work: float) -> Level:
    """Follow again the paths that the coarse search found. The runs may stop before the band does."""
    known = np.stack([-band.lower, band.upper], axis=2)[: len(runs.times)]
    count = int(np.isfinite(known).all(axis=(1, 2)).sum())
    if count < 2:
        return band
    runs = runs.first_times(count)
    # More times would shorten a fixed step.
    watched = runs if scheme.step else runs.with_times_between()
    outputs = slice(None, None, (len(watched.times) - 1) // (count - 1))

    # The calm runs show which step is short enough. It must not be so short that the brackets cannot be paid for.
    share = len(leads) / sum(1 + lead.brackets for lead in leads)
    calm = solve(watched.batch(np.concatenate([lead.calm for lead in leads])), scheme, share * work, envelope=True)
    if np.isfinite(calm.paths.ended).any():
        return with_notices(band, OUT_OF_WORK)
    extremes = calm.paths.values * SIDES
    extremes[outputs] = np.maximum(extremes[outputs], known[:count])
    multisection = Multisection(watched.batch, calm.scheme, extremes, work - calm.work)
    followed = [multisection.follow(lead.path) for lead in leads]

    lower, upper = band.lower.copy(), band.upper.copy()
    lower[:count] = -multisection.extremes[outputs, :, 0]
    upper[:count] = multisection.extremes[outputs, :, 1]
    suspected = np.max([found.suspected for found in followed], axis=0)
    shortfall = gains(multisection.extremes, suspected)[outputs].max(axis=(1, 2))
    doubtful_times = runs.times[shortfall > _NOTABLE_SHORTFALL]
    return with_notices(
        replace(band, lower=lower, upper=upper, runs=band.runs + multisection.runs),
        accuracy_notice(calm),
        None if all(found.finished for found in followed) else OUT_OF_WORK,
        too_sensitive(float(doubtful_times[0])) if len(doubtful_times) else None,
    )
