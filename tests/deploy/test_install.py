"""Built from a clone outside the checkout, installed, and run after the clone has gone."""
import os
import re
import shutil
import subprocess

import pytest

from support.daemon import Daemon
from support.data import ROOT
from support.stored import RING

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")


def run(*command, **more):
    done = subprocess.run(command, capture_output=True, text=True, **more)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds prefix/. Unoptimised, as that builds faster."""
    folder = tmp_path_factory.mktemp("install")
    build = folder / "clone" / "build"
    run("git", "clone", "--depth=1", ROOT.as_uri(), build.parent)
    run("cmake", "-S", build.parent, "-B", build, "-DCMAKE_BUILD_TYPE=None")
    run("cmake", "--build", build, "--parallel", str(os.cpu_count()))
    run("cmake", "--install", build, "--prefix", folder / "prefix")
    shutil.rmtree(build.parent)
    return folder


def test_the_installed_program_runs(folder, tmp_path):
    program = folder / "prefix/bin/headwater"
    with Daemon("--store", "kept.db", executable=program, cwd=tmp_path) as daemon:
        daemon.upload("g", RING).ok()
        daemon.stop()
        daemon.start()
        assert daemon.detect("g", "bc").ok()["candidates"][0]["node"] == "b"
        assert daemon.get("/openapi.yaml").text.startswith("openapi:")


def test_the_manual_lists_the_packages_that_the_build_needs():
    manual = (ROOT / "docs/operations.md").read_text().replace("\\\n", "")
    needed = run("bash", "-c", 'source deploy/packages.sh; echo "${build_packages[@]}"', cwd=ROOT)
    assert set(re.search("apt install (gcc.*)", manual)[1].split()) == {*needed.split(), "node-d3"}


@needs("systemd-analyze")
def test_the_unit_is_valid_and_hardened(folder):
    unit = folder / "prefix/lib/systemd/system/headwater.service"
    assert f'ExecStart="{folder}/prefix/bin/headwater"' in unit.read_text()
    assert "headwater" not in run("sh", "-c", 'systemd-analyze verify --man=no "$0" 2>&1', unit)
    run("systemd-analyze", "security", "--offline=true", "--threshold=15", unit)


@needs("man")
def test_the_man_page_and_the_manual_have_every_flag(folder):
    flags = re.findall(r"^  (--[a-z-]+)", run(folder / "prefix/bin/headwater", "--help"), re.M)
    page = run("sh", "-c", 'man --warnings -M "$0" headwater 2>&1', folder / "prefix/share/man")
    options = page.partition("\nOPTIONS\n")[2]
    assert re.findall(r"^ {7}(--[a-z-]+)", options, re.M) == flags and "warning:" not in page
    manual = (folder / "prefix/share/doc/headwater/operations.md").read_text()
    assert re.findall(r"^\| `(--[a-z-]+)", manual, re.M)[:len(flags)] == flags
