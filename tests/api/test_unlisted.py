"""Sources that are not on the list, and the evidence that points to them or rules them out."""
import numpy as np
import pytest

from support.history import column, teach

FANS = [f"fan{i}" for i in range(12)]
MOMENT = 1_700_000_000
CHAIN = [f"c{i}" for i in range(12)]


@pytest.fixture(scope="module")
def ask(daemon):
    """The weights are derived, so the answers are those of the shipped coefficients."""
    edges = [("star", fan) for fan in FANS] + [("rival", fan) for fan in FANS[:4]]
    edges += zip(CHAIN, CHAIN[1:])
    daemon.upload("stars", "".join(f"{u} {v}\n" for u, v in edges)).ok()
    return lambda active, **fields: daemon.detect("stars", active, top_k=0, **fields)


def in_turn(nodes, step=60, **more):
    return [{"node": node, "time": MOMENT + step * i, **more} for i, node in enumerate(nodes)]


def top(reply):
    return reply.ok()["candidates"][0]


def test_a_deleted_source_is_named_with_reasons_that_can_be_counted(ask):
    answer = ask(in_turn(FANS), source_listed=False, explain=True).ok()
    first = answer["candidates"][0]
    assert (first["node"], first["observed"], answer["source"]["listed"]) == ("star", False, 0)
    assert answer["credible_set"]["basis"] == "public-data"
    assert {"code": "followed_by_sharers", "message": "12 of the 12 sharers follow it."} \
        in first["reasons"]
    assert set(column(answer)) == {"star", "rival"}


def test_a_likely_unlisted_leader_comes_with_the_caveat_of_a_late_start(ask):
    reply = ask(in_turn(FANS), source_listed=False)
    assert top(reply)["probability"] > 0.5 and "early_shares_assumed" in reply.warnings
    for active in in_turn(["star", *FANS]), in_turn(FANS, via="star"):
        reply = ask(active)
        assert top(reply)["node"] == "star" and "early_shares_assumed" not in reply.warnings


@pytest.mark.parametrize("chance", [0.1, 0.5, 0.99])
def test_the_chance_beforehand_moves_the_odds_by_bayes_rule(ask, chance):
    def odds(given):
        listed = ask(in_turn(FANS[:3]), source_listed=given).ok()["source"]["listed"]
        return listed / (1 - listed)

    assert odds(chance) / odds(0.8) == pytest.approx(chance / (1 - chance) / 4)


def test_a_stated_share_of_the_sharers_is_the_default_chance(ask):
    gaps = {"completeness": {"sharers": 0.3}}
    assert ask(FANS, **gaps).ok()["source"] == ask(FANS, source_listed=0.3, **gaps).ok()["source"]


def test_with_nobody_to_name_nobody_is_named(ask):
    reply = ask(["star", "rival"], source_listed=False, explain=True)
    assert (reply.ok()["candidates"], reply.json["source"]["unknown"]) == ([], 1)
    assert "no_candidates" in reply.warnings


def test_an_inactive_account_is_no_candidate_and_leaves_the_list(ask):
    assert set(column(ask(FANS, source_listed=False, inactive=["@Star"]).ok())) == {"rival"}
    reply = ask(["star", *FANS], inactive=["star"])
    assert "star" not in column(reply.ok()) and reply.json["active_count"] == len(FANS)
    assert "inactive_removed" in reply.warnings


def test_reshares_name_an_author_whom_nobody_knows(ask):
    answer = ask(in_turn([f"x{i}" for i in range(30)], via="author"), explain=True).ok()
    (only,) = answer["candidates"]
    assert (only["node"], only["observed"], answer["active_count"]) == ("author", False, 30)
    assert answer["finding"]["kind"] == "recorded" and only["probability"] > 0.9
    assert answer["credible_set"]["basis"] == "uncalibrated"  # no fit has seen these accounts
    assert [edge.get("recorded") for edge in answer["tree"]] == [True] * 30


@pytest.mark.parametrize("size", [2, 5, 12])
def test_an_author_is_as_likely_as_in_trees_grown_at_random(ask, size):
    """Each sharer reshares a random earlier one. Half of the trees have one more node and lose
    their root, and of the lists that still show one author, so many begin with the source."""
    rng = np.random.default_rng(size)
    parents = rng.integers(np.arange(1, size + 1), size=(20_000, size))
    one_author_left = np.mean((parents == 0).sum(axis=1) == 1)
    active = ["x0", *({"node": f"x{i}", "via": f"x{parents[0, i - 1]}"} for i in range(1, size))]
    assert top(ask(active, source_listed=0.5))["probability"] == \
        pytest.approx(1 / (1 + one_author_left), abs=0.01)


