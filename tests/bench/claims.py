"""Fits the chances of claims (core/claim/fit.c), and measures them for docs/claims.md."""
import itertools
import os
import random
import re
import sqlite3
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import quote

import numpy as np

from support import claims, postgres, report
from support.daemon import Daemon
from support.data import DATA, ROOT
from support.posts import every_post, load, table

LIKELY, CONFIDENT, OFFERED = 0.5, 0.9, 0.05
HOLDS_START = 0.8


def fit() -> None:
    parts = "".join(
        f"    [HW_CLAIM_{part}] = {{\n"
        + "".join(f"        [HW_CLAIM_{name}] = {value:.3f},\n"
                  for name, value in zip(claims.SIGNALS, row) if value) + "    },\n"
        for part, row in zip(claims.PARTS, claims.fit(claims.run(claims.cases()))))
    (ROOT / "core" / "claim" / "fit.c").write_text(
        "/* Written by `tests/bench/run.sh claims fit` from pheme and from checkthat's `train`.\n"
        ' * docs/data.md credits those sets. */\n#include "claim/fit.h"\n\n'
        f"/* clang-format off */\nconst hw_claim_fit hw_claim_public_fit = {{{{\n{parts}}}}};\n"
        "/* clang-format on */\n")


class Rival:
    """SQLite's BM25, with Porter's stemmer, over any of a claim's words."""

    def __init__(self, name: str) -> None:
        self.index = sqlite3.connect(":memory:")
        self.index.execute("CREATE VIRTUAL TABLE posts USING fts5(id UNINDEXED, text, "
                           "tokenize = porter)")
        self.index.executemany("INSERT INTO posts VALUES (?, ?)",
                               [(post.id, post.text) for post in claims.posts(name).values()])

    def rank(self, case: claims.Case) -> list[str]:
        words = " OR ".join(f'"{word}"' for word in re.findall(r"\w+", case.claim.text))
        found = self.index.execute("SELECT id FROM posts WHERE posts MATCH ? ORDER BY rank",
                                   [words])
        return [one for one, in found if one not in case.hidden]


def share(flags) -> str:
    flags = list(flags)
    return f"{np.mean(flags):.2f}" if flags else "none"


def ranked(case: claims.Case, chances: np.ndarray) -> list[str]:
    return [case.ids[place] for place in np.argsort(-chances, kind="stable")]


def accuracy() -> None:
    held_out = claims.held_out()
    rivals = {name: Rival(name) for name in claims.FILES}

    def of(kind: str, dev: bool = False) -> list[claims.Case]:
        return [case for case in held_out
                if case.kind == kind and (case.claim.group == "dev") == dev]

    def beside(cases, ours, is_right) -> list[str]:
        return [share(is_right(case, ours(case)) for case in cases),
                share(is_right(case, rivals[case.collection].rank(case)) for case in cases)]

    def by_first(case):
        return ranked(case, case.first)

    def offered(case):
        return ranked(case, case.match)[:np.sum(case.match >= OFFERED)]

    def absent(cases) -> list[str]:
        return [share(case.match.max(initial=0) >= LIKELY for case in cases),
                share(bool(rivals[case.collection].rank(case)) for case in cases)]

    whole, dev = of("whole"), of("whole", True)
    later = [case for case in of("post") if set(case.claim.posts) - case.hidden]
    top = np.array([case.first.max() for case in whole])
    right = np.array([by_first(case)[0] == case.claim.posts[0] for case in whole])
    first = beside(whole, by_first, lambda case, order: order[:1] == [case.claim.posts[0]])
    five = beside(whole, by_first, lambda case, order: case.claim.posts[0] in order[:5])
    lacking = absent(of("event hidden"))
    rows = [
        [f"pheme, {len(whole)} claims: the earliest post is first", "0.50", *first],
        ["it is among the first five", "0.78", *five],
        ["the mean top `first`", f"{right.mean():.2f} ± 0.10", f"{top.mean():.2f}", "gives none"],
        ["wrong with a `probability` of 0.9 or more", "0.02 at most",
         share((HOLDS_START * top >= CONFIDENT) & ~right), "gives none"],
        ["the same, told that the source is listed", "", share((top >= CONFIDENT) & ~right), ""],
        [f"{len(later)} later posts: a true earlier one is in `earlier`", "0.65",
         *beside(later, offered, lambda case, order: bool(set(order[:3]) & set(case.claim.posts)))],
        ["a claim of another set gets a `match` of 0.5 or more", "0.05 at most",
         *absent(of("other set") + of("other set", True))],
        ["so does one whose whole event is left out", "0.05 at most", *lacking],
        ["so does one whose own posts alone are left out", "0.05 at most",
         *absent(of("own posts hidden"))],
        [f"checkthat, {len(dev)} claims of `dev`: a tweet of the claim matches best", "0.70",
         *beside(dev, lambda case: ranked(case, case.match),
                 lambda case, order: bool(set(order[:1]) & set(case.claim.posts)))]]
    report.table("claims.md", "accuracy", ["", "target", "Headwater", "best BM25 match"], rows)
    report.table("../README.md", "claims",
                 [f"{len(whole)} rumours in journalists' words", "Headwater", "best BM25 match"],
                 [["finds the earliest post", *first], ["has it among the first five", *five],
                  ["claims a match when the event was not collected", *lacking]])


