#!/usr/bin/python3
"""Feeds a stream of JSON Lines on standard input to Headwater, in small imports.

Every line is first written to a spool folder, and a batch leaves that only when the daemon has
stored it. So reading goes on while the daemon is away, and a later run sends what an earlier one
left. Sending a batch twice does no harm. What the daemon refuses is kept in the folder `refused`,
and the file `last` holds the newest line that is safely on disk.

The key, if one is needed, is taken from HEADWATER_API_KEY. The exit status is 0 when nothing is
left to send, and 1 otherwise."""
import argparse
import fcntl
import http.client
import json
import os
import select
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

LONGEST_PAUSE = 30  # seconds between tries
REPLY_SECONDS = 600


def say(message: str) -> None:
    print(f"feed: {message}", file=sys.stderr, flush=True)


class Spool:
    """Batches wait as N.jsonl, and the one that is being filled is `open`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.open = folder, folder / "open"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "refused").mkdir(exist_ok=True)
        self.handle = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(self.handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            sys.exit(f"feed: another feed is using {folder}")
        self.number = max((int(path.name.split(".")[0]) for path in self.waiting()), default=0)
        self.seal()

    def waiting(self) -> list[Path]:
        return sorted(self.folder.glob("*.jsonl"))

    def add(self, lines: bytes) -> None:
        with self.open.open("ab") as file:
            file.write(lines)

    def write(self, path: Path, content: bytes) -> None:
        """A crash leaves the old content or the new."""
        draft = path.with_name(path.name + ".new")
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.rename(path)
        os.fsync(self.handle)

    def seal(self) -> None:
        """Makes the open batch one that waits."""
        if not self.open.exists():
            return
        with self.open.open("rb") as file:
            os.fsync(file.fileno())
            whole = [line for line in file if line.endswith(b"\n") and line.strip()]
        self.number = max(self.number + 1, time.time_ns())
        self.open.rename(self.folder / f"{self.number:020}.jsonl")
        os.fsync(self.handle)
        if whole:
            self.write(self.folder / "last", whole[-1])

    def refuse(self, batch: Path, content: bytes) -> None:
        with (self.folder / "refused" / batch.name).open("ab") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())


def post(url: str, body: bytes) -> tuple[int, dict[str, Any]]:
    """The status and the problem, if there is one. The status is 0 if no reply came."""
    parts, key = urlsplit(url), os.environ.get("HEADWATER_API_KEY")
    kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
    connection = kind(parts.netloc, timeout=REPLY_SECONDS)
    try:
        connection.request("POST", f"{parts.path}?{parts.query}", body,
                           {"Authorization": f"Bearer {key}"} if key else {})
        reply = connection.getresponse()
        text, is_json = reply.read(), "json" in reply.getheader("Content-Type", "")
        if reply.status < 300 and not (is_json and "import" in json.loads(text)):
            return 0, {"detail": "The reply is not that of an import. Check the URL."}
        return reply.status, json.loads(text) if is_json else {"detail": reply.reason}
    except (OSError, ValueError, http.client.HTTPException) as error:
        return 0, {"detail": str(error)}
    finally:
        connection.close()


def send(spool: Spool, url: str, batch: Path) -> bool:
    """False if nothing could be done with the batch for now."""
    content = batch.read_bytes()
    lines = content.splitlines(keepends=True)
    status, problem = post(url, content)
    if 200 <= status < 300:
        batch.unlink()
        return True
    detail = f"{status or 'no reply'}: {problem.get('detail', '')!r}"
    # A fault of the URL or the key would refuse every batch, and someone can mend it.
    if status not in (400, 413, 415, 422) or problem.get("code") in ("invalid_parameter",
                                                                     "invalid_name"):
        say(f"{batch.name} waits: {detail}")
        return False
    if status == 413 and len(lines) > 1:
        half = len(lines) // 2
        spool.write(batch.with_suffix(".b.jsonl"), b"".join(lines[half:]))
        spool.write(batch.with_suffix(".a.jsonl"), b"".join(lines[:half]))
        batch.unlink()
    elif len(lines) > 1 and 0 < problem.get("line", 0) <= len(lines):
        say(f"a line of {batch.name} is kept in refused/: {detail}")
        spool.refuse(batch, lines.pop(problem["line"] - 1))
        spool.write(batch, b"".join(lines))
    else:
        say(f"{batch.name} is kept in refused/: {detail}")
        spool.refuse(batch, content)
        batch.unlink()
    return True


def keep_sending(spool: Spool, url: str, ended: threading.Event, patience: float) -> None:
    """Sends the oldest batch first. Returns when the stream has ended and either nothing waits or
    the daemon has taken nothing for `patience` seconds."""
    pause, give_up = 0.1, None
    while True:
        last_round, batches = ended.is_set(), spool.waiting()
        if last_round and not batches:
            return
        if batches and send(spool, url, batches[0]):
            pause, give_up = 0.1, None
            continue
        if last_round:
            give_up = give_up or time.monotonic() + patience
            if time.monotonic() >= give_up:
                return
            time.sleep(min(pause, 1))
        else:
            ended.wait(pause)
        pause = min(2 * pause, LONGEST_PAUSE) if batches else 0.1


def read(spool: Spool, most_lines: int, seconds: float, stop: int) -> bool:
    """Spools standard input until it ends, or until the descriptor `stop` can be read. Gives
    whether it ended."""
    rest, lines = b"", 0
    due: float | None = None
    while True:
        wait = None if due is None else max(due - time.monotonic(), 0)
        ready, _, _ = select.select([0, stop], [], [], wait)
        piece = os.read(0, 1 << 16) if 0 in ready else None
        *whole, rest = (rest + (piece or b"")).split(b"\n")
        while whole:
            taken, whole = whole[:most_lines - lines], whole[most_lines - lines:]
            spool.add(b"\n".join(taken) + b"\n")
            lines, due = lines + len(taken), due or time.monotonic() + seconds
            if lines == most_lines:
                spool.seal()
                lines, due = 0, None
        if piece == b"" or stop in ready:
            if rest:
                spool.add(rest)
            spool.seal()
            return piece == b""
        if due and time.monotonic() >= due:
            spool.seal()
            lines, due = 0, None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("url", help="such as http://127.0.0.1:8080/v1/graphs/bluesky/posts")
    parser.add_argument("--spool", type=Path, default=Path("headwater-spool"), metavar="FOLDER",
                        help="one for each URL (./headwater-spool)")
    parser.add_argument("--lines", type=int, default=5000, help="most lines in an import (5000)")
    parser.add_argument("--seconds", type=float, default=30, help="longest wait for them (30)")
    parser.add_argument("--patience", type=float, default=60, metavar="SECONDS",
                        help="how long to keep trying once the stream has ended (60)")
    options = parser.parse_args()
    parts = urlsplit(options.url)
    if parts.scheme not in ("http", "https") or not parts.path.endswith("/posts"):
        parser.error("the URL must be that of a graph's posts, as in http://HOST/v1/graphs/g/posts")
    if options.lines < 1:
        parser.error("--lines must be at least 1")

    stop, signalled = os.pipe2(os.O_NONBLOCK)
    signal.set_wakeup_fd(signalled)
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: None)
    spool, ended = Spool(options.spool), threading.Event()
    sender = threading.Thread(target=keep_sending, daemon=True,
                              args=(spool, options.url, ended, options.patience))
    sender.start()
    if read(spool, options.lines, options.seconds, stop):
        ended.set()
        while sender.is_alive() and not select.select([stop], [], [], 0)[0]:
            sender.join(0.1)
    if left := len(spool.waiting()):
        say(f"{left} of the batches in {options.spool} still wait. The next run sends them first.")
    return 1 if left else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as failure:
        sys.exit(f"feed: {failure}")
