import base64
import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from pathlib import Path

import psutil
import pytest

from tests.browser.chromium import User
from tests.servers import free_port, server

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_the_page_outlives_its_workers_its_cache_and_its_server(dash_br, tmp_path):
    user, port = User(dash_br.driver), free_port()
    with server(tmp_path / "cache", "--workers", "2", port=port) as first:
        user.visit(first.address)
        workers = psutil.Process(first.pid).children()
        assert len(workers) == 2
        for worker in workers:
            worker.kill()
        shutil.rmtree(tmp_path / "cache")
        user.type("parameters.E", "4")
        assert "Only predator survives, at 21.9" in user.text("#verdict")
        assert "Refined" in user.text("#status")

    field = user.find('[data-control="parameters.E"] input')
    field.send_keys(".5\n")
    user.wait_for(lambda: "not answering" in user.text("#status"))
    assert (field.get_attribute("value"), user.faults()) == ("4.5", [])
    with server(tmp_path / "cache", port=port):
        user.wait_until_settled()
        assert user.scenario["parameters"]["E"] == 4.5
        assert "Refined" in user.text("#status")


@contextlib.contextmanager
def documented_nginx(ports, port):
    """The configuration in the docs, on free ports and with its files in a scratch folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        site = (Path(__file__).parents[2] / "docs" / "nginx.conf").read_text()
        changes = {
            ":8051": f":{ports[0]}",
            ":8052": f":{ports[1]}",
            "listen 8080": f"listen 127.0.0.1:{port}",
            "/etc/nginx": name,
        }
        for old, new in changes.items():
            site = site.replace(old, new)
        (folder / "fuzzydash.htpasswd").write_text(
            f"class:{{SHA}}{base64.b64encode(hashlib.sha1(b'lynx').digest()).decode()}\n"
        )
        scratch = "".join(
            f"{kind}_temp_path {name}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        log = f"log_format route '$request_method $upstream_addr'; access_log {name}/access.log route;"
        (folder / "nginx.conf").write_text(
            f"daemon off; pid {name}/pid; events {{}} http {{ {scratch} {log}\n{site} }}"
        )
        with subprocess.Popen([NGINX, "-c", folder / "nginx.conf", "-e", folder / "error.log"]) as process:
            try:
                yield folder
            finally:
                process.terminate()


@pytest.mark.skipif(not NGINX, reason="needs nginx")
def test_two_instances_behind_nginx_under_a_prefix(dash_br, tmp_path):
    user, ports, port = User(dash_br.driver), (free_port(), free_port()), free_port()
    address = f"http://127.0.0.1:{port}/fuzzydash/"
    with (
        server(tmp_path / "one", "--workers", "1", port=ports[0], url_prefix="/fuzzydash/") as one,
        server(tmp_path / "two", "--workers", "1", port=ports[1], url_prefix="/fuzzydash/"),
        documented_nginx(ports, port) as folder,
    ):
        user.wait_for((folder / "pid").exists)
        with pytest.raises(urllib.error.HTTPError, match="401"):
            urllib.request.urlopen(address)
        user.driver.execute_cdp_cmd("Network.enable", {})
        password = {"Authorization": f"Basic {base64.b64encode(b'class:lynx').decode()}"}
        user.driver.execute_cdp_cmd("Network.setExtraHTTPHeaders", {"headers": password})
        user.visit(address)
        user.open_tab("data")
        user.click("[data-action=synthetic]")
        user.click("[data-action=fit]")
        assert "Memory fits better: σ = 0.85" in user.text("#fitted")
        assert {f"POST 127.0.0.1:{each}" for each in ports} <= set((folder / "access.log").read_text().splitlines())

        one.terminate()
        one.wait()
        user.click("[data-action=adopt]")
        assert len(user.scenario["parameters"]["a"]) == 5
        assert user.errors() == []
