"""The container image, built and run with buildah. It takes minutes and needs root and a base:

    debootstrap --variant=minbase bookworm ROOT
    HEADWATER_TEST_ROOT=ROOT python3 -m pytest tests/deploy/test_image.py
"""
import contextlib
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from support.daemon import Client, wait_for
from support.data import ROOT
from support.postgres import free_port
from support.stored import RING

BASE = os.environ.get("HEADWATER_TEST_ROOT")
pytestmark = pytest.mark.skipif(not BASE, reason="HEADWATER_TEST_ROOT names no debootstrap root")


class Image:
    def __init__(self, folder):
        self.buildah = ["buildah", "--storage-driver=vfs", f"--root={folder}/root",
                        f"--runroot={folder}/run"]
        base = self.call("from", "scratch")
        self.call("add", base, BASE, "/")
        self.call("commit", "--rm", base, "base")
        self.call("build", "--isolation=chroot", "--format=docker", "--pull-never",
                  "--build-arg=BASE=localhost/base", "--tag=headwater", "--file=deploy/Dockerfile")
        self.config = json.loads(self.call("inspect", "headwater"))["Docker"]["config"]

    def call(self, *arguments):
        return subprocess.check_output([*self.buildah, *arguments], cwd=ROOT, text=True).strip()

    @contextlib.contextmanager
    def container(self, *options):
        """Gives the start of a command that runs in a new container, on this machine's network."""
        name = self.call("from", "--pull-never", "headwater")
        yield [*self.buildah, "run", "--isolation=chroot", *options, name]
        self.call("rm", name)


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    built = Image(tmp_path_factory.mktemp("image"))
    yield built
    built.call("rmi", "--all", "--force")


def last_descendant(pid):
    children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split()
    return last_descendant(int(children[0])) if children else pid


def test_it_does_not_open_its_port_without_a_key(image):
    with image.container() as inside:
        run = subprocess.run([*inside, *image.config["Entrypoint"],
                              "--store=:memory:"], capture_output=True, text=True, timeout=60)
    assert run.returncode == 1 and "no key is set" in run.stderr


def test_it_has_no_compiler_and_no_sources(image):
    with image.container() as inside:
        subprocess.run([*inside, "sh", "-c", "! command -v gcc && test ! -e /source"], check=True)


def test_it_serves_unprivileged_and_keeps_graphs_in_its_volume(image, tmp_path):
    client, (volume,) = Client(free_port(), "key"), image.config["Volumes"]
    os.chown(tmp_path, 10001, 10001)
    for first in True, False:
        with image.container(f"--volume={tmp_path}:{volume}", "--env=HEADWATER_API_KEY=key",
                             f"--env=HEADWATER_LISTEN=127.0.0.1:{client.port}") as inside:
            def healthy():
                return subprocess.call([*inside, *image.config["Healthcheck"]["Test"][1:]]) == 0

            assert not healthy()
            process = subprocess.Popen([*inside, *image.config["Entrypoint"]])
            try:
                wait_for(healthy)
                assert Path(f"/proc/{last_descendant(process.pid)}").stat().st_uid == 10001
                if first:
                    client.upload("g", RING).ok()
                assert client.detect("g", "bc").ok()["candidates"][0]["node"] == "b"
                assert "d3js.org" in client.get("/console/d3.js").text
            finally:
                os.kill(last_descendant(process.pid), signal.SIGTERM)
                client.connection().close()
            assert process.wait(60) == 0
