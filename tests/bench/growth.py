"""What a small change costs as a store of posts grows, and a first import against Python."""
import json
import random
import sqlite3
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Callable, Iterator

from support import postgres, report
from support.daemon import Daemon

SIZES = 10**5, 10**6
ROUNDS = 100
SMALL = 1000  # posts in each small import
GRAPH = "/v1/graphs/g"


def word(rng: random.Random) -> str:
    """One of 50,000, about as unequal in use as a language's."""
    number = int(50_000 ** rng.random())
    return "".join("bdfgklmnprstvz"[digit % 14] + "aeiou"[digit // 14]
                   for digit in (number % 70, number // 70 % 70, number // 4900))


def tweets() -> Iterator[str]:
    """Lines as X's API v1.1 gives them. Three in ten are originals, and the rest retweet a recent
    one. The accounts grow in number with the posts."""
    rng, originals = random.Random(1), []
    for number in range(10**9):
        user = int((number + 5000) / 5 * rng.random() ** 2)
        own = (f'"id_str": "{1700000000000000000 + 7919 * number}", "created_at": '
               f'"{datetime.utcfromtimestamp(1.7e9 + number).isoformat()}Z", '
               f'"user": {{"id_str": "{10**9 + user}", "screen_name": "user_{user}"}}')
        if not originals or rng.random() < 0.3:
            text = " ".join(word(rng) for _ in range(16))
            originals.append((f'{{{own}, "text": "{text}"}}', f"RT @user_{user}: {text}"))
            yield originals[-1][0] + "\n"
        else:
            whole, text = originals[-1 - int(min(len(originals), 5000) * rng.random() ** 4)]
            yield f'{{{own}, "text": "{text}", "retweeted_status": {whole}}}\n'


def send(daemon: Daemon, path: Path) -> None:
    with path.open("rb") as file:
        daemon.post(f"{GRAPH}/posts", iter(lambda: file.read(1 << 20), b""),
                    headers={"Content-Length": str(path.stat().st_size)}).ok()


def processor_seconds(pid: int) -> float:
    """Of all a process's threads, past ones too. This is the clock of clock_getcpuclockid(3)."""
    return time.clock_gettime(~pid << 3 | 2)


class Meter:
    """Adds up the processor's seconds and the bytes written, by the daemon and its database. With
    PostgreSQL the bytes are those of its log."""

    def __init__(self, daemon: Daemon, server: postgres.Postgres | None) -> None:
        self.daemon, self.server = daemon, server
        self.totals: dict[str, list[float]] = defaultdict(lambda: [0, 0])
        self.spent: dict[int, float] = {}  # by process, kept when one ends

    def seconds(self) -> float:
        pids = [self.daemon.process.pid]
        if self.server:
            pid = self.server.process.pid
            pids += [pid, *map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())]
        for pid in pids:
            with suppress(OSError):
                self.spent[pid] = processor_seconds(pid)
        return sum(self.spent.values())

    def bytes(self) -> int:
        if self.server:
            return int(postgres.sql(self.server.url("postgres"),
                                    "SELECT pg_current_wal_lsn() - '0/0'"))
        return int(Path(f"/proc/{self.daemon.process.pid}/io").read_text().split()[3])

    def run(self, name: str, action: Callable, writes: bool = True, weight: float = 1) -> dict:
        written, began = self.bytes() if writes else 0, self.seconds()
        reply = action().ok()
        self.totals[name][0] += weight * (self.seconds() - began)
        self.totals[name][1] += weight * (self.bytes() - written) if writes else 0
        return reply


def small_changes(meter: Meter, stream: Iterator[str]) -> None:
    """Each round keeps one import, so that folding and refitting come round, and undoes another."""
    daemon = meter.daemon
    for _ in range(ROUNDS):
        kept, undone = ("".join(islice(stream, SMALL)) for _ in range(2))
        meter.run("import 1,000 posts", lambda: daemon.post(f"{GRAPH}/posts", kept), weight=0.5)
        import_id = meter.run("import 1,000 posts", lambda: daemon.post(f"{GRAPH}/posts", undone),
                              weight=0.5)["import"]["id"]
        meter.run("undo it", lambda: daemon.delete(f"{GRAPH}/imports/{import_id}"))
        last_retweet = [line for line in kept.splitlines() if "retweeted_status" in line][-1]
        original = json.loads(last_retweet)["retweeted_status"]
        words = " ".join(original["text"].split()[:8])
        found = meter.run("search", lambda: daemon.get(f"{GRAPH}/posts", q=words), False)["posts"]
        cascade = next(post["cascade"] for post in found if post["id"] == original["id_str"])
        meter.run("trace a message", lambda: daemon.post(f"{GRAPH}/detect", {"cascade": cascade}),
                  False)
        meter.run("delete a cascade", lambda: daemon.delete(f"{GRAPH}/cascades/{cascade}"))


def measure(size: int, shared: bool) -> dict[str, list[float]]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server = stack.enter_context(postgres.Postgres()) if shared else None
        daemon = stack.enter_context(
            Daemon("--store", server.create_database() if server else folder / "store.db",
                   "--log-level", "warn", "--timeout", "1200"))
        stream = tweets()
        with (folder / "first.jsonl").open("w") as file:
            file.writelines(islice(stream, size))
        send(daemon, folder / "first.jsonl")
        meter = Meter(daemon, server)
        small_changes(meter, stream)
        return meter.totals


def changes(table: str, shared: bool) -> None:
    few, many = (measure(size, shared) for size in SIZES)
    rows = []
    for name in few:
        row = [name]
        for unit, small, large in zip((1e-3, 1e3), few[name], many[name]):
            row += ([f"{small / ROUNDS / unit:,.1f}", f"{large / ROUNDS / unit:,.1f}",
                     f"{large / small:.1f}"] if small else ["", "", ""])
        rows.append(row)
    report.table("storage.md", table,
                 ["to", "ms at 100,000 posts", "at 1,000,000", "ratio", "kB written at 100,000",
                  "at 1,000,000", "ratio"], rows)


def changes_in_sqlite() -> None:
    changes("changes-sqlite", False)


def changes_in_postgres() -> None:
    changes("changes-postgres", True)


def import_in_python(path: Path, store: Path) -> None:
    """Rows of posts with their indexes, each distinct text once, and a text index, in one
    transaction. It neither groups the posts into cascades nor learns from them."""
    texts: dict[str, int] = {}

    def rows() -> Iterator[tuple]:
        with path.open() as lines:
            for post in map(json.loads, lines):
                parent = post.get("retweeted_status")
                yield (post["id_str"], post["user"]["screen_name"],
                       datetime.fromisoformat(post["created_at"]).timestamp(),
                       parent and parent["id_str"],
                       None if parent else texts.setdefault(post["text"], len(texts) + 1))

    with closing(sqlite3.connect(store)) as database, database:
        database.execute("CREATE TABLE posts (id, account, time, parent, text)")
        database.execute("CREATE TABLE texts (number INTEGER PRIMARY KEY, text)")
        database.execute("CREATE VIRTUAL TABLE words USING fts5(text, content = '')")
        database.executemany("INSERT INTO posts VALUES (?, ?, ?, ?, ?)", rows())
        database.executemany("INSERT INTO texts (text, number) VALUES (?, ?)", texts.items())
        database.execute("INSERT INTO words (rowid, text) SELECT number, text FROM texts")
        for column in "id", "account", "time", "parent", "text":
            database.execute(f"CREATE INDEX by_{column} ON posts ({column})")


def first_import() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, path = Path(name), Path(name, "posts.jsonl")
        with path.open("w") as file:
            file.writelines(islice(tweets(), SIZES[-1]))
        with Daemon("--store", folder / "ours.db", "--timeout", "1200") as daemon:
            began = time.monotonic()
            send(daemon, path)
            ours = time.monotonic() - began, processor_seconds(daemon.process.pid)
        began, spent = time.monotonic(), time.process_time()
        import_in_python(path, folder / "python.db")
        theirs = time.monotonic() - began, time.process_time() - spent
        sizes = [(folder / store).stat().st_size / 1e6 for store in ("ours.db", "python.db")]
    figures = zip(["seconds", "processor seconds", "file, MB"], [*ours, sizes[0]],
                  [*theirs, sizes[1]])
    report.table("storage.md", "first-import",
                 [f"{SIZES[-1]:,} posts", "Headwater", "Python", "Python's over Headwater's"],
                 [[label, f"{one:.1f}", f"{other:.1f}", f"{other / one:.2f}"]
                  for label, one, other in figures])


if __name__ == "__main__":
    report.run(__doc__, changes_in_sqlite, changes_in_postgres, first_import)
