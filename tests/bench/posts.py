"""Importing posts: speed and memory against Python, and what an empty daemon learns from an export.
"""
import gc
import json
import os
import random
import tempfile
import time
from datetime import datetime, timezone
from pathlib import Path
from typing import Iterator

from growth import processor_seconds
from support import public, report
from support.daemon import Daemon

WORDS = ("the a river bridge mayor says photo shows water town closed tonight after before new "
         "report police school vote price storm claims never already shocking true video").split()
# What X's API also says of each tweet and of its author, and neither reader needs.
OF_TWEET = json.dumps({
    "conversation_id": "1700000000000000000", "possibly_sensitive": False,
    "reply_settings": "everyone",
    "source": "Twitter Web App", "edit_history_tweet_ids": ["1700000000000000000"],
    "public_metrics": {"retweet_count": 12, "reply_count": 0, "like_count": 31,
                       "quote_count": 2}})[1:-1]
OF_AUTHOR = json.dumps({
    "name": "A made-up account", "created_at": "2015-06-01T10:00:00.000Z", "location": "Anywhere",
    "description": " ".join(WORDS[:20]), "protected": False, "verified": False, "url": "",
    "profile_image_url": "https://example.org/profile_images/1234567890/abcdefgh_normal.jpg",
    "public_metrics": {"followers_count": 310, "following_count": 425, "tweet_count": 9120,
                       "listed_count": 3}})[1:-1]


def stamp(seconds: float) -> str:
    moment = datetime.fromtimestamp(seconds, timezone.utc)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def tweets(count: int, full: bool) -> Iterator[str]:
    """Lines as `twarc2 flatten` writes them. One in five is an original, half of those have a link,
    and the rest are retweets, each with its original inside. A fifth as many accounts post them."""
    rng = random.Random(1)
    of_tweet, of_author = (f", {OF_TWEET}", f", {OF_AUTHOR}") if full else ("", "")
    originals: list[tuple[str, str, str]] = []
    for number in range(count):
        user = int(count / 5 * rng.random() ** 2)
        own = (f'"id": "{1700000000000000000 + 7919 * number}", "author_id": "{10**9 + user}", '
               f'"created_at": "{stamp(1.7e9 + number)}", "lang": "en", '
               f'"author": {{"id": "{10**9 + user}", '
               f'"username": "user_{user}"{of_author}}}{of_tweet}')
        if not originals or rng.random() < 0.2:
            text, links = " ".join(rng.choices(WORDS, k=14)), ""
            if rng.random() < 0.5:
                links = (', "entities": {"urls": [{"expanded_url": '
                         f'"https://example.org/story/{rng.randrange(count // 20)}"}}]}}')
            originals.append((f'{own}, "text": "{text}"{links}', f"RT @user_{user}: {text}", links))
            yield f"{{{originals[-1][0]}}}\n"
        else:
            whole, text, links = originals[-1 - int(min(len(originals), 5000) * rng.random() ** 4)]
            yield (f'{{{own}, "text": "{text}"{links}, '
                   f'"referenced_tweets": [{{"type": "retweeted", {whole}}}]}}\n')


def group_in_python(path: Path) -> int:
    """The same import with dictionaries, and with no checks. Gives the number of cascades."""
    seen, cascades, labels = set(), {}, {}
    with path.open() as lines:
        for line in lines:
            post = json.loads(line)
            if post["id"] in seen:
                continue
            seen.add(post["id"])
            parents = post.get("referenced_tweets")
            original = parents[0] if parents else post
            entities = original.get("entities")
            key = entities["urls"][0]["expanded_url"] if entities else original["id"]
            if key not in cascades:
                cascades[key], labels[key] = [], original["text"][:120]
            cascades[key].append((datetime.fromisoformat(post["created_at"]).timestamp(),
                                  post["author"]["username"],
                                  original["author"]["username"] if parents else ""))
    spread = 0
    for shares in cascades.values():
        shares.sort()
        first: dict[str, tuple] = {}
        for share in shares:
            first.setdefault(share[1], share)
        spread += len(first) > 1
    return spread


