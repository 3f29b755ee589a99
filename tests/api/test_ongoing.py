"""Messages that are still spreading, and messages with several starters."""
import networkx as nx
import numpy as np
import pytest

from support import ongoing, public, scenarios
from support.data import ROOT, require
from support.history import teach


@pytest.fixture(scope="module")
def ring(daemon):
    graph = ongoing.SENSOR_GRAPHS["ring"](7)
    daemon.upload("ring", ongoing.edge_list(graph), direction="both").ok()
    return graph


def test_the_middle_of_a_stretch_of_road_began_it(daemon):
    """By symmetry, and only if the two ends have yet to pass it on."""
    daemon.upload("road", ongoing.edge_list(nx.path_graph(200)), direction="both").ok()
    stretch = [*range(90, 111)]
    assert "set `ongoing`" in daemon.detect("road", stretch).ok()["warnings"][0]["message"]
    reply = daemon.detect("road", stretch, ongoing=True, source_listed=True)
    assert reply.ok()["candidates"][0]["node"] == "100"
    assert "set `ongoing`" not in str(reply.json["warnings"])


@pytest.mark.slow
def test_sightings_with_times_do_as_well_as_the_correlation_and_claim_no_more(daemon, ring):
    rng = np.random.default_rng(7)
    cases = [ongoing.sensors(ring, rng, "normal") for _ in range(150)]
    ours, peer = (ongoing.judge(daemon, "ring", cases, method=method, ongoing=True,
                                source_listed=False)
                  for method in ("auto", "pearson"))

    def three_errors(differences):
        return 3 * differences.std() / np.sqrt(len(cases))

    gain, excess = ours["hit"] - peer["hit"], ours["claim"] - ours["hit"]
    assert gain.mean() > -three_errors(gain)
    assert excess.mean() < three_errors(excess)


@pytest.mark.slow
def test_short_real_lists_on_friendships_are_not_overclaimed(daemon):
    """In an epidemic a hub could not have been early, or more of its friends would have shared.
    Real hubs are mostly ignored, so a simulated fit claims twice what it gets on these."""
    require("cascades/douban")
    daemon.upload("friends", public.edge_list("douban")).ok()
    early = [dict([*shared.items()][:6]) for shared in public.cascades("douban", "test")[:400]]
    cases = scenarios.cut(early, np.random.default_rng(0), timed=False)
    found = scenarios.marks(daemon, "friends", cases, ongoing=True, source_listed=True)
    assert found["claim"] < found["hit"] + 0.08


def test_follows_without_probabilities_are_judged_by_real_cascades(daemon):
    daemon.upload("follows", "a b\nb c\n").ok()
    answer = daemon.detect("follows", "abc", ongoing=True).ok()
    assert (answer["method"], answer["credible_set"]["basis"]) == ("forest", "public-data")


@pytest.mark.parametrize("edges, cascades, method", [
    ([], 10, "learned"), ([["desk", "a", 0.5]], 10, "forest"),
    ([["desk", "a", 0.5]], 80, "learned")])
def test_history_still_counts_if_it_is_enough_or_all_there_is(daemon, edges, cascades, method):
    daemon.delete("/v1/graphs/past")
    daemon.upload("past", {"nodes": ["desk", "a", "b", "c"], "edges": edges}).ok()
    teach(daemon, "past", [["desk", "a", "b", "c"]] * cascades).ok()
    answer = daemon.detect("past", ["a", "b"], ongoing=True, source_listed=False).ok()
    assert (answer["method"], answer["candidates"][0]["node"]) == (method, "desk")


def test_two_audiences_that_never_meet_had_two_starters(daemon):
    edges = [(hub, f"{hub}{i}") for hub in "xy" for i in range(40)]
    daemon.upload("two", "".join(f"{u} {v} 0.5\n" for u, v in edges)).ok()

    def starters(active):
        answer = daemon.detect("two", active, sources="auto").ok()
        return {each["node"] for each in answer["starters"]}

    x, y = ([hub, *(f"{hub}{i}" for i in range(20))] for hub in "xy")
    assert starters(x + y) == {"x", "y"}
    assert starters(x) == {"x"}


def test_a_stored_message_with_no_first_post_stays_so_while_it_spreads(daemon):
    export = (ROOT / "server/console/sample-posts.csv").read_text()
    daemon.post("/v1/graphs/news/posts", export).ok()
    answer = daemon.post("/v1/graphs/news/detect", {"cascade": "1637", "ongoing": True}).ok()
    assert (answer["source_listed"], answer["source"]["listed"]) == (0, 0)