def import_public(daemon: Daemon, name: str, file: str, /, **query) -> None:
    daemon.post(f"/v1/graphs/{name}/posts", (DATA / "posts" / name / file).read_bytes(),
                **query).ok()


def phrases_found(daemon: Daemon, name: str, count: int = 300) -> str:
    """Of runs of two to eight words, cut at spaces from anywhere in a post."""
    draw, found = random.Random(1), []
    posts = [post for post in every_post(daemon, name, kind="original") if "text" in post]
    while len(found) < count:
        post = draw.choice(posts)
        words = post["text"].split()
        start = draw.randrange(len(words))
        phrase = " ".join(words[start:start + draw.randint(2, 8)])
        if re.search(r"[^\W_]", re.sub(r"https?://\S+", "", phrase)):
            found.append(any(one["key"] == post["key"] for one in every_post(
                daemon, name, q=f'"{phrase}"', account=post["account"])))
    return f"{sum(found)} of {count}"


def overlapping(rows: list[dict]) -> dict[str, set[str]]:
    """For each post, those of other channels in the day before that share 80% of the shorter one's
    runs of three words. Both have ten runs or more, without their links."""
    holders, found = defaultdict(list), {}
    for row in sorted(rows, key=lambda row: int(row["time"])):
        words = re.findall(r"\w+", re.sub(r"https?://\S+", "", row["text"].lower()))
        runs, now = set(zip(words, words[1:], words[2:])), int(row["time"])
        if len(runs) < 10:
            continue
        shared = defaultdict(int)
        for run in runs:
            holders[run] = [other for other in holders[run] if now - other[2] <= 86400]
            for other in holders[run]:
                shared[other] += 1
            holders[run].append((row["post_id"], row["account"], now, len(runs)))
        earlier = {one for (one, account, then, size), count in shared.items()
                   if account != row["account"] and then < now
                   and count >= 0.8 * min(size, len(runs))}
        if earlier:
            found[row["post_id"]] = earlier
    return found


def copies_found(daemon: Daemon) -> str:
    """A post that is in no message has no `earlier`, so it is asked about as a claim."""
    posts = {post["id"]: post for post in every_post(daemon, "telegram")}
    sought, found = overlapping(claims.rows("telegram/posts.csv.gz")), 0
    for one, earlier in sought.items():
        post, detect = posts[one], "/v1/graphs/telegram/detect"
        if "cascade" in post:
            answer = daemon.post(detect, {"cascade": post["cascade"]}).ok()
            offered = answer["earlier"] + [posts[other] for other in earlier
                                           if posts[other].get("cascade") == post["cascade"]]
        else:
            answer = daemon.post(detect, {"claim": {"post": post["key"]}}).ok()
            offered = sorted((other for other in answer["posts"] if other["time"] < post["time"]),
                             key=lambda other: -other["match"])[:3]
        found += any(other["id"] in earlier for other in offered)
    return f"{found} of {len(sought)}"


def texts() -> None:
    with Daemon() as daemon:
        import_public(daemon, "telegram", "posts.csv.gz", group="text")
        import_public(daemon, "pheme", "posts.csv.gz")
        import_public(daemon, "kochfarms", "posts.csv.gz")
        rows = [[f"{name}: an exact phrase finds its post", "always", phrases_found(daemon, name)]
                for name in ("pheme", "kochfarms", "telegram")]
        rows.append(["telegram: another channel's overlapping text of the day before is in the "
                     "message or in `earlier`", "0.95", copies_found(daemon)])
    report.table("claims.md", "texts", ["", "target", "Headwater"], rows)


