"""The verdict in words, and what a message that only a link holds together may claim."""
import random

import pytest

from support.history import column

MOMENT = 1_700_000_000


def in_turn(nodes, step):
    return [{"node": node, "time": MOMENT + step * i} for i, node in enumerate(nodes)]


@pytest.fixture(scope="module")
def ask(daemon):
    daemon.upload("g", "".join(f"star fan{i}\n" for i in range(12)) + "p q\nq p\n").ok()
    return lambda active, **fields: daemon.detect("g", active, **fields).ok()


@pytest.mark.parametrize("active, fields, kind, node, words", [
    ([{"node": f"x{i}", "via": "writer"} for i in range(5)], {}, "recorded", "writer",
     "writer wrote the post that 5 accounts reshared."),
    (in_turn(["p", "star", "q"], 180), {"source_listed": True}, "earliest", "p",
     "p is the earliest in your data, by 3 minutes."),
    (in_turn(["fan0", "fan1", "p"], 20), {"source_listed": True}, "simultaneous", None,
     "3 accounts posted it within 40 seconds."),
    (in_turn([f"fan{i}" for i in range(12)], 100), {"source_listed": False}, "inferred", "star",
     "is not recorded. Your data has no such post by that account."),
    (["p", "q"], {}, "unknown", None, "2 accounts fit it equally well."),
    (["star"], {"source_listed": False}, "unknown", None, "does not show who started it.")])
def test_each_kind_of_finding(ask, active, fields, kind, node, words):
    finding = ask(active, **fields)["finding"]
    assert (finding["kind"], finding.get("node"), finding["scope"]) == (kind, node, "list")
    assert words in finding["message"]


def test_the_guess_at_a_missing_post_is_the_answer_if_one_is_missing(ask):
    active = in_turn(["p", "fan0", "fan1"], 600)
    missing = ask(active, source_listed=False)["candidates"][0]
    assert ask(active, source_listed=0.99)["finding"]["if_missing"] == {
        "node": missing["node"], "probability": pytest.approx(missing["probability"])}


def test_spellings_of_an_unknown_account_count_once(ask):
    answer = ask(["star", "newguy", "@NewGuy", "https://x.com/newguy"])
    assert (answer["active_count"], answer["unknown_nodes"]) == (2, ["newguy"])


def test_a_chance_of_a_late_start_mixes_the_two_answers(ask):
    active = in_turn([f"fan{i}" for i in range(5)], 100)
    on_time, late, either = (column(ask(active, late_start=chance, top_k=0), "probability")
                             for chance in (False, True, 0.25))
    assert set(late) == {"star"}
    assert either == pytest.approx({node: 0.75 * chance + 0.25 * late.get(node, 0)
                                    for node, chance in on_time.items()})


@pytest.fixture(scope="module")
def links(daemon):
    """Eighty links, each posted first by the same outlet, and one by 24 accounts at once."""
    rng = random.Random(0)
    rows = [(account, MOMENT + 86400 * story + 600 * place, story) for story in range(80)
            for place, account in enumerate(["outlet", *rng.sample(range(100, 130), 5)])]
    rows += [(f"bot{i}", MOMENT + 2 * i, "push") for i in range(24)]
    daemon.post("/v1/graphs/links/posts", "post_id,account,time,url\n" + "".join(
        f"{number},u{account},{time},https://news.example/{story}\n"
        for number, (account, time, story) in enumerate(rows))).ok()
    summaries = daemon.get("/v1/graphs/links/cascades", format="summary", limit=100).ok()
    return [daemon.post("/v1/graphs/links/detect", {"cascade": each["id"], "explain": True}).ok()
            for each in summaries["cascades"]]


def test_a_links_earliest_post_does_not_show_that_the_start_was_collected(daemon, links):
    stories = [answer for answer in links if answer["active_count"] == 6]
    as_list = daemon.detect("links", stories[0]["sharers"]).ok()
    assert len(stories) == 80
    for answer in *stories, as_list:
        assert (answer["finding"]["kind"], answer["finding"]["node"]) == ("earliest", "uoutlet")
        assert answer["source"]["listed"] <= 0.8 + 1e-9


def test_accounts_that_post_at_once_are_alike(links):
    (push,) = [answer for answer in links if answer["active_count"] == 24]
    assert (push["finding"]["kind"], push["finding"]["scope"]) == ("simultaneous", "message")
    assert push["candidates"][0]["probability"] == pytest.approx(0.8 / 24)
