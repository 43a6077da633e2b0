"""A user's table and fit. The browser holds these and sends them with each request.

They are never in the link, the cache or a log, so no other user of the server can reach them.
"""

import base64
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from pydantic import BaseModel, Field

from fuzzydash.counts.drivers import driven
from fuzzydash.counts.grids import MAX_DATA_BYTES
from fuzzydash.counts.matching import Choices, Observations, observe
from fuzzydash.counts.pairing import drivable, observable
from fuzzydash.counts.sheets import pick_sheet, read_sheets
from fuzzydash.counts.table import Sheet
from fuzzydash.errors import InputError
from fuzzydash.fitting import synthetic
from fuzzydash.fitting.comparison import MOST_KEPT, Tried, as_read, digest, remembered
from fuzzydash.fitting.fitter import Fitter
from fuzzydash.fitting.misfit import Scale
from fuzzydash.fitting.naming import named_for
from fuzzydash.fitting.progress import Progress
from fuzzydash.fitting.quota import catch_series, with_quota
from fuzzydash.fitting.result import Fit
from fuzzydash.fitting.staleness import what_changed
from fuzzydash.fitting.summary import with_fitted_values
from fuzzydash.scenario.core import Scenario, example, harvest_parameters
from fuzzydash.scenario.lessons import step_counts
from fuzzydash.scenario.links import from_link, to_link
from fuzzydash.text import listed

ADOPTING = ("adopt", "adopt quota")
_WAY_BACK = "Reset now returns here; Undo goes back."


class Upload(BaseModel):
    name: str = Field(max_length=300)
    data: str = Field(max_length=2 * MAX_DATA_BYTES)  # in base64


class Job(BaseModel):
    """A fit keeps the scenario that it started from, so the sliders stay free while it runs."""

    link: str
    free: list[str]
    scale: Scale
    progress: Progress = Progress()


class Private(BaseModel):
    upload: Upload | None = None
    choices: Choices = Choices()
    free: list[str] | None = None
    scale: Scale = "log"
    job: Job | None = None
    tried: list[Tried] = Field(default=[], max_length=MOST_KEPT)
    tried_on: str = ""  # a digest of the table that those were fitted to
    in_report: list[str] = []  # ["fit"] if the HTML report is to hold the counts and the fit

    def sheets(self) -> list[Sheet]:
        return _sheets(self.upload.data) if self.upload else []

    def choices_for(self, scenario: Scenario) -> Choices:
        """Matches made for another model's states are passed over."""
        known = {*observable(scenario), *drivable(scenario)}
        columns = {name: column for name, column in self.choices.columns.items() if name in known}
        return self.choices.model_copy(update={"columns": columns})

    def observations(self, scenario: Scenario) -> Observations:
        return observe(pick_sheet(self.sheets(), self.choices.sheet), scenario, self.choices_for(scenario))

    def chosen(self, scenario: Scenario) -> list[str]:
        """What to fit: everything but the harvest and the order, until the user says otherwise."""
        driven = {name for name in scenario.parameters if self.choices.columns.get(name)}
        names = [name for name in (*scenario.parameters, *scenario.states) if name not in driven]
        if self.free is None:
            return [name for name in names if name not in harvest_parameters(scenario)]
        return [name for name in (*names, "run.sigma") if name in self.free]

    def fitter(self, job: Job) -> Fitter:
        scenario = from_link(job.link)
        free = [
            name if name != "run.sigma" or "sigma" in (*scenario.parameters, *scenario.states) else "sigma"
            for name in job.free
        ]
        return Fitter(scenario, self.observations(scenario), free, job.scale)

    def finished_fit(self) -> Fit | None:
        if self.job is None:
            return None
        fitter = self.fitter(self.job)
        return fitter.result(self.job.progress) if self.job.progress.done >= len(fitter.steps) else None

    def change_since(self, fit: Fit, scenario: Scenario) -> str:
        """Why the fit is stale, if it is. A label or the unit of time can change how the table is read."""
        if change := what_changed(fit, scenario):
            return change
        with suppress(InputError):
            if as_read(self.observations(scenario)) == as_read(fit.observed):
                return ""
        return "the table is now read differently"

    def tried_here(self) -> list[Tried]:
        return self.tried if self.upload and self.tried_on == digest(self.upload.data) else []

    def remember(self, fit: Fit) -> None:
        self.tried, self.tried_on = remembered(self.tried_here(), fit), digest(self.upload and self.upload.data)


@lru_cache(maxsize=4)
def _sheets(data: str) -> list[Sheet]:
    """Remembered by its contents, which only someone who has the file can give."""
    return read_sheets(base64.b64decode(data))


def lesson_table(scenario: Scenario) -> Private | None:
    """A lesson's counts, to be drawn in place of the user's. The browser never stores them, so nothing is lost."""
    text = step_counts(scenario.view.lesson)
    if text is None:
        return None
    return Private(upload=Upload(name="The lesson's counts", data=base64.b64encode(text.encode()).decode()))


