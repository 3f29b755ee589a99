"""Crashes, full disks and damage."""
import ctypes
import http.client
import itertools
import os
import random
import resource
import shutil
import sqlite3
import subprocess
import threading
import time
from collections import Counter
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from support.daemon import refusal
from support.stored import (ASYNC, CASCADES, RING, bulky, csv_of, ended, export_of, patch,
                            save_case, served)

UNLIMITED = resource.RLIM_INFINITY


class Writer:
    """Changes one graph at random, knowing what each change must leave."""
    kinds = "upload", "replace", "patch", "delete"

    def __init__(self, daemon):
        self.daemon, self.random = daemon, random.Random(3)
        self.uploads = [(rows, csv_of(rows).encode()) for rows in map(bulky, range(3))]
        self.state, self.last_version = None, 0
        self.job = None  # the 202 of the change in hand, if it had one
        self.seconds = {}  # what each kind of change last took

    def accept(self, state):
        self.state, self.last_version = state, state[0] if state else self.last_version

    def read(self):
        self.daemon.delete("/v1/graphs/g/cascades")  # changes nothing, but waits out a late commit
        return served(self.daemon, "g")

    def plan(self):
        """The kind of the next change, its request, and the state after it."""
        daemon, version = self.daemon, self.last_version + 1
        kind = self.random.choice(["replace", "patch", "delete"]) if self.state else "upload"
        if kind == "delete":
            return kind, lambda: daemon.delete("/v1/graphs/g"), None
        if kind == "patch":
            return (kind, lambda: patch(daemon, "g", ["hub0", f"v{version}", 0.25]),
                    (version, self.state[1] | {f"hub0,v{version},0.25"}))
        rows, body = self.random.choice(self.uploads)
        return kind, lambda: daemon.upload("g", body), (version, rows)

    def write_and_kill(self):
        """Kills the daemon during a change or just after it. Gives the change's kind, whether it
        was acknowledged, and the state that it would leave."""
        kind, send, after = self.plan()
        while kind not in self.seconds or self.random.random() < 0.15:
            began = time.monotonic()
            send().ok()
            self.seconds[kind] = time.monotonic() - began
            self.accept(after)
            kind, send, after = self.plan()
        killer = threading.Timer(self.random.uniform(0, 1.5) * self.seconds[kind],
                                 self.daemon.process.kill)
        killer.start()
        try:
            send().ok()
            return kind, True, after
        except (OSError, http.client.HTTPException):
            return kind, False, after
        finally:
            killer.cancel()
            killer.join()
            self.daemon.kill()


class Importer(Writer):
    """The same with imports and cases. A state is the stories' numbers and the cases' titles."""
    kinds = "import", "import as a job", "undo", "save", "delete"

    def __init__(self, daemon):
        super().__init__(daemon)
        self.numbers = itertools.count()

    def accept(self, state):
        self.state, self.job = state, None

    def listed(self, member, **query):
        return self.daemon.get(f"/v1/graphs/g/{member}", limit=1000, **query).ok()[member]

    def read(self):
        # These change nothing, but wait out a late commit.
        self.daemon.delete("/v1/graphs/g/imports/none")
        self.daemon.post("/v1/graphs/g/cases", {"request": {"active": ["a"]}, "title": "probe"})
        if self.daemon.get("/v1/graphs/g").status == 404:
            return None
        stories = sorted(int(cascade["label"].split()[1])
                         for cascade in self.listed("cascades", format="summary"))
        assert len(self.listed("imports")) == len(stories)
        assert len(self.listed("posts")) == 3 * len(stories)
        found = self.listed("posts", q="story")
        assert sorted(int(post["text"].split()[1]) for post in found) == stories
        titles = [case["title"] for case in self.listed("cases") if case["title"] != "probe"]
        return tuple(stories), tuple(titles[::-1])

    def import_as_job(self, body):
        self.job = self.daemon.post("/v1/graphs/g/posts", body, headers=ASYNC)
        assert ended(self.daemon, self.job)["state"] == "done"
        return self.job

    def plan(self):
        daemon, number = self.daemon, next(self.numbers)
        stories, titles = self.state or ((), ())
        kind = self.random.choice(self.kinds if len(stories) > 1 else self.kinds[:2])
        if kind == "delete":
            return kind, lambda: daemon.delete("/v1/graphs/g"), None
        if kind == "save":
            return (kind, lambda: save_case(daemon, "g", title=str(number)),
                    (stories, (*titles, str(number))))
        if kind == "undo":
            first = self.listed("imports")[-1]["id"]
            return (kind, lambda: daemon.delete(f"/v1/graphs/g/imports/{first}"),
                    (stories[1:], titles))
        body = export_of(number)
        send = self.import_as_job if "job" in kind else partial(daemon.post, "/v1/graphs/g/posts")
        return kind, lambda: send(body), ((*stories, number), titles)