def group_in_daemon(path: Path, **query: str) -> tuple[float, float, int, int]:
    """Seconds on the clock and of the processor, peak bytes and cascades of a dry run, which does
    not go on to learn."""
    with Daemon() as daemon, path.open("rb") as file:
        before, started = processor_seconds(daemon.process.pid), time.perf_counter()
        reply = daemon.post("/v1/graphs/g/posts", iter(lambda: file.read(1 << 20), b""),
                            headers={"Content-Length": str(os.path.getsize(path))}, dry_run="true",
                            **query).ok()
        return (time.perf_counter() - started, processor_seconds(daemon.process.pid) - before,
                daemon.memory("VmHWM"), reply["cascades"])


def speed() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "posts.jsonl")
        for label, count, copies, full in (
                ("100,000", 10**5, 1, False), ("the same, three times over", 10**5, 3, False),
                ("100,000 with counts and profiles", 10**5, 1, True),
                ("1,000,000", 10**6, 1, False)):
            with path.open("w") as file:
                for _ in range(copies):
                    file.writelines(tweets(count, full))
            ours, theirs = [], []
            for _ in range(2):
                ours.append(group_in_daemon(path))
                gc.collect()
                started, before = time.perf_counter(), time.process_time()
                cascades = group_in_python(path)
                theirs.append((time.perf_counter() - started, time.process_time() - before))
            seconds, processor, peak, found = min(ours)
            assert found == cascades, (found, cascades)
            rows.append([label, f"{path.stat().st_size / 1e6:.0f}", f"{found:,}",
                         f"{peak / 1e6:.0f}", f"{seconds:.2f}", f"{min(theirs)[0]:.2f}",
                         f"{min(theirs)[0] / seconds:.1f}", f"{min(theirs)[1] / processor:.1f}",
                         f"{os.getloadavg()[0] / len(os.sched_getaffinity(0)):.1f}"])
    report.table("exports.md", "speed",
                 ["posts", "file, MB", "cascades", "peak memory, MB", "seconds", "Python's",
                  "times as fast", "the same, in processor time", "load per processor"], rows)


def as_export(cascades: list[dict[str, float]]) -> str:
    """Tweets as X's API v1.1 gives them: every retweet names the original, whoever it came by."""
    lines = []
    for number, shared in enumerate(cascades):
        original = None
        for place, (account, seconds) in enumerate(shared.items()):
            post = {"id_str": f"{number + 1}{place:06}", "created_at": stamp(seconds),
                    "text": f"Message {number}", "user": {"id_str": account}}
            lines.append(json.dumps({**post, "retweeted_status": original} if original else post))
            original = original or post
    return "\n".join(lines)


def deleted_sources() -> None:
    train = public.cascades("twitter1516", "train")
    test = [shared for shared in public.cascades("twitter1516", "test") if len(shared) > 1]
    rows = []
    with Daemon() as daemon:
        imported = daemon.post("/v1/graphs/g/posts", as_export(train)).ok()["import"]
        for label, via, fields in (
                ("said to be missing", False, {"source_listed": False}), ("not said", False, {}),
                ("said; `most-started`", False, {"source_listed": False, "method": "most-started"}),
                ("not said, and named by each `via`", True, {}),
                ("wrongly said to be listed, and named by each `via`", True,
                 {"source_listed": True})):
            right = sure_and_wrong = 0
            for shared in test:
                source, *rest = shared
                active = [{"node": node, "time": shared[node], "via": source if via else ""}
                          for node in rest]
                best = daemon.detect("g", active, top_k=1, **fields).ok()["candidates"][:1]
                hit = bool(best) and best[0]["node"] == source
                right += hit
                sure_and_wrong += bool(best) and not hit and best[0].get("probability", 0) >= 0.9
            rows.append([label, f"{imported['posts']:,}", len(test),
                         round(1000 * right / len(test)),
                         "" if "method" in fields else round(1000 * sure_and_wrong / len(test))])
    report.table("posts.md", "deleted", ["the source is", "posts imported", "cases",
                                         "right, per 1,000", "wrong at 0.9 or more"], rows)


if __name__ == "__main__":
    report.run(__doc__, speed, deleted_sources)
