"""Copies in made-up files with known answers, and among real posts, against an overlap of words
that is worked out here."""
import csv
import gzip
import io
import random
import re
from collections import Counter, defaultdict

import pytest

from support.data import ROOT, require
from support.posts import cascades, load, story

DAY = 86400
CLAIMS = ROOT / "tests" / "data" / "claims"


def test_a_formula_that_comes_again_is_another_event(daemon):
    daemon.delete("/v1/graphs/g")
    report = load(daemon, (CLAIMS / "boilerplate.csv").read_bytes(), group="text")
    assert report["lone_posts"] == 2
    assert [story(one) for one in cascades(daemon) if "Air defence" in one["label"]] == \
        ["chan_a chan_b chan_c"]


def test_a_live_blog_s_stories_are_not_one_message(daemon):
    daemon.delete("/v1/graphs/g")
    report = load(daemon, (CLAIMS / "live-blog.csv").read_bytes())
    assert (report["cascades"], report["lone_posts"]) == (0, 2)


@pytest.fixture(scope="module")
def posts():
    """The latest posts of 22 news channels."""
    with gzip.open(require("posts/telegram/posts.csv.gz"), "rt", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: int(row["time"]))
    return rows[-3000:]


def table(rows):
    out = io.StringIO()
    writer = csv.DictWriter(out, rows[0].keys())
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue()


def messages(daemon, parts):
    """For each post's id, the ids of its message's posts, once the parts are imported in turn."""
    daemon.delete("/v1/graphs/g")
    for part in parts:
        load(daemon, table(part), group="text", platform="news")
    members, after = defaultdict(set), {}
    while after is not None:
        page = daemon.get("/v1/graphs/g/posts", limit=1000, **after).ok()
        for post in page["posts"]:
            members[post.get("cascade", post["key"])].add(post["id"])
        after = {"after": page["next"]} if page.get("next") else None
    return {post: group for group in members.values() for post in group}


def phrases(text):
    words = re.findall(r"\w+", re.sub(r"https?://\S+", "", text).lower())
    return set(zip(words, words[1:], words[2:]))


def test_another_channel_s_text_of_the_day_before_is_in_the_message(daemon, posts):
    message = messages(daemon, [posts])
    runs, holders, found = [phrases(post["text"]) for post in posts], defaultdict(list), []
    for place, post in enumerate(posts):
        shared = Counter(other for run in runs[place] for other in holders[run][-30:])
        for other, count in shared.items():
            earlier, fewer = posts[other], min(len(runs[place]), len(runs[other]))
            if fewer >= 6 and count >= 0.8 * fewer and earlier["account"] != post["account"] and \
                    int(post["time"]) - int(earlier["time"]) < DAY:
                found.append(earlier["post_id"] in message[post["post_id"]])
        for run in runs[place]:
            holders[run].append(place)
    assert len(found) > 100 and sum(found) >= 0.95 * len(found)
    # Footers are on most posts, so a grouping that heeded them would make far larger messages.
    assert max(map(len, message.values())) <= 20


def test_messages_do_not_depend_on_how_the_posts_arrive(daemon, posts):
    shuffled = random.Random(1).sample(posts, len(posts))
    parts = [shuffled[:2000], shuffled[2000:2900], shuffled[2900:2990], shuffled[2990:]]
    assert messages(daemon, parts) == messages(daemon, [posts])
