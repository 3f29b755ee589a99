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
    """Holds prefix/ and, where it can be made, the package. Unoptimised, as that builds faster."""
    folder = tmp_path_factory.mktemp("install")
    build = folder / "clone" / "build"
    run("git", "clone", "--depth=1", ROOT.as_uri(), build.parent)
    run("cmake", "-S", build.parent, "-B", build, "-DCMAKE_BUILD_TYPE=None")
    run("cmake", "--build", build, "--parallel", str(os.cpu_count()))
    run("cmake", "--install", build, "--prefix", folder / "prefix")
    if shutil.which("dpkg-shlibdeps"):
        run("cpack", "-B", folder, cwd=build)
    shutil.rmtree(build.parent)
    return folder


def check_the_main_job(program, cwd):
    with Daemon("--store", "kept.db", executable=program, cwd=cwd) as daemon:
        daemon.upload("g", RING).ok()
        daemon.stop()
        daemon.start()
        assert daemon.detect("g", "bc").ok()["candidates"][0]["node"] == "b"
        assert daemon.get("/openapi.yaml").text.startswith("openapi:")


def test_the_installed_program_runs(folder, tmp_path):
    check_the_main_job(folder / "prefix/bin/headwater", tmp_path)


@needs("dpkg-shlibdeps")
def test_the_package_runs_and_names_what_it_needs(folder, tmp_path):
    package, = folder.glob("headwater_*.deb")
    run("dpkg-deb", "--extract", package, tmp_path)
    check_the_main_job(tmp_path / "usr/bin/headwater", tmp_path)
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libmicrohttpd", "libpq", "libgsl", "libsqlite3"))
    unit = tmp_path / "usr/lib/systemd/system/headwater.service"
    assert 'ExecStart="/usr/bin/headwater"' in unit.read_text()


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
    assert re.findall(r"^ {7}(--[a-z-]+)", page, re.M) == flags and "warning" not in page
    manual = (folder / "prefix/share/doc/headwater/operations.md").read_text()
    assert re.findall(r"^\| `(--[a-z-]+)", manual, re.M)[:len(flags)] == flags