class Eraser(Writer):
    """Imports the story of a new account, then erases the account. A state is the account that
    stands in the cascades, the posts and the cases, or None."""
    kinds = ("erase",)

    def __init__(self, daemon):
        super().__init__(daemon)
        self.numbers = itertools.count(1000)

    def accept(self, state):
        self.state = state

    def read(self):
        self.daemon.delete("/v1/graphs/g/imports/none")  # waits out a late commit
        places = {self.name in self.daemon.get(path).text
                  for path in ("/v1/graphs/g/cascades", "/v1/graphs/g/posts", self.case)}
        store = self.daemon.flags[1]
        if not store.startswith("postgres"):
            places.add(any(self.name.encode() in path.read_bytes()
                           for path in Path(store).parent.iterdir()))
        assert len(places) == 1, "it is erased from all or from none"
        return self.name if places.pop() else None

    def plan(self):
        if not self.state:
            number = next(self.numbers)
            self.state = self.name = f"person{number}"
            self.daemon.post("/v1/graphs/g/posts", export_of(number, [self.name, *"ab"])).ok()
            self.case = save_case(self.daemon, "g",
                                  request={"cascade": f"{number}-0"}).headers["Location"]
        return "erase", partial(self.daemon.delete, f"/v1/graphs/g/accounts/{self.name}"), None


@pytest.mark.slow
@pytest.mark.parametrize("make_writer, kills", [(Writer, 200), (Importer, 150), (Eraser, 20)])
def test_kill_leaves_the_old_or_the_new_version(start, store, make_writer, kills):
    daemon = start("--store", store.location, "--workers", 2)
    writer, outcomes = make_writer(daemon), Counter()
    wanted = set(itertools.product(writer.kinds, ["old", "acknowledged"]))
    while outcomes.total() < kills or not wanted <= outcomes.keys():
        assert outcomes.total() < 10 * kills, f"never seen: {wanted - outcomes.keys()}"
        kind, acknowledged, after = writer.write_and_kill()
        if store.shared and "job" in kind:
            # A replica counts as dead only after a silence, and writes wait behind its jobs.
            store.run("UPDATE headwater_jobs SET heard_at = heard_at - 60")
        daemon.start()
        found = writer.read()
        assert found == after or (found == writer.state and not acknowledged), (kind, acknowledged)
        if writer.job:
            assert ended(daemon, writer.job)["state"] == ("done" if found == after else "failed")
        outcomes[kind, "acknowledged" if acknowledged else "new" if found == after else "old"] += 1
        writer.accept(found)
    print(sorted(outcomes.items()))


def assert_full_and_whole(daemon):
    for name in "kept", "new":
        daemon.upload(name, csv_of(bulky(1, 30000))).problem(507, "store_full")
    assert (served(daemon, "kept"), served(daemon, "new")) == ((1, bulky(0)), None)


def test_a_write_without_room_loses_nothing(start, store):
    daemon = start("--store", store.location)
    daemon.upload("kept", csv_of(bulky(0))).ok()
    if store.shared:  # the error that PostgreSQL gives, part of the way through a graph
        store.run("""CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql
                       AS 'BEGIN RAISE disk_full; END';
                     CREATE TRIGGER fill BEFORE INSERT ON headwater_chunks FOR EACH ROW
                       WHEN (NEW.number = 5) EXECUTE FUNCTION fill()""")
    else:
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (4 << 20, UNLIMITED))
    assert_full_and_whole(daemon)
    daemon.upload("small", RING).ok()
    daemon.kill()
    daemon.start()
    assert (served(daemon, "kept"), served(daemon, "small")[0]) == ((1, bulky(0)), 1)


def wordy_export(mark, count):
    """Lone posts of about 500 bytes each."""
    return "post_id,username,created_at,text\n" + "".join(
        f"{mark}{n},user{n % 97},{1_700_000_000 + n},"
        + " ".join([mark, *(f"w{(n + 1) * (k + 7919) % 99991}" for k in range(70))]) + "\n"
        for n in range(count))


def posts_state(daemon, name):
    return [daemon.get(f"/v1/graphs/{name}{path}").body
            for path in ("", "/imports", "/cascades", "/posts", "/posts?q=story", "/posts?q=late")]


