import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent

PROBE = """
import re, fuzzydash.web.application as application
application.warm_up = lambda: None
assert application.ASSETS.parent.parent.name == "site", application.ASSETS
client = application.create_app().server.test_client()
for address in ["/healthz", "/_dash-layout", *re.findall(r'(?:src|href)="([^"]+)"', client.get("/").text)]:
    print(client.get(address).status_code, address)
"""


def test_a_wheel_serves_the_whole_page_from_any_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    served = subprocess.check_output([sys.executable, "-c", PROBE], cwd=tmp_path, env=environment, text=True)
    assert all(line.startswith("200 /") for line in served.splitlines())
    for asset in [*(ROOT / "assets").glob("*.js"), *(ROOT / "assets").glob("*.css")]:
        assert f"/assets/{asset.name}" in served
    for data in (ROOT / "fuzzydash").rglob("*.toml"):
        assert (tmp_path / "site" / data.relative_to(ROOT)).exists()
