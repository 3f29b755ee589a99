"""One Chromium for all the tests, and nginx to put in front of a daemon."""
import shutil
import socket
import subprocess
from contextlib import ExitStack

import pytest

from support.browser import Page, launch
from support.daemon import wait_for
from support.postgres import free_port


@pytest.fixture(scope="session")
def driver():
    with launch() as running:
        yield running


@pytest.fixture
def page(driver, start, tmp_path):
    """Any error in the browser's console fails the test. It asks for `start` so that the daemons
    outlive it."""
    opened = Page(driver, tmp_path)
    yield opened
    driver.get("about:blank")
    assert opened.complaints() == []


@pytest.fixture
def proxy(tmp_path):
    """Serves a daemon under /tools/headwater/, with more of nginx's directives, and gives the URL.
    """
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not nginx:
        pytest.skip("needs nginx")

    def serve(daemon, directives=""):
        port = free_port()
        folders = "".join(f"{kind}_temp_path {kind};"
                          for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (tmp_path / "nginx.conf").write_text(f"""
            daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
            http {{
                access_log off; {folders}
                server {{
                    listen 127.0.0.1:{port}; {directives}
                    location /tools/headwater/ {{ proxy_pass {daemon.url}/; }}
                }}
            }}""")
        process = stack.enter_context(
            subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf"]))
        stack.callback(process.terminate)

        def listens():
            assert process.poll() is None
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0
        wait_for(listens)
        return f"http://127.0.0.1:{port}/tools/headwater"

    with ExitStack() as stack:
        yield serve
