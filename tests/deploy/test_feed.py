"""deploy/feed.py, feeding a made-up Jetstream to a daemon on loopback."""
import json
import signal
import subprocess
from contextlib import ExitStack
from datetime import datetime, timezone

import pytest

from support.daemon import environment, wait_for
from support.data import ROOT
from support.postgres import free_port
from support.stored import pages

KEY = "feed-key-0123456789abcdef"
SHARERS = 4


def did(number):
    return "did:plc:" + f"{number:024}".translate(str.maketrans("0123456789", "abcdefghij"))


def events(stories):
    """For each story, a post by an account of its own, and then its reposts."""
    for story in stories:
        uri = f"at://{did(100 + story)}/app.bsky.feed.post/3kp{story:010}"
        for place in range(SHARERS):
            seconds = 1_710_000_000 + 1000 * story + 100 * place
            kind = "app.bsky.feed.repost" if place else "app.bsky.feed.post"
            record = {"$type": kind,
                      "createdAt": datetime.fromtimestamp(seconds, timezone.utc).isoformat(),
                      **({"subject": {"uri": uri}} if place else {"text": f"Story {story}"})}
            yield json.dumps({
                "did": did(place or 100 + story), "time_us": seconds * 10**6, "kind": "commit",
                "commit": {"operation": "create", "collection": kind, "record": record,
                           "rkey": f"3k{'r' if place else 'p'}{story:010}"}}) + "\n"


def stored(daemon):
    """Each message's source, and its number of sharers."""
    if daemon.get("/v1/graphs/sky").status == 404:
        return {}
    return {cascade.get("source"): cascade["sharers"] for page in
            pages(daemon, "/v1/graphs/sky/cascades", "cascades", format="summary")
            for cascade in page}


def whole(stories):
    return {did(100 + story): SHARERS for story in stories}


@pytest.fixture
def feed(tmp_path):
    def start(port, *flags, key=KEY):
        process = stack.enter_context(subprocess.Popen(
            [ROOT / "deploy/feed.py", f"http://127.0.0.1:{port}/v1/graphs/sky/posts", "--spool",
             tmp_path / "spool", *map(str, flags)], env=environment({"HEADWATER_API_KEY": key}),
            stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        stack.callback(process.kill)
        return process

    with ExitStack() as stack:
        yield start


def pour(process, lines):
    process.stdin.write("".join(lines))
    process.stdin.flush()


def finish(process, lines=(), status=0):
    errors = process.communicate("".join(lines))[1]
    assert process.returncode == status, errors
    return errors


def test_messages_are_whole_across_small_imports_and_a_dead_daemon(start, feed, tmp_path):
    daemon = start("--store", tmp_path / "store.db", "--listen", f"127.0.0.1:{free_port()}")
    process = feed(daemon.port, "--lines", 7, "--seconds", 0.1)
    pour(process, events(range(5)))
    wait_for(lambda: stored(daemon) == whole(range(5)))  # the last six lines go by the clock
    assert len(daemon.get("/v1/graphs/sky/imports").ok()["imports"]) >= 3
    daemon.kill()
    pour(process, events(range(5, 10)))
    assert "waits" in process.stderr.readline()
    daemon.start()
    finish(process, events([10]))
    assert stored(daemon) == whole(range(11))
    assert (tmp_path / "spool/last").read_text() == list(events([10]))[-1]


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM, None])
def test_the_next_run_sends_what_one_with_a_wrong_key_left(start, feed, tmp_path, ending):
    daemon = start(env={"HEADWATER_API_KEY": KEY}, key=KEY)
    process = feed(daemon.port, "--lines", 5, "--patience", 0, key="wrong")
    lines, unsealed = list(events(range(3))), tmp_path / "spool/open"
    pour(process, lines)
    assert "401" in process.stderr.readline()
    wait_for(lambda: len(list(unsealed.parent.glob("*.jsonl"))) == 2 and unsealed.exists()
             and unsealed.read_text().endswith(lines[-1]))
    assert "another feed" in finish(feed(daemon.port), status=1)
    if ending:
        process.send_signal(ending)
    finish(process, status=-ending if ending == signal.SIGKILL else 1)
    finish(feed(daemon.port), events([3]))
    assert stored(daemon) == whole(range(4))


def test_a_broken_line_is_kept_and_a_batch_that_is_too_large_is_halved(start, feed, tmp_path):
    daemon = start("--max-upload", "2K")
    broken = '{"did": "did:plc:cut\n'
    finish(feed(daemon.port), [*events(range(3)), broken, *events(range(3, 6))])
    assert stored(daemon) == whole(range(6))
    assert [path.read_text() for path in (tmp_path / "spool/refused").iterdir()] == [broken]
