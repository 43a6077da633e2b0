"""The scenario: the whole state of the page, the saved file, the cache key and the library's argument."""

import hashlib
import json
import warnings
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from fuzzydash.arrays import Json
from fuzzydash.errors import InputError, suggest
from fuzzydash.fuzzy import FuzzyNumber
from fuzzydash.model.expression import names_in
from fuzzydash.model.parser import NAME
from fuzzydash.scenario import catalog, consistency
from fuzzydash.scenario.fields import FrozenDict
from fuzzydash.scenario.messages import explain
from fuzzydash.scenario.modelling import harvest_formulas, keeps_the_model
from fuzzydash.scenario.remembering import once_per_scenario
from fuzzydash.scenario.sections import FORMAT, Contents, each_order
from fuzzydash.text import symbol

# A built-in model supplies these, so a file repeats only the entries that differ.
_SUPPLIED_BY_MODEL = ("definitions", "labels", "units", "ranges", "systems")
_NO_BEARING_ON_NUMBERS = {"title", "note", "model", "labels", "units", "ranges", "systems", "overlays", "view"}


class Scenario(Contents):
    """A model, its fuzzy values and how to run it. It is valid and immutable; its fields are the file's keys.

    Args:
        equations: Each state's rate, as text. Or give `model`, the name of a built-in one.
        parameters: Each a number, or the 2 to 5 rising points of a fuzzy number.
        initial: Each state's starting value, likewise.
        run: Such as the order `sigma`, the time span `t_end` and the level in focus `alpha`.
        **document: Any other key of a scenario file, such as `labels` or `harvest`.

    Example:
        >>> logistic = Scenario(equations={"x": "r*x*(1 - x)"}, parameters={"r": [1, 2, 4]}, initial={"x": 0.1})
        >>> logistic.parameters["r"].cut(0.5)
        (1.5, 3.0)
        >>> logistic.with_changes(run={"sigma": 0.9}).run.sigma
        0.9
    """

    def __init__(self, /, **document: Any) -> None:
        """Validate the keys of a scenario file. Raises `InputError`."""
        try:
            super().__init__(**_with_model_defaults(_current_format(document)))
        except ValidationError as error:
            raise explain(error, Contents) from None
        consistency.check(self)

    def to_dict(self) -> Json:
        """What the file holds: `Scenario(**scenario.to_dict())` is an equal scenario."""
        document = self.model_dump(mode="json", exclude_none=True)
        document |= self.model_dump(mode="json", include={"view", "systems", "overlays"}, exclude_defaults=True)
        document["view"] = self.view.model_dump(mode="json", exclude_defaults=True)
        if self.model:
            built_in = catalog.models()[self.model]
            del document["equations"]
            # Left out, a default would give way to the built-in model's own choice.
            document["view"] |= self.view.model_dump(
                mode="json", include=set(built_in.get("view", ())), exclude_none=True
            )
            for table in _SUPPLIED_BY_MODEL:
                supplied = built_in.get(table, {})
                document[table] = {key: value for key, value in document[table].items() if value != supplied.get(key)}
            if document.get("harvest") == built_in.get("harvest"):
                document.pop("harvest", None)
        document["run"] = {key: value for key, value in document["run"].items() if value != {}}
        return {key: value for key, value in document.items() if value not in ("", {}, [])}

    def with_changes(self, **changes: Any) -> "Scenario":
        """A changed copy. Tables are merged, and None removes a key: `with_changes(parameters={"E": 9})`."""
        changed = Scenario(**merge(self.to_dict(), changes))
        if changed.joint and "joint" not in changes and not keeps_the_model(self, changed):
            warnings.warn("The model has changed, so the tie between its fitted values was removed.", stacklevel=2)
            return changed.with_changes(joint=None)
        return changed

    def _repr_html_(self) -> str:
        from fuzzydash.scenario.showing import as_html  # which needs this class

        return as_html(self)


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Json:
    """Merge tables one level deep. Anything inside a table is replaced whole."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(merged.get(key, {}), Mapping):
            value = {name: entry for name, entry in {**merged.get(key, {}), **value}.items() if entry is not None}
        merged[key] = value
    return {key: value for key, value in merged.items() if value is not None}


def _current_format(document: Json) -> Json:
    version = document.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError("format", f"Write format = {FORMAT}.")
    if version > FORMAT:
        raise InputError(
            "format",
            f"This is format {version}, from a newer fuzzydash; this one reads up to format {FORMAT}. "
            "Upgrade fuzzydash to open it.",
        )
    return document


def _with_model_defaults(document: Json) -> Json:
    name = document.get("model")
    if not isinstance(name, str):
        return document
    if name not in catalog.models():
        raise InputError("model", f"There is no model '{name[:60]}'. {suggest(name, catalog.models())}")
    if "equations" in document:
        raise InputError("equations", "Give either a built-in model or [equations], not both.")
    built_in = {key: value for key, value in catalog.models()[name].items() if key not in ("title", "note")}
    given = document.get("parameters")
    # A price, say, is no parameter of the model, but the file's own formulas may use one.
    own_words = NAME.findall(str([document.get("harvest"), document.get("definitions")]))
    for parameter in given if isinstance(given, Mapping) else ():
        if parameter not in (*built_in["parameters"], *built_in["equations"], *own_words):
            remedy = suggest(str(parameter), built_in["parameters"])
            raise InputError(f"parameters.{str(parameter)[:60]}", f"The model {name} has no such parameter. {remedy}")
    return merge(built_in, document)


def example(name: str) -> Scenario:
    """A built-in example, or a built-in model with its defaults.

    Args:
        name: Such as "opening" or "lotka-volterra". The error for an unknown name lists them.

    Example:
        >>> example("opening").states
        ('x', 'y')
    """
    if name in catalog.examples():
        return Scenario(**catalog.examples()[name])
    if name in catalog.models():
        return Scenario(model=name, **{key: catalog.models()[name][key] for key in ("title", "note")})
    raise InputError("example", f"There is no '{name[:60]}'. {suggest(name, [*catalog.examples(), *catalog.models()])}")


def with_approach(scenario: Scenario, approach: str, **run: Any) -> Scenario:
    """The scenario under another approach, without the settings that only the old one had."""
    system = scenario.run.system or next(iter(scenario.systems), None) if approach == "endpoint" else None
    forms = scenario.run.forms if approach == "hukuhara" else None
    return scenario.with_changes(run={"approach": approach, "system": system, "forms": forms or None, **run})


def as_extension(scenario: Scenario) -> Scenario:
    """Questions about all the values in a cut are about the model itself, whatever the approach."""
    return scenario if scenario.run.approach == "extension" else with_approach(scenario, "extension")


def overlaid(scenario: Scenario, index: int) -> Scenario:
    """The scenario with one overlay's values."""
    overlay = scenario.overlays[index]
    run = {} if overlay.sigma is None else {"sigma": overlay.sigma}
    return scenario.with_changes(parameters=overlay.parameters, initial=overlay.initial, run=run, overlays=None)


