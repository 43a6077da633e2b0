import pickle

import numpy as np
import pytest

from fuzzydash import InputError, Scenario, example, load, save
from fuzzydash.scenario import catalog
from fuzzydash.scenario.core import fingerprint, with_exact_values
from fuzzydash.scenario.files import from_text

HARVESTED = 'model = "harvested"\n'
DECAY = '[equations]\nx = "-x"\n[initial]\nx = 1\n'


def test_a_built_in_model_fills_what_is_left_out():
    scenario = from_text(HARVESTED + "[parameters]\nE = 9")
    assert (scenario.parameters["E"].modal, scenario.parameters["r1"].points) == (9, (2.5, 2.6, 2.7))
    assert scenario.run.sigma == 0.9


def test_a_system_that_has_passed_is_checked_again_when_a_parameter_goes():
    system = {"equations": {"x_l": "-k*x_l", "x_u": "-k*x_u"}}
    scenario = from_text(DECAY).with_changes(parameters={"k": 1}, systems={"own": system})
    for _ in range(2):
        with pytest.raises(InputError, match="'k' has no value"):
            scenario.with_changes(parameters={"k": None})


def test_exact_values_are_set_as_any_change_is():
    scenario = example("opening")
    quick = with_exact_values(scenario, {"r1": 2}, {"y": 0}, 1)
    usual = scenario.with_changes(parameters={"r1": 2}, initial={"y": 0}, run={"sigma": 1})
    assert (quick, fingerprint(quick)) == (usual, fingerprint(usual))
    with pytest.raises(InputError, match="cannot start below zero"):
        with_exact_values(scenario.with_changes(run={"populations": ["x"]}), {}, {"x": -1})


def test_what_is_remembered_of_a_scenario_stays_with_it():
    scenario = from_text(DECAY)
    known = fingerprint(scenario)
    assert scenario == from_text(DECAY) == pickle.loads(pickle.dumps(scenario))
    assert fingerprint(scenario.model_copy(update={"equations": {"x": "x"}})) != known
    assert fingerprint(with_exact_values(scenario, {}, {"x": 2})) != known


def test_defaults_for_equations():
    run = from_text(DECAY).run
    assert (run.sigma, run.t_end, run.points, run.alphas, run.alpha) == (1, 20, 401, (0, 0.25, 0.5, 0.75, 1), 0.5)


@pytest.mark.parametrize(
    ("text", "field", "remedy"),
    [
        (HARVESTED + "[parameters]\nr1 = [2.7, 2.6, 2.5]", "parameters.r1", "must not decrease"),
        (HARVESTED + "[parameters]\nrr1 = 2", "parameters.rr1", "'r1'"),
        (HARVESTED + '[parameters]\nE = "8"', "parameters.E", "without quotes"),
        (HARVESTED + "[parameters]\nE = true", "parameters.E", "number"),
        (HARVESTED + "[parameters]\nE = nan", "parameters.E", "finite"),
        (HARVESTED + "[parameters]\nx = 1", "parameters.x", "[initial]"),
        (HARVESTED + "[initial]\nz = 1", "initial.z", "x, y"),
        (HARVESTED + "[run]\nsigma = 0", "run.sigma", "above 0"),
        (HARVESTED + "[run]\nsigma = { x = 1 }", "run.sigma.y", "order"),
        (HARVESTED + "[run]\nsigmma = 1", "run.sigmma", "'sigma'"),
        (HARVESTED + "sigma = 1", "sigma", "[run]"),
        (HARVESTED + "[run]\npoints = 1000000000", "run.points", "at most 20001"),
        (HARVESTED + "[run]\npoints = 2.5", "run.points", "whole"),
        (HARVESTED + "[run]\nalphas = [0, 2]", "run.alphas", "at most 1"),
        (HARVESTED + "[run]\nalphas = []", "run.alphas", "from 1"),
        (HARVESTED + "[run]\nt_end = -1", "run.t_end", "at least"),
        (HARVESTED + "[run]\nstep = 1e-9", "run.step", "limit"),
        (HARVESTED + '[run]\napproach = "zadeh"', "run.approach", "extension"),
        (HARVESTED + "run = 3", "run", "table"),
        (HARVESTED + DECAY, "equations", "not both"),
        ('model = "harvest"', "model", "'harvested'"),
        ("", "model", "[equations]"),
        ("format = 2\nnew_key = 1", "format", "newer"),
        ('[equations]\nx = "growth*x"\n[initial]\nx = 1', "equations.x", "'growth'"),
        ('[equations]\nx = "-x"', "initial.x", "starting value"),
        ('[equations]\nt = "1"', "equations.t", "another name"),
        ("[equations]\n" + "".join(f'x{i} = "1"\n' for i in range(13)), "equations", "12"),
        ("[run\n", "file", "line 1"),
    ],
)
def test_bad_input_names_the_field_and_the_remedy(text, field, remedy):
    with pytest.raises(InputError) as caught:
        from_text(text)
    assert caught.value.field == field
    assert remedy in caught.value.problem


def test_a_scenario_is_immutable_and_can_be_hashed_and_pickled():
    scenario = example("opening")
    with pytest.raises(TypeError, match="with_changes"):
        scenario.parameters["E"] = 1
    assert len({scenario, pickle.loads(pickle.dumps(scenario))}) == 1


def test_numpy_values_are_accepted():
    changed = example("opening").with_changes(parameters={"E": np.int64(9)}, run={"alphas": np.linspace(0, 1, 3)})
    assert (changed.parameters["E"].modal, changed.run.alphas) == (9, (0, 0.5, 1))


def test_only_what_changes_a_number_changes_the_fingerprint():
    scenario = example("opening")
    assert fingerprint(scenario.with_changes(title="Other", view={"time": 3})) == fingerprint(scenario)
    assert fingerprint(scenario.with_changes(parameters={"E": 8.000001})) != fingerprint(scenario)


@pytest.mark.parametrize("name", [*catalog.models(), *catalog.examples()])
def test_every_built_in_survives_a_file(name, tmp_path):
    save(example(name), tmp_path / "saved.toml")
    assert load(tmp_path / "saved.toml") == example(name) == Scenario(**example(name).to_dict())