def test_an_import_without_room_loses_nothing(start, store):
    daemon = start("--store", store.location)
    daemon.post("/v1/graphs/kept/posts", export_of("one")).ok()
    before, large = posts_state(daemon, "kept"), wordy_export("late", 6000)
    if store.shared:
        store.run("""CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql
                       AS 'BEGIN RAISE disk_full; END';
                     CREATE TRIGGER fill BEFORE INSERT ON headwater_posts FOR EACH ROW
                       WHEN (NEW.id = 'late5000') EXECUTE FUNCTION fill()""")
    else:
        room = store.location.stat().st_size + (2 << 20)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (room, UNLIMITED))
    for name in "kept", "new":
        daemon.post(f"/v1/graphs/{name}/posts", large).problem(507, "store_full")
    assert posts_state(daemon, "kept") == before
    daemon.get("/v1/graphs/new").problem(404, "graph_not_found")
    daemon.kill()
    daemon.start()
    assert posts_state(daemon, "kept") == before
    daemon.post("/v1/graphs/kept/posts", wordy_export("late", 3)).ok()
    assert len(daemon.get("/v1/graphs/kept/posts", q="late").ok()["posts"]) == 3


def mount_small_disk(folder, megabytes):
    """Gives this process alone a small file system at `folder`."""
    libc, user, group = ctypes.CDLL(None), os.getuid(), os.getgid()
    assert libc.unshare(0x10000000 | 0x20000) == 0  # CLONE_NEWUSER | CLONE_NEWNS
    settings = {"setgroups": "deny", "uid_map": f"0 {user} 1", "gid_map": f"0 {group} 1"}
    for name, text in settings.items():
        Path("/proc/self", name).write_text(text)
    size = b"size=%dm" % megabytes
    assert libc.mount(b"none", bytes(folder), b"tmpfs", ctypes.c_ulong(0), size) == 0


def start_on_small_disk(start, folder, megabytes):
    """The daemon, and its disk as this process can reach it."""
    try:
        daemon = start("--store", folder / "store",
                       preexec_fn=lambda: mount_small_disk(folder, megabytes))
    except subprocess.SubprocessError:
        pytest.skip("user namespaces are not allowed here")
    return daemon, Path(f"/proc/{daemon.process.pid}/root{folder}")


@pytest.mark.parametrize("others", [[], ["other"]], ids=["alone", "beside other posts"])
def test_a_graph_of_posts_can_be_deleted_on_a_full_disk(start, tmp_path, others):
    daemon, disk = start_on_small_disk(start, tmp_path, 40)
    for name in others:
        daemon.post(f"/v1/graphs/{name}/posts", export_of("one")).ok()
    daemon.upload("kept", csv_of(bulky(0))).ok()
    daemon.post("/v1/graphs/spare/posts", wordy_export("spare", 8000)).ok()
    with pytest.raises(OSError, match="No space"):
        (disk / "filler").write_bytes(bytes(40 << 20))
    assert_full_and_whole(daemon)
    daemon.delete("/v1/graphs/spare").ok()
    daemon.get("/v1/graphs/spare").problem(404, "graph_not_found")
    if others:  # its texts wait for the next deletion, since their index needs room to drop them
        daemon.upload("small", RING).ok()
        (disk / "filler").unlink()
        daemon.delete("/v1/graphs/small").ok()
    shutil.copy(disk / "store", tmp_path / "copy")
    with closing(sqlite3.connect(tmp_path / "copy")) as copy:
        assert copy.execute("SELECT graph FROM headwater_collections").fetchall() == \
            [(name,) for name in others]
        for table, column in ("posts", "id"), ("texts", "text"):
            assert not copy.execute(f"SELECT 1 FROM headwater_{table}"
                                    f" WHERE CAST({column} AS TEXT) LIKE 'spare%'").fetchall()
    daemon.post("/v1/graphs/new/posts", export_of("two")).ok()
    assert served(daemon, "kept") == (1, bulky(0))