def missing() -> None:
    """Takes the first post from every third of telegram's messages, and asks in the words of the
    next. The messages are those that `group=text` finds, of three channels or more."""
    rows, messages = claims.rows("telegram/posts.csv.gz"), defaultdict(list)
    with Daemon() as daemon:
        import_public(daemon, "telegram", "posts.csv.gz", group="text")
        for post in every_post(daemon, "telegram"):
            messages[post.get("cascade")].append(post)
    stories = [posts for name, posts in messages.items() if name
               and len({post["account"] for post in posts}) >= 3
               and posts[0]["time"] < posts[1]["time"]]
    asked, guesses, lines = stories[::3], [], []
    gone = {posts[0]["id"] for posts in asked}
    with Daemon() as daemon:
        load(daemon, table([row["post_id"], row["account"], row["time"], row["text"]]
                           for row in rows if row["post_id"] not in gone), group="text")
        for first, second, *_ in asked:
            answer = daemon.post("/v1/graphs/g/detect", {"claim": second["text"][:300]}).ok()
            if guess := answer["finding"].get("if_missing"):
                guesses.append((guess["probability"], guess["node"] == first["account"]))
    for band, sure in (("under 0.5", False), ("0.5 or more", True)):
        own = [guess for guess in guesses if (guess[0] >= LIKELY) == sure]
        lines.append([band, f"{len(own)} of {len(asked)}",
                      share(chance for chance, _ in own), share(right for _, right in own)])
    report.table("claims.md", "missing",
                 ["`if_missing` says", "answers", "its mean", "right"], lines)


def made_up_posts(count: int) -> tuple[bytes, list[str], list[str]]:
    """A table in which three posts in ten have a text of 18 words, by Zipf's law, and the others
    reshare those; some of its texts; and its words, the commonest first."""
    draw = np.random.default_rng(1)
    syllables = [first + second for first in "bdfgklmnprtvz" for second in "aiou"]
    words = ["".join(parts) + "k" for parts in itertools.product(syllables, repeat=3)]
    draw.shuffle(words)
    chances = 1 / np.arange(1, len(words) + 1)
    drawn = draw.choice(len(words), (count * 3 // 10, 18), p=chances / chances.sum())
    written = [" ".join(words[word] for word in text) for text in drawn.tolist()]
    lines, left = ["post_id,account,time,parent_id,text"], iter(written)
    for post, account in enumerate(draw.integers(count // 10, size=count).tolist()):
        rest = f",{next(left)}" if post % 10 < 3 else f"p{post - post % 10},"
        lines.append(f"p{post},u{account},{1700000000 + 10 * post},{rest}")
    return "\n".join(lines).encode(), written[::len(written) // 100], words


def processor_seconds(pids: list[int]) -> float:
    return sum(int((task / "schedstat").read_text().split()[0]) for pid in pids
               for task in Path(f"/proc/{pid}/task").iterdir()) / 1e9


def costs(count: int, store: str) -> list[float]:
    """Processor milliseconds a request, of the daemon and of PostgreSQL's backends together."""
    body, written, words = made_up_posts(count)
    reworded = [" ".join(random.Random(text).sample(text.split(), 8) + words[5000:5002])
                for text in written]
    asked = [reworded, [" ".join(words[:8])] * 10, [" ".join(written)[:10000]] * 10]
    with Daemon("--store", store, "--timeout", 3600) as daemon:
        daemon.post("/v1/graphs/g/posts", body).ok()
        del body

        def cost(requests) -> float:
            requests[0]()
            pids = [daemon.process.pid]
            if store.startswith("postgres"):
                pids += map(int, re.findall(r"\d+", str(postgres.sql(
                    store, "SELECT pid FROM pg_stat_activity WHERE datname = current_database()"
                    " AND backend_type = 'client backend' AND pid <> pg_backend_pid()"))))
            before = processor_seconds(pids)
            for request in requests:
                request()
            return 1e3 * (processor_seconds(pids) - before) / len(requests)

        idle = -1.0
        while idle < processor_seconds([daemon.process.pid]) - 0.05:  # fits are made ahead
            idle = processor_seconds([daemon.process.pid])
            time.sleep(1)
        return [cost([lambda claim=claim: daemon.post("/v1/graphs/g/detect", {"claim": claim}).ok()
                      for claim in some]) for some in asked] + [
            cost([lambda claim=claim: daemon.get(f"/v1/graphs/g/posts?q={quote(claim)}").ok()
                  for claim in reworded])]


def scale() -> None:
    """SCALE_POSTS is the larger number of posts, and SCALE_STORES may name one store alone."""
    rows, most = [], int(os.environ.get("SCALE_POSTS", 1_000_000))
    names = ["a reworded claim", "a claim of the 8 commonest words", "a claim of 10,000 characters",
             "a search"]
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stores = {"SQLite": lambda count: os.path.join(folder, f"{count}.db"),
                  "PostgreSQL": lambda count: stack.enter_context(
                      postgres.Postgres()).create_database()}
        for store in os.environ.get("SCALE_STORES", "SQLite PostgreSQL").split():
            small, large = (costs(count, stores[store](count)) for count in (most // 10, most))
            rows += [[store, name, f"{one:.1f}", f"{other:.1f}", f"{other / one:.1f}"]
                     for name, one, other in zip(names, small, large)]
    report.table("claims.md", "scale",
                 ["store", "request", f"{most // 10:,} posts, ms", f"{most:,}, ms", "ratio"], rows)


if __name__ == "__main__":
    report.run(__doc__, fit, accuracy, texts, missing, scale)
