import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from jupyter_client.manager import run_kernel

from tests.checks import every
from tests.manual import ROOT, blocks
from tests.prose import doc, quoted
from tests.session import warm_up_once

PROBE = """
import re, fuzzydash.web.application as application
application.warm_up = lambda: None
assert application.ASSETS.parent.parent.name == "site", application.ASSETS
client = application.create_app().server.test_client()
for address in ["/healthz", "/_dash-layout", *re.findall(r'(?:src|href)="([^"]+)"', client.get("/").text)]:
    print(client.get(address).status_code, address)
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, installed outside the checkout. It is lent the compiled kernels, which saves two minutes."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    warm_up_once()
    for source in (ROOT / "fuzzydash").rglob("*"):
        copy = folder / "site" / source.relative_to(ROOT)
        if source.suffix == ".py":
            shutil.copystat(source, copy)
        elif source.suffix in (".nbi", ".nbc"):
            copy.parent.mkdir(exist_ok=True)
            shutil.copy(source, copy)
    return folder / "site"


def run_cell(kernel, code):
    """What it printed, and the forms of each thing that it showed."""
    messages = []
    reply = kernel.execute_interactive(code, output_hook=messages.append, timeout=300)["content"]
    assert reply["status"] == "ok", reply["traceback"]
    contents = [message["content"] for message in messages]
    printed = "".join(content["text"] for content in contents if content.get("name") == "stdout")
    return printed, [content["data"] for content in contents if "data" in content]


def test_the_manual_runs_from_the_wheel_in_a_jupyter_kernel(site, tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(site), "IPYTHONDIR": str(tmp_path)}
    with run_kernel(kernel_name="python3", cwd=tmp_path, env=environment) as kernel:
        assert run_cell(kernel, "import fuzzydash; print(fuzzydash.__file__)")[0].startswith(str(site))
        shown = []
        for code, output in blocks("docs/tutorial.md"):
            printed, forms = run_cell(kernel, code)
            assert printed == output
            shown += forms
        assert "<math" in shown[0]["text/html"]
        pictures = re.findall(r"!\[.*\]\((.*)\)", doc("tutorial"))
        assert sum("application/vnd.plotly.v1+json" in forms for forms in shown) == len(pictures) == 3
        assert every((ROOT / "docs" / picture).exists() for picture in pictures)
        for name, words in {"fitted": "explains 97%", "limits": "keeps every species above 100"}.items():
            assert words in run_cell(kernel, name)[1][0]["text/html"]
        truth = dict(zip("abcd", quoted(doc("tutorial"), "a = #, b = #, c = # and d = #,"), strict=True))
        run_cell(kernel, f"assert all(fitted.fuzzy[name].membership(value) > 0 for name, value in {truth}.items())")

        others = [block for page in ("README.md", "docs/library.md", "docs/economics.md") for block in blocks(page)]
        assert every(run_cell(kernel, code)[0] for code, _ in others)


def test_the_wheel_carries_its_licence_and_its_types(site):
    (about,) = site.glob("*.dist-info")
    assert "License-Expression: MIT" in (about / "METADATA").read_text("utf-8")
    assert "the fuzzydash contributors" in (about / "licenses/LICENSE").read_text("utf-8")
    assert (site / "fuzzydash/py.typed").exists()


def test_a_wheel_serves_the_whole_page_from_any_folder(site, tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(site)}
    served = subprocess.check_output([sys.executable, "-c", PROBE], cwd=tmp_path, env=environment, text=True)
    assert all(line.startswith("200 /") for line in served.splitlines())
    for asset in [*(ROOT / "assets").glob("*.js"), *(ROOT / "assets").glob("*.css")]:
        assert f"/assets/{asset.name}" in served
    for data in (ROOT / "fuzzydash").rglob("*.toml"):
        assert (site / data.relative_to(ROOT)).exists()
