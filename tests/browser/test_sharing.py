import csv
import io
import zlib

from selenium import webdriver

from fuzzydash import Scenario, example, load, save, simulate
from fuzzydash.scenario.links import from_link, to_link
from tests.browser.chromium import User, chromium_options
from tests.servers import free_port, server
from tests.test_exports import HOSTILE, SCENARIO

FOOD_CHAIN = """# Hastings and Powell
dx/dt = x(1 − x) − a1xy/(1 + b1x)
dy/dt = a1xy/(1 + b1x) − a2yz/(1 + b2y) − d1y

z' = a2yz/(1 + b2y) − d2z
a1 = 5
b1 = 2
a2 = 0.1
b2 = 2
d1 = 0.4
d2 = 0.01
z(0) = 8"""


def test_a_typed_model_is_shared_across_a_restart_and_exported(dash_br, tmp_path):
    port, teacher = free_port(), User(dash_br.driver)
    with server(tmp_path / "first", port=port) as first:
        teacher.resize()
        teacher.visit(first.address)
        teacher.open_tab("model")
        teacher.write("equations", FOOD_CHAIN.replace("d2z", "d2z +"))
        assert "Line 5, column 28" in teacher.text("#editor .problem")
        teacher.open_tab("explore")
        teacher.open_tab("model")
        assert "d2z +" in teacher.find("#editor textarea").get_attribute("value")
        teacher.write("equations", FOOD_CHAIN)
        assert "z' = a2*y*z/(1 + b2*y) - d2*z" in teacher.text("#typeset")
        assert len(teacher.find_all("#typeset math")) == 3
        teacher.click('[data-control="parameters.a1"] button[aria-expanded]')
        teacher.choose("parameters.a1", "3", "shape")
        teacher.open_tab("explore")
        # As on plain http, where the clipboard interface does not exist.
        teacher.script(
            "delete Navigator.prototype.clipboard; addEventListener('copy', ({target}) => window.copied = target.value)"
        )
        teacher.click("#share")
        link, verdict = teacher.script("return window.copied"), teacher.text("#verdict")
        assert "Copied" in teacher.text(".panel")
        original = teacher.download(tmp_path / "a", "#file", '[data-file=".csvbands"]').read_text("utf-8-sig")
        assert teacher.errors() == []

    with server(tmp_path / "second", port=port), webdriver.Chrome(options=chromium_options()) as driver:
        student = User(driver)
        student.visit(link)
        assert student.scenario["parameters"]["a1"] == [4.5, 5, 5.5]
        assert (student.text("#verdict"), student.faults()) == (verdict, [])
        assert student.download(tmp_path / "b", "#file", '[data-file=".csvbands"]').read_text("utf-8-sig") == original
        assert student.errors() == []
    exported = [float(row["upper"]) for row in csv.DictReader(io.StringIO(original)) if row["state"] == "z"]
    assert exported == simulate(from_link(link)).states["z"].upper.ravel().tolist()


def test_history_reset_pin_and_files(user, tmp_path):
    user.click("[data-action=pin]")
    user.type("parameters.E", "10")
    user.type("parameters.q1", "0.1")
    assert "q₁: 0.2 → 0.1; E: 8 → 10" in user.text("#notices")
    assert "pinned, at α = 0.5" in user.text("#bands")

    user.driver.back()
    user.wait_for(lambda: user.scenario["parameters"]["q1"] == 0.2)
    user.driver.refresh()
    user.wait_until_settled()
    assert user.scenario["parameters"]["E"] == 10
    saved = user.download(tmp_path / "saved", "#file", "#save")
    assert load(saved).to_dict() == user.scenario
    user.click('[aria-label^="Reset E"]')
    assert user.scenario["parameters"]["E"] == 8

    saved.write_bytes(saved.read_text("utf-8").encode("utf-16"))
    user.upload("file", saved)
    user.type("run.sigma", "0.7")
    user.click("#reset")
    assert (user.scenario["parameters"]["E"], user.scenario["run"]["sigma"]) == (10, 0.9)

    saved.write_text('model = "holling"\n[run]\nsigmma = 1')
    user.upload("file", saved)
    assert "Did you mean 'sigma'?" in user.text("#notices")
    assert user.scenario["model"] == "harvested"

    user.visit(f"{user.address}/#{to_link(example('holling'))[:-20]}")
    assert "cut off" in user.text("#notices")
    assert user.faults() == []


def test_markup_stays_text_and_figures_are_saved(user, tmp_path):
    save(SCENARIO, tmp_path / "hostile.toml")
    user.upload("file", tmp_path / "hostile.toml")
    assert user.text("#note") == HOSTILE
    for tab in ("model", "harvest", "methods", "stability", "explore"):
        user.open_tab(tab)
        assert user.find_all("#app img, #app script, #app .plot a[href]") == []
    assert "=1+1;@x </script>" in user.text("#phase .xtitle")

    user.click("#theme")
    svg = user.download(tmp_path / "svg", "#bands-download", '[data-file=".svgbands"]').read_text("utf-8")
    assert svg.startswith("<svg")
    assert "fill: rgb(255, 255, 255)" in svg
    assert "<img" not in svg
    assert 'width="85mm"' in svg
    assert ">most plausible<" in svg
    assert "may be wider" in svg
    png = user.download(
        tmp_path / "png", "#phase-download", '[data-file=".pngphase"] + [data-file=".pngphase"]'
    ).read_bytes()
    assert (png[1:4], int.from_bytes(png[16:20])) == (b"PNG", round(175 / 25.4 * 600))
    resolution = b"pHYs" + 2 * round(600 / 0.0254).to_bytes(4) + b"\x01"
    assert png[37:54] == resolution + zlib.crc32(resolution).to_bytes(4)
    latex = user.download(
        tmp_path / "tex", ".verdict summary", "#verdict-details .tabled:last-of-type .latex"
    ).read_text("utf-8")
    assert "coexistence & 7.7883 & 1.5959 & stable & spiral" in latex
    assert "coexistence & 1.0168" in latex

    report = user.download(tmp_path / "report", "#file", '[data-file=".html"]')
    user.driver.get(report.as_uri())
    user.wait_for(lambda: len(user.find_all(".plot .scatterlayer .trace")) > 10)
    assert (user.text("h1"), user.find_all("img")) == (HOSTILE, [])


def test_a_large_scenario_opens_and_an_oversized_export_is_refused(user, tmp_path):
    rate = " + ".join(["0.00001*x_l*y_u"] * 110)
    states = ["x", "y", *(f"z{k}" for k in range(10))]
    system = {"equations": {f"{state}_{end}": rate for state in states for end in "lu"}}
    scenario = Scenario(
        equations={state: f"1 - {state}" for state in states},
        initial=dict.fromkeys(states, 2),
        systems={f"long{k}": system for k in range(8)},
        run={"points": 2001, "alphas": [k / 20 for k in range(21)]},
    )
    save(scenario, tmp_path / "large.toml")
    assert (tmp_path / "large.toml").stat().st_size > 350_000
    user.upload("file", tmp_path / "large.toml")
    user.driver.refresh()
    user.wait_until_settled()
    assert load(user.download(tmp_path / "saved", "#file", "#save")) == scenario
    user.click("#file")
    user.click('[data-file=".csvbands"]')
    assert "the page sends at most 20" in user.text("body")
    assert user.errors() == []