def test_an_earlier_post_outranks_a_later_one_with_more_reshares(ask):
    active = in_turn(["early", "popular"]) + \
        [{"node": f"x{i}", "time": MOMENT + 999 + i, "via": "popular"} for i in range(100)]
    assert top(ask(active))["node"] == "early"


def test_reshares_in_a_circle_and_against_the_request_are_reported(ask):
    assert "via_ignored" in ask([{"node": "a", "via": "b"}, {"node": "b", "via": "a"}]).warnings
    reply = ask(in_turn(FANS, via="author"), source_listed=True)
    assert top(reply)["node"] == "author" and "source_listed_contradicted" in reply.warnings


def test_a_deleted_account_that_came_first_is_someone_we_cannot_name(ask):
    for active in in_turn(["[deleted]", *CHAIN]), in_turn(CHAIN, via="[deleted]"):
        answer = ask(active).ok()
        assert answer["source"]["unknown"] > 0.8 and "[deleted]" not in column(answer)


def test_a_bare_date_is_the_whole_day(ask):
    def share(hour):
        active = [{"node": "fan0", "time": "2024-03-01"},
                  {"node": "fan1", "time": f"2024-03-01T{hour}:00:00Z"}]
        return column(ask(active, source_listed=True).ok())["fan0"]

    assert [share("06"), share("18")] == pytest.approx([0.25, 0.75], abs=0.01)


def test_times_with_and_without_a_zone_are_not_ordered_by_an_hour(ask):
    reply = ask([{"node": "fan0", "time": "2024-03-01 09:00:00"},
                 {"node": "fan1", "time": "2024-03-01T10:00:00Z"}], source_listed=True)
    assert "mixed_time_zones" in reply.warnings and top(reply)["score"] < 0.65


def test_a_contradiction_is_reported_only_with_its_remedy(ask):
    def message(active):
        return "".join(warning["message"] for warning in ask(active).ok()["warnings"]
                       if warning["code"] == "times_contradict_graph")

    assert message(in_turn(CHAIN)) == message(in_turn(FANS)) == ""
    assert "reverse direction" in message(in_turn(CHAIN[::-1]))
    shifted = in_turn(CHAIN)
    shifted[5]["time"] -= 5 * 3600
    assert '"c5" were about 5 h later' in message(shifted)


def test_other_spellings_are_matched_and_a_mistyped_id_ranks_low(ask):
    reply = ask(["@Star", *FANS, "fnaa"], source_listed=True)
    assert top(reply)["node"] == "star" and "ids_respelled" in reply.warnings
    assert reply.json["unknown_nodes"] == ["fnaa"] and column(reply.json)["fnaa"] < 0.01


def test_history_alone_finds_a_deleted_source_by_its_audience(daemon):
    rng = np.random.default_rng(0)

    def audience(outlet):
        return [f"reader{outlet}-{i}" for i in rng.choice(30, 8, replace=False)]

    daemon.upload("outlets", "p q\n").ok()
    teach(daemon, "outlets", [[f"outlet{i % 5}", *audience(i % 5)] for i in range(80)]).ok()
    answer = daemon.detect("outlets", in_turn(audience(3)), explain=True).ok()
    first = answer["candidates"][0]
    assert (answer["method"], first["node"], first["observed"]) == ("learned", "outlet3", False)
    assert "It was first in 16 of its 16 other cascades." in \
        [reason["message"] for reason in first["reasons"]]


def test_a_stored_cascade_does_not_teach_its_own_answer(daemon):
    """No account is in two cascades, so only having seen the answer could tell the four apart."""
    daemon.upload("stored", "p q\n").ok()
    daemon.post("/v1/graphs/stored/cascades", {"cascades": [
        {"id": f"m{i}", "active": [f"{i}-{place}" for place in range(4)]} for i in range(60)]}).ok()
    answer = daemon.post("/v1/graphs/stored/detect", {"cascade": "m7"}).ok()
    assert column(answer) == pytest.approx({f"7-{place}": 0.25 for place in range(4)}, abs=1e-3)
    assert answer["learned_from"] == 59
    daemon.post("/v1/graphs/stored/detect", {"cascade": "m60"}).problem(404, "cascade_not_found")