def test_an_erasure_without_room_to_sweep_says_so_and_can_be_repeated(start, tmp_path):
    daemon, disk = start_on_small_disk(start, tmp_path, 40)
    daemon.upload("large", csv_of(bulky(0, 20000))).ok()
    daemon.upload("spare", csv_of(bulky("quillon"))).ok()
    daemon.post("/v1/graphs/g/posts", export_of("one", ["quillon", "a", "b"])).ok()
    daemon.delete("/v1/graphs/spare").ok()
    (disk / "filler").write_bytes(bytes(shutil.disk_usage(disk).free - (3 << 20)))
    account = "/v1/graphs/g/accounts/quillon"
    assert "was erased" in daemon.delete(account).problem(507, "store_full")["detail"]
    daemon.get(account).problem(404, "account_not_found")
    assert b"quillon" in (disk / "store").read_bytes()
    (disk / "filler").unlink()
    daemon.delete(account).ok()
    assert not any(b"quillon" in path.read_bytes() for path in disk.iterdir())
    assert served(daemon, "large")[1] == bulky(0, 20000)


def test_deleting_makes_room_on_a_full_disk(start, tmp_path):
    daemon, disk = start_on_small_disk(start, tmp_path, 8)
    daemon.upload("kept", csv_of(bulky(0))).ok()
    daemon.upload("spare", csv_of(bulky(0, 6000))).ok()
    free = shutil.disk_usage(disk).free
    assert_full_and_whole(daemon)
    assert shutil.disk_usage(disk).free == free
    with pytest.raises(OSError, match="No space"):
        (disk / "filler").write_bytes(bytes(8 << 20))
    daemon.upload("new", csv_of(bulky(2))).problem(507, "store_full")
    daemon.delete("/v1/graphs/spare").ok()
    daemon.upload("new", csv_of(bulky(2))).ok()
    copy = start("--store", shutil.copy(disk / "store", tmp_path / "copy"))
    assert (served(copy, "kept"), served(copy, "new")) == ((1, bulky(0)), (1, bulky(2)))


def damaged(daemon):
    graphs = daemon.get("/v1/graphs").ok()["graphs"]
    return [graph["name"] for graph in graphs if graph.get("damaged")]


@pytest.mark.parametrize("harm", [
    "UPDATE headwater_chunks SET data = substr(data, 1, 9999) WHERE name = 'hurt' AND number = 1",
    "DELETE FROM headwater_chunks WHERE name = 'hurt' AND part = 1",
    "UPDATE headwater_chunks SET data = (SELECT data FROM headwater_chunks WHERE name = 'sound')"
    " WHERE name = 'hurt' AND part = 0 AND number = 0;"
    "DELETE FROM headwater_chunks WHERE name = 'hurt' AND part = 0 AND number > 0",
], ids=["cut", "history", "another-graph"])
def test_a_damaged_graph_is_named_and_the_rest_served(start, store, harm):
    with start("--store", store.location) as daemon:
        daemon.upload("sound", RING).ok()
        daemon.upload("hurt", csv_of(bulky(0))).ok()
        daemon.post("/v1/graphs/hurt/cascades", CASCADES).ok()
    store.run(harm)
    daemon = start("--store", store.location)
    assert "hurt" in daemon.log and "damaged" in daemon.log
    assert '"hurt"' in daemon.detect("hurt", "a").problem(500, "graph_damaged")["detail"]
    patch(daemon, "hurt", ["a", "b", 0.5]).problem(500, "graph_damaged")
    assert damaged(daemon) == ["hurt"]
    daemon.detect("sound", "abc").ok()
    mended = daemon.upload("hurt", RING, direction="forward")
    expected = (0, ["history_lost"]) if "part = 1" in harm else (2, [])
    assert (mended.ok()["cascades"], mended.warnings) == expected
    daemon.detect("hurt", "abc").ok()


def test_a_bad_page_is_never_served_as_a_graph(start, sqlite_store):
    """Zeroes each page of the file in turn."""
    path, page = sqlite_store.location, 1 << 16
    graphs = {name: bulky(name, 700) for name in "xy"}
    with start("--store", path) as daemon:
        for name, rows in graphs.items():
            daemon.upload(name, csv_of(rows)).ok()
    sound, spared = path.read_bytes(), 0
    for at in range(page, len(sound), page):
        path.write_bytes(sound[:at] + bytes(page) + sound[at + page:])
        try:
            daemon = start("--store", path)
        except AssertionError:
            assert "damaged" in refusal("--store", path)
            continue
        hurt = damaged(daemon)
        if len(hurt) == 1:
            spared += 1
            daemon.upload(hurt[0], csv_of(graphs[hurt.pop()])).ok()
        for name in graphs.keys() - hurt:
            if f'"{name}" was not loaded' in daemon.log:  # the page was the catalogue's own
                daemon.detect(name, "a").problem(500, "store_damaged")
            else:
                assert served(daemon, name)[1] == graphs[name]
        daemon.stop()
    assert spared >= 4
