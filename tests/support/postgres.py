"""A real PostgreSQL for one test run, on loopback, in a temporary folder."""
import contextlib
import itertools
import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path


def programs():
    """The folder of the server's programs, or None if it is not installed."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"),
                                          key=lambda path: float(path.parts[-3]), default=None)
    return found and Path(found).resolve().parent


def free_port():
    """Below the kernel's own range, so that no client takes it during a restart."""
    while True:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", 15000 + secrets.randbelow(15000)))
            return probe.getsockname()[1]


class Postgres:
    """Starts at once. As a context manager it stops the server and removes its files."""

    def __init__(self, primary=None):
        """With `primary`, it is a hot standby of that server."""
        assert programs(), "PostgreSQL's server is not installed: apt-get install postgresql"
        self.folder = Path(tempfile.mkdtemp(prefix="headwater-postgres-"))
        self.port = free_port()
        self.password = primary.password if primary else secrets.token_hex(12)
        self.numbers = itertools.count()
        self.process = None
        self.account = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            nobody = pwd.getpwnam("nobody")
            self.account.update(user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[])
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
        (self.folder / "password").write_text(self.password)
        (self.folder / "password").chmod(0o644)
        try:
            subprocess.run(
                [programs() / "pg_basebackup", "--pgdata=data", "--write-recovery-conf",
                 "--no-sync", "--checkpoint=fast", "--dbname", primary.url("postgres")]
                if primary else
                [programs() / "initdb", "data", "--username=headwater", "--auth=md5",
                 "--pwfile=password", "--no-sync", "--no-locale", "--encoding=UTF8"],
                check=True, stdout=subprocess.DEVNULL, **self.account)
            self.start()
        except BaseException:
            self.close()
            raise

    def url(self, database):
        return f"postgresql://headwater:{self.password}@127.0.0.1:{self.port}/{database}"

    def create_database(self):
        """The URL of a new, empty database, for --store."""
        name = f"store{next(self.numbers)}"
        sql(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)

    def start(self):
        with open(self.folder / "log", "a") as log:
            self.process = subprocess.Popen(
                [programs() / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port),
                 "-k", "", "-c", "shared_buffers=32MB"], stderr=log, **self.account)
        while subprocess.run([programs() / "pg_isready", "-qd", self.url("postgres")]).returncode:
            assert self.process.poll() is None, (self.folder / "log").read_text()
            time.sleep(0.05)

    def stop(self, crash=False):
        """With `crash` it writes nothing more, and the next start has to recover."""
        self.process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
        self.process.wait()

    def restart(self, crash=False):
        self.stop(crash)
        self.start()

    @contextlib.contextmanager
    def frozen(self):
        """Meanwhile its connections stay open and nothing answers."""
        pid = self.process.pid
        os.kill(pid, signal.SIGSTOP)
        children = subprocess.run(["ps", "-o", "pid=", "--ppid", str(pid)], capture_output=True)
        family = [*map(int, children.stdout.split()), pid]
        try:
            for member in family:
                os.kill(member, signal.SIGSTOP)
            yield
        finally:
            for member in family:
                os.kill(member, signal.SIGCONT)

    def close(self):
        if self.process:
            self.stop(crash=True)
        shutil.rmtree(self.folder)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()


def sql(url, script):
    """Runs statements in the database at `url`, and returns the rows as psql prints them."""
    run = subprocess.run([programs() / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1", url],
                         input=script, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


@contextlib.contextmanager
def holding(url, statement):
    """Meanwhile another client is in a transaction that has run the statement, with its locks."""
    with subprocess.Popen([programs() / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1", url], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        print(f"BEGIN; {statement}; SELECT 'holding';", file=client.stdin, flush=True)
        assert "holding\n" in client.stdout
        yield


def waiting(url):
    """How many clients of the database wait for a lock."""
    return int(sql(url, "SELECT count(*) FROM pg_stat_activity"
                        " WHERE datname = current_database() AND wait_event_type = 'Lock'"))
