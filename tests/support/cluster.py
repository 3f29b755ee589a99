"""Replicas behind a real nginx on loopback, configured by the files in deploy/nginx."""
import contextlib
import http.client
import os
import re
import resource
import shutil
import socket
import ssl
import subprocess
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .daemon import Client, Daemon, wait_for
from .data import ROOT
from .postgres import free_port

NGINX = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
PREFIX, KEY = "/headwater", "a-key-for-tests"
TEMPORARY = "".join(f"{kind}_temp_path {kind};"
                    for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))


def edited(name, changes):
    text = (ROOT / "deploy" / "nginx" / name).read_text()
    for old, new in changes.items():
        assert old in text, f"{name} no longer has {old}"
    return re.sub("|".join(map(re.escape, changes)), lambda match: changes[match[0]], text)


class Nginx(Client):
    """Starts at once, and is a client of itself over TLS. Only addresses and paths are changed,
    and the texts in `changes`, by which a test shortens a wait."""

    def __init__(self, ports, hashing=False, changes=()):
        assert NGINX, "nginx is not installed: apt-get install nginx-light"
        super().__init__(free_port(), KEY)
        self.folder = folder = Path(tempfile.mkdtemp(prefix="headwater-nginx-"))
        subprocess.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
                       "-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 "
                       "-keyout privkey.pem -out fullchain.pem".split(),
                       cwd=folder, check=True, capture_output=True)
        self.tls = ssl.create_default_context(cafile=folder / "fullchain.pem")
        (folder / "conf.d").mkdir()
        swap = {"least_conn;": "", "# hash ": "hash "} if hashing else {}
        (folder / "conf.d/replicas.conf").write_text(edited(
            "replicas.conf", {":8081": f":{ports[0]}", ":8082": f":{ports[1]}", **swap}))
        (folder / "conf.d/site.conf").write_text(edited("site.conf", {
            "listen 443": f"listen 127.0.0.1:{self.port}", "/etc/headwater/tls": str(folder),
            "/var/log/nginx": str(folder), **dict(changes)}))
        folder.chmod(0o755)
        (folder / "nginx.conf").write_text(
            edited("nginx.conf", {"http {": "http { access_log off;" + TEMPORARY}))
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        self.process = subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf",
                                         "-g", "daemon off; pid nginx.pid; error_log error.log;"])
        wait_for(self.is_listening)

    def is_listening(self):
        assert self.process.poll() is None, "nginx did not start"
        with socket.socket() as probe:
            return probe.connect_ex((self.host, self.port)) == 0

    def connect(self):
        return http.client.HTTPSConnection(self.host, self.port, timeout=120, context=self.tls)

    def connection(self):
        if not hasattr(self.local, "connection"):
            self.local.connection = self.connect()
        return self.local.connection

    def request(self, method, path, *more, **named):
        """`path` may have the prefix already, as a Location does."""
        reply = super().request(method, PREFIX + path.removeprefix(PREFIX), *more, **named)
        if reply.status >= 400 and method != "GET" and not path.endswith("/detect"):
            self.connection().close()  # as nginx does unannounced, if a streamed body is unread
        return reply

    def begin(self, method, path, body, length=None):
        """A new connection, on which that much of a request has been sent."""
        connection = self.connect()
        connection.request(method, PREFIX + path, body, {
            "Authorization": f"Bearer {self.key}", "Content-Length": str(length or len(body))})
        return connection

    def total(self, sample):
        """A metric's sum over the replicas."""
        return sum(replica.metrics().get(sample, 0) for replica in self.replicas)

    @property
    def log(self):
        return (self.folder / "access.log").read_text()

    def close(self):
        self.process.terminate()
        self.process.wait()
        shutil.rmtree(self.folder)


@contextlib.contextmanager
def cluster(store, *flags, **settings):
    """nginx, with two daemons on `store` as its `replicas`. They keep their ports on a restart."""
    with contextlib.ExitStack() as stack:
        replicas = [stack.enter_context(Daemon(
            "--listen", f"127.0.0.1:{free_port()}", "--store", store, *flags,
            env={"HEADWATER_API_KEY": KEY}, key=KEY)) for _ in range(2)]
        nginx = stack.enter_context(contextlib.closing(
            Nginx([replica.port for replica in replicas], **settings)))
        nginx.replicas = replicas
        yield nginx


@contextlib.contextmanager
def idle_connections(nginx, count):
    """That many to nginx, each past its TLS handshake, and as many again to the replicas."""
    with contextlib.ExitStack() as stack:
        for number in range(count):
            stack.enter_context(contextlib.closing(nginx.connect())).connect()
            replica = nginx.replicas[number % 2]
            stack.enter_context(socket.create_connection((replica.host, replica.port)))
        yield


@contextlib.contextmanager
def repeating(*actions):
    """Meanwhile each action is called over and over, in a thread of its own. Gives a function
    that tells whether all are still going. An exception in any of them is raised at the end."""
    done = threading.Event()

    def repeat(action):
        while not done.is_set():
            action()

    with ThreadPoolExecutor(len(actions)) as pool:
        running = [pool.submit(repeat, action) for action in actions]
        try:
            yield lambda: not any(each.done() for each in running)
        finally:
            done.set()
            for each in running:
                each.result()