def with_exact_values(
    scenario: Scenario, parameters: Mapping[str, float], initial: Mapping[str, float], sigma: float | None = None
) -> Scenario:
    """As `with_changes` but quicker, for numbers that the program has picked. What a user sends must go there."""

    def exact(table: Mapping[str, FuzzyNumber], values: Mapping[str, float]) -> FrozenDict:
        return FrozenDict({**table, **{name: FuzzyNumber((value,)) for name, value in values.items()}})

    run = scenario.run if sigma is None else scenario.run.model_copy(update={"sigma": float(sigma)})
    tables = {"parameters": exact(scenario.parameters, parameters), "initial": exact(scenario.initial, initial)}
    changed = scenario.model_copy(update={**tables, "run": run})
    consistency.check_values(changed)
    return changed


@once_per_scenario
def compact_json(scenario: Scenario) -> bytes:
    """As a link holds it, and as the page sends it."""
    return json.dumps(scenario.to_dict(), separators=(",", ":"), ensure_ascii=False).encode()


@once_per_scenario
def fingerprint(scenario: Scenario) -> str:
    """A digest of everything that can change a number, except which levels are asked for."""
    document = scenario.model_dump(mode="json", exclude=_NO_BEARING_ON_NUMBERS)
    document["system"] = scenario.run.system and scenario.systems[scenario.run.system].model_dump(mode="json")
    document["run"] = {key: value for key, value in document["run"].items() if key not in ("alpha", "alphas")}
    return hashlib.sha256(json.dumps(document).encode()).hexdigest()


def input_symbol(scenario: Scenario, name: str) -> str:
    """A parameter as it is printed, or a state's starting value, as in x(0)."""
    return symbol(name) + ("(0)" if name in scenario.states else "")


def label(scenario: Scenario, name: str) -> str:
    """What to call a state or parameter in a sentence."""
    return scenario.labels.get(name) or name


def fuzzy_order_of(scenario: Scenario, state: str) -> FuzzyNumber:
    sigma = scenario.run.sigma
    return each_order(sigma[state] if isinstance(sigma, Mapping) else sigma)[0]


def order_of(scenario: Scenario, state: str) -> float:
    """Its modal value."""
    return fuzzy_order_of(scenario, state).modal


def declared_populations(scenario: Scenario) -> tuple[str, ...]:
    """The states that stop at zero even if their equations would take them below it."""
    if scenario.run.populations is not None:
        return scenario.run.populations
    return tuple(scenario.harvest.catches) if scenario.harvest else ()


def effort_of(scenario: Scenario) -> str:
    """The name of the harvest's effort; empty if nothing is harvested."""
    return scenario.harvest.effort if scenario.harvest else ""


def harvest_parameters(scenario: Scenario) -> list[str]:
    """The effort, and then the other parameters in the catches, the profit and the discount rate."""
    if not scenario.harvest:
        return []
    used = names_in(harvest_formulas(scenario).values())
    return [name for name in dict.fromkeys([scenario.harvest.effort, *used]) if name in scenario.parameters]
