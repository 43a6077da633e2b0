import json
import subprocess
import sys

import pytest

import fuzzydash
from fuzzydash.cli import main


@pytest.fixture
def command(tmp_path, capsys):
    def run(verb, text, *flags):
        (tmp_path / "case.toml").write_text(text, encoding="utf-8")
        status = main([verb, str(tmp_path / "case.toml"), *map(str, flags)])
        return status, *capsys.readouterr()

    return run


BLOW_UP = '[equations]\nx = "x^2"\n[initial]\nx = 1\n[run]\nt_end = 1.5\npoints = 4\nalphas = [1]'


def test_simulate_as_json(command):
    status, out, _ = command("simulate", BLOW_UP, "--json")
    answer = json.loads(out)
    assert (status, answer["t"], answer["alphas"]) == (0, [0, 0.5, 1, 1.5], [1])
    assert answer["states"]["x"]["upper"] == [[1, pytest.approx(2, rel=1e-4), None, None]]
    assert answer["warnings"][0].keys() == {"code", "message", "t"}


def test_simulate_as_a_table_shows_its_warnings(command):
    out = command("simulate", BLOW_UP)[1]
    assert "x lower" in out
    assert "Warning (diverged)" in out


def test_analyze(command):
    first = json.loads(command("analyze", 'model = "harvested"', "--json")[1])["equilibria"][0]
    assert (first["verdict"], first["feasible"]) == ("stable", True)
    assert first["critical_sigma"] == pytest.approx(1.0168, abs=1e-4)
    assert "coexist at 7.79" in command("analyze", 'model = "harvested"')[1]


def test_bad_input_exits_with_2(command, capsys):
    status, out, err = command("simulate", 'model = "harvested"\n[run]\nsigma = 1.5')
    assert (status, out) == (2, "")
    assert "run.sigma" in err
    assert main(["analyze", "no-such-file.toml"]) == 2
    assert "no-such-file.toml" in capsys.readouterr().err


def test_the_library_does_not_import_dash():
    probe = "import sys, fuzzydash.api, fuzzydash.cli.arguments; "
    probe += "print(sorted({'dash', 'flask', 'diskcache'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "[]"


QUOTA = """
equations = { x = "r*x*(1 - x/100) - H" }
parameters = { r = [0.4, 0.5, 0.6], H = 9.5 }
initial = { x = 30 }
ranges = { H = [0, 20] }
harvest = { effort = "H", catches = { x = "H" } }
"""


def test_outcome(command):
    answer = json.loads(command("outcome", QUOTA, "--json")[1])
    assert answer["sentence"] == "The population settles at 74.5. Collapse is possible up to α = 0.52."
    assert (answer["modal"]["survivors"], answer["modal"]["period"]) == (["x"], None)
    assert [one["survivors"] for one in answer["possible"]] == [["x"], []]
    assert answer["sentence"] in command("outcome", QUOTA)[1]
    assert json.loads(command("outcome", BLOW_UP, "--json")[1])["modal"]["high"] == {"x": None}


def test_map(command):
    axes = "--x", "H", 0, 16, "--y", "x", 0, 80, "--size", 2
    answer = json.loads(command("map", QUOTA, *axes, "--json")[1])
    assert (answer["x"], answer["y"]) == ([4, 12], [20, 60])
    assert [[answer["outcomes"][cell]["survivors"] for cell in row] for row in answer["cells"]] == [
        [["x"], []],
        [["x"], ["x"]],
    ]
    assert "extinction (from other starts, persistence)" in command("map", QUOTA, *axes)[1]
    status, _, error = command("map", QUOTA, "--x", "H", "none", 1, "--y", "r", -1e-3, 1)
    assert (status, "--x" in error) == (2, True)


def test_harvest(command):
    answer = json.loads(command("harvest", QUOTA, "--floor", 10, "--json")[1])
    assert answer["safe_efforts"] == [[0, pytest.approx(0.45 * 21, abs=1e-3)]]
    assert (answer["peaks"]["x"]["catch"], answer["peaks"]["x"]["reaches"]) == (pytest.approx(12.5), False)
    assert "From another start it can be 12.5 when H = 12.5" in command("harvest", QUOTA)[1]
    assert command("harvest", QUOTA, "--floor", -1)[0] == command("harvest", BLOW_UP)[0] == 2


def test_every_public_name_is_there():
    names = {}
    exec("from fuzzydash import *", names)
    assert names.keys() - {"__builtins__"} == set(fuzzydash.__all__) <= set(dir(fuzzydash))
    assert not hasattr(fuzzydash, "nothing")


@pytest.mark.parametrize("start", ["1", "[0.5, 0.9, 1]"])
def test_streamed_json_is_the_library_s_document(start, command, tmp_path):
    out = command("simulate", BLOW_UP.replace("x = 1", f"x = {start}").replace("[1]", "[0, 1, 0.5]"), "--json")[1]
    assert out == json.dumps(fuzzydash.simulate(fuzzydash.load(tmp_path / "case.toml")).to_dict()) + "\n"


DECAY = 'equations = { x = "-k*x" }\nparameters = { k = 1 }\ninitial = { x = 8 }'


@pytest.fixture
def counts(tmp_path):
    (tmp_path / "counts.csv").write_text("t,x\n0,8\n1,4.1\n2,1.95\n3,1.01\n4,0.5\n5,0.25")
    return tmp_path / "counts.csv"


def test_a_fit_is_printed_even_if_it_cannot_be_saved(command, counts, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    status, out, error = command("fit", DECAY, counts, "--free", "k", "--json", "--save", tmp_path / "case.toml")
    assert json.loads(out)["best"]["k"] == pytest.approx(0.693, abs=0.005)
    assert (status, (tmp_path / "case.toml").read_text()) == (2, DECAY)
    assert "--save: Cannot write" in error


@pytest.mark.parametrize("name", ["missing/out.toml", "counts.csv"])
def test_where_to_save_a_fit_is_checked_first(name, command, counts, tmp_path):
    status, out, error = command("fit", DECAY, counts, "--free", "k", "--save", tmp_path / name)
    assert (status, out, "--save" in error, counts.read_text()[:3]) == (2, "", True, "t,x")


def test_an_empty_name_to_save_a_fit_under_is_refused(command, counts):
    status, out, error = command("fit", DECAY, counts, "--free", "k", "--save", "")
    assert (status, out, "--save: The name is empty" in error) == (2, "", True)
