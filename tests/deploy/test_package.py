"""The Debian package of the build under test, installed by dpkg in a throwaway copy of the root."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import postgres as pg
from support.daemon import BINARY, Client
from support.data import ROOT
from support.overlay import overlay
from support.stored import RING

UNIT = "usr/lib/systemd/system/headwater.service"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    if not (shutil.which("dpkg-shlibdeps") and (BINARY.parent / "CPackConfig.cmake").exists()):
        pytest.skip("a package needs dpkg-dev, and the program in its build folder")
    folder = tmp_path_factory.mktemp("package")
    subprocess.run(["cpack", "-B", folder], cwd=BINARY.parent, check=True)
    return next(folder.glob("headwater_*.deb"))


@pytest.fixture
def machine(package):
    if os.geteuid() != 0:
        pytest.skip("installing the package needs root")
    users = Path("/etc/passwd").read_text()
    with overlay() as made:
        if not made:
            pytest.skip("installing the package needs mount namespaces and overlayfs")
        shutil.copy(package, made.root / "tmp/headwater.deb")
        yield made
    assert Path("/etc/passwd").read_text() == users


@pytest.mark.skipif(not shutil.which("lintian"), reason="lintian is not installed")
def test_lintian_has_no_error_or_warning(package):
    run = subprocess.run(["lintian", "--fail-on=error,warning", package], capture_output=True,
                         text=True)
    assert (run.returncode, run.stdout) == (0, "")


def test_it_names_what_it_needs(package):
    depends = subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
    for name in ("libmicrohttpd", "libpq", "libgsl", "libsqlite3", "libarchive", "libutf8proc",
                 "libstemmer", "liburiparser"):
        assert name in depends
    assert "tzdata" in depends


def test_the_links_in_its_docs_lead_somewhere(package, tmp_path):
    subprocess.run(["dpkg-deb", "--extract", package, tmp_path], check=True)
    docs = tmp_path / "usr/share/doc/headwater"
    assert "](operations.md" in (docs / "README.md").read_text()
    for page in docs.glob("*.md"):
        for file in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (docs / file).exists(), f"{page.name}: {file}"


def test_installed_it_traces_files_and_purged_it_leaves_only_the_store(machine):
    machine.run("dpkg --install /tmp/headwater.deb")
    assert machine.run("getent passwd headwater").split(":")[5] == "/var/lib/headwater"
    assert 'ExecStart="/usr/bin/headwater"' in (machine.root / UNIT).read_text()
    (machine.root / "tmp/edges.txt").write_text(RING)
    (machine.root / "tmp/posts.csv").write_text(
        "post_id,account,time,parent_id\n1,ann,2025-01-01 10:00,\n"
        "2,bob,2025-01-01 10:05,1\n3,cy,2025-01-01 10:09,1\n")
    as_user = "cd /tmp; chmod a+r *; runuser -u headwater -- headwater"
    answer = machine.run(f"printf 'b\\nc\\n' >/tmp/list; {as_user} detect --json edges.txt list")
    assert json.loads(answer)["candidates"][0]["node"] == "b"
    traced = machine.run(f"{as_user} trace --json --timezone Asia/Jerusalem posts.csv")
    assert re.search(r'"node": ?"(\w+)"', traced)[1] == "ann"
    (machine.root / "tmp/wire.csv").write_text(
        "account,time,text\nwire,2025-01-01 11:00,The old bridge has collapsed into the river\n"
        "dee,2025-01-01 09:00,Old bridge collapses into river\n")
    claimed = machine.run(f"{as_user} claim --json 'old bridge collapsed into the river' "
                          "posts.csv wire.csv")
    assert json.loads(claimed)["finding"]["node"] == "dee"
    assert "--spool" in machine.run("/usr/share/doc/headwater/examples/feed.py --help")

    machine.run("install -D /dev/null /var/lib/headwater/headwater.db; systemctl enable headwater")
    machine.run("dpkg --install /tmp/headwater.deb; dpkg --purge headwater")
    assert machine.run("find /usr/bin /usr/share/doc /usr/share/man /usr/lib/systemd /etc/systemd "
                       "/var/lib/headwater -name 'headwater*' -not -path /var/lib/headwater") \
        == "/var/lib/headwater/headwater.db\n"


def test_the_manual_makes_the_user_as_the_package_does(machine):
    command, = re.findall(r"sudo (useradd .*)", (ROOT / "docs/operations.md").read_text())
    assert machine.run(f"{command}; getent passwd headwater").split(":")[5] == "/var/lib/headwater"


@pytest.fixture
def tls_store():
    """The URL of a database that offers TLS."""
    if not pg.programs():
        pytest.skip("PostgreSQL's server is not installed")
    with pg.Postgres() as server:
        subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj "
                       "/CN=localhost -keyout data/server.key -out data/server.crt".split(),
                       check=True, capture_output=True, **server.account)
        pg.sql(server.url("postgres"), "ALTER SYSTEM SET ssl = on")
        server.restart()
        yield server.create_database()


@pytest.mark.parametrize("with_unit", [False, True], ids=["without the unit's variables", "with"])
def test_a_user_whose_home_is_hidden_still_gets_tls(machine, tls_store, with_unit):
    """This stands in for systemd: it forbids /home, and gives the user's home as HOME."""
    machine.run("useradd --system --user-group headwater; dpkg --install /tmp/headwater.deb;"
                "install -d -o headwater /var/lib/headwater; mount -t tmpfs -o mode=0 tmpfs /home")
    variables = re.findall(r"^Environment=(.*)", (machine.root / UNIT).read_text(), re.M)
    client = Client(pg.free_port())
    with subprocess.Popen([
            *machine.prefix, "HOME=/home/headwater", *(variables if with_unit else []), "setpriv",
            "--reuid=headwater", "--regid=headwater", "--clear-groups", "headwater",
            f"--listen=127.0.0.1:{client.port}", f"--store={tls_store}"],
            stderr=subprocess.PIPE, text=True) as daemon:
        try:
            assert any(line.endswith(" ready\n") for line in daemon.stderr)
            client.upload("g", RING).ok()
            encrypted = pg.sql(tls_store, """SELECT DISTINCT ssl FROM pg_stat_ssl
                JOIN pg_stat_activity USING (pid) WHERE datname = current_database()
                AND client_port > 0 AND pid <> pg_backend_pid()""")
        finally:
            daemon.terminate()
    assert encrypted == ("t" if with_unit else "f")