def _spanning(scenario: Scenario, private: Private) -> Scenario:
    """The scenario over the data's time, if the table can be read yet."""
    try:
        t_end = private.observations(scenario).t_end
        return scenario.with_changes(run={"t_end": float(f"{t_end:.6g}")}, ranges={"t": None})
    except InputError:
        return scenario


def _load(scenario: Scenario, private: Private, path: str, file: Mapping[str, str]) -> Scenario:
    upload = Upload(**file)
    _sheets(upload.data)
    private.upload, private.choices, private.job = upload, Choices(), None
    return _spanning(scenario, private)


def _paste(scenario: Scenario, private: Private, path: str, text: str) -> Scenario:
    if len(text.encode()) > MAX_DATA_BYTES:
        raise InputError("data", f"A table has at most {MAX_DATA_BYTES // 1000} kB.")
    return _load(scenario, private, path, {"name": "Pasted table", "data": base64.b64encode(text.encode()).decode()})


def _load_example(scenario: Scenario, private: Private, path: str, _: None) -> Scenario:
    scenario, data = synthetic.example_scenario(), base64.b64encode(synthetic.EXAMPLE_TABLE.read_bytes()).decode()
    private.free = [*scenario.parameters, *scenario.states, "run.sigma"]
    return _load(scenario, private, path, {"name": "Synthetic example", "data": data})


def _choose(scenario: Scenario, private: Private, path: str, value: str) -> Scenario:
    _, key, *entry = path.split(".", 2)  # A column's name may hold a dot.
    changed: object = value or None
    if key == "where" and entry:
        changed = {name: kept for name, kept in (private.choices.where | {entry[0]: [value]}).items() if any(kept)}
    elif entry:
        changed = private.choices.columns | {entry[0]: value}
    elif key == "sheet":  # Its columns are others.
        private.choices = private.choices.model_copy(update={"where": {}, "group": None})
    private.choices, private.job = Choices.model_validate(private.choices.model_dump() | {key: changed}), None
    return _spanning(scenario, private)


def _set(scenario: Scenario, private: Private, path: str, value: Any) -> Scenario:
    key = path.removeprefix("data.")
    setattr(private, key, getattr(Private(**{key: value}), key))
    if not private.upload:
        private.job, private.tried, private.in_report = None, [], []
    return scenario


def _start(scenario: Scenario, private: Private, path: str, _: None) -> Scenario:
    job = Job(
        link=to_link(scenario.with_changes(view={"pinned": None})), free=private.chosen(scenario), scale=private.scale
    )
    private.fitter(job)
    private.job = job
    return scenario


def _adopted(scenario: Scenario, private: Private) -> Scenario:
    """The present scenario with the fitted values, and with any series that the table drove it by."""
    fit = private.finished_fit()
    if fit is None:
        raise InputError("fit", "There is no fit to adopt.")
    if change := private.change_since(fit, scenario):
        raise InputError("fit", f"This fit is out of date: {change}. Fit again.")
    return with_fitted_values(driven(named_for(scenario, fit.observed), fit.observed.drivers), fit)


def _adopt(scenario: Scenario, private: Private, path: str, _: None) -> tuple[Scenario, str]:
    adopted = _adopted(scenario, private)
    new = [name for name in adopted.series if name not in scenario.series]
    shared = f" The table's series for {listed(new)} is now part of the model, and so of its link." if new else ""
    shared += " Its harvest is gone, since the effort is now a series." * bool(scenario.harvest and not adopted.harvest)
    return adopted, f"The fitted values are on the sliders.{shared} {_WAY_BACK}"


def _adopt_with_quota(scenario: Scenario, private: Private, path: str, _: None) -> tuple[Scenario, str]:
    adopted = _adopted(scenario, private)
    name = catch_series(adopted)
    if name is None:
        raise InputError("fit", "This model has no series of catches.")
    words = (
        f"{name} is now a constant quota, set to the mean catch. The stock starts as it did in the table's first row."
    )
    return with_quota(adopted, name).with_changes(view={"tab": "harvest"}), f"{words} {_WAY_BACK}"


def _try_model(scenario: Scenario, private: Private, path: str, name: str) -> Scenario:
    """Another model for the same table. The fits tried stay on their list."""
    private.free = private.job = None
    return _spanning(example(name).with_changes(view={"tab": scenario.view.tab}), private)


# These change the private state in place, and give the scenario, and perhaps a message about it.
ACTIONS: dict[str, Callable[[Scenario, Private, str, Any], Scenario | tuple[Scenario, str]]] = {
    "load table": _load,
    "paste": _paste,
    "synthetic": _load_example,
    "choose": _choose,
    "private": _set,
    "fit": _start,
    "adopt": _adopt,
    "adopt quota": _adopt_with_quota,
    "try model": _try_model,
}
