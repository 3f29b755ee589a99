"""The six rules that every answer of `auto` obeys, on seeded random requests: lists and stored
messages, with and without a graph or a history."""
import random

import pytest

from support.data import ROOT
from support.history import column

TRIALS = 25
MOMENT = 1_700_000_000
EXPORT = ROOT / "server/console/sample-posts.csv"
ROUNDING = 1e-9


class World:
    """A graph, its accounts, and the ids of its stored messages."""

    def __init__(self, daemon, name):
        self.daemon, self.name, self.stored = daemon, name, []
        rows = [line.split(",") for line in EXPORT.read_text().splitlines()[1:]]
        self.accounts = sorted({row[2] for row in rows})
        rng = random.Random(1)
        self.follows = {node: rng.sample([other for other in self.accounts if other != node], 3)
                        for node in self.accounts}
        if "follows" in name or "probabilities" in name:
            weight = " 0.3" if "probabilities" in name else ""
            daemon.upload(name, "".join(f"{u} {v}{weight}\n" for u in self.accounts
                                        for v in self.follows[u])).ok()
        elif name == "nothing":
            daemon.upload(name, {"nodes": self.accounts, "edges": []}).ok()
        if "history" in name:
            lines = EXPORT.read_text().splitlines(keepends=True)
            daemon.post(f"/v1/graphs/{name}/posts",
                        "".join(lines[:200] if "little" in name else lines)).ok()
            self.stored = [row[0] for row in rows[:150] if not row[3]]
            self.stored += [] if "little" in name else ["1637"] * 4

    def ask(self, request, **more):
        return self.daemon.post(f"/v1/graphs/{self.name}/detect",
                                {"top_k": 0, "explain": True, **request, **more})

    def draw_list(self, rng, via):
        """Mostly along the follows, and sometimes without its first sharer."""
        rows = [{"node": rng.choice(self.accounts)}]
        for _ in range(rng.randrange(3, 14)):
            parent = rng.choice(rows)["node"]
            node = rng.choice(self.follows[parent] if rng.random() < 0.9 else self.accounts)
            if node not in [row["node"] for row in rows]:
                rows.append({"node": node, **({"via": parent} if rng.random() < via else {})})
        if rng.random() < 0.6:
            for number, row in enumerate(rows):
                row["time"] = MOMENT + 300 * number
        return rows[rng.random() < 0.3 and len(rows) > 2:]

    def requests(self, seed, via=(0, 0, 0.5, 1)):
        rng = random.Random(seed)
        for _ in range(TRIALS):
            request = ({"cascade": rng.choice(self.stored)} if self.stored and rng.random() < 0.4
                       else {"active": self.draw_list(rng, rng.choice(via))})
            yield rng, {**request, **rng.choice([{}, {}, {}, {"source_listed": False},
                                                 {"source_listed": 0.3}, {"late_start": 0.5}])}


@pytest.fixture(scope="module", params=["nothing", "follows", "probabilities", "history",
                                        "follows-history", "follows-little-history"])
def world(request, daemon):
    return World(daemon, request.param)


def chances(answer):
    return column(answer, "probability")


def recorded(answer):
    return {(row["via"], row["node"]) for row in answer["sharers"] if "via" in row}


def test_ruling_an_account_out_is_conditioning(world):
    for rng, request in world.requests(1):
        first = world.ask(request).ok()
        before, out = chances(first), []
        for node in [*before][:min(3, first["active_count"] - 1)]:
            out.append(node)
            after = world.ask(request, inactive=out).ok()
            rest = {node: chance for node, chance in before.items() if node not in out}
            left = sum(rest.values()) + first["source"]["unknown"]
            assert chances(after) == pytest.approx(
                {node: chance / left for node, chance in rest.items()}, abs=1e-6)
            assert after["source"]["unknown"] == pytest.approx(first["source"]["unknown"] / left)
            assert after["finding"].get("node") not in out


def test_a_prior_of_zero_is_conditioning_under_the_papers_method_too(daemon):
    """On a ring of three, each has 0.8 / 3, and someone unknown has 0.2."""
    daemon.upload("ring", "a b 0.5\nb c 0.5\nc a 0.5\n").ok()
    for ruled_out in {"prior": {"a": 0}}, {"inactive": ["a"]}:
        answer = daemon.detect("ring", "abc", **ruled_out).ok()
        assert chances(answer) == pytest.approx({"b": 4 / 11, "c": 4 / 11})


def test_confirming_what_is_known_changes_nothing(world):
    for rng, request in world.requests(2):
        before = world.ask(request).ok()
        again = [{key: value for key, value in row.items() if key == "node" or rng.random() < 0.5}
                 for row in rng.choices(before["sharers"], k=3)]
        reply = world.ask(request, active=request.get("active", []) + again)
        assert chances(reply.ok()) == pytest.approx(chances(before), abs=ROUNDING)
        assert (reply.json["tree"], reply.json["finding"]) == (before["tree"], before["finding"])
        assert "record_contradicted" not in reply.warnings


def test_an_author_stays_a_candidate_and_a_resharer_never_leads(world):
    for rng, request in world.requests(3, via=(0.5, 1)):
        for said in True, False, 0.5:
            answer = world.ask(request, source_listed=said).ok()
            resharers = {node for _, node in recorded(answer)}
            authors = {node for node, _ in recorded(answer)} - resharers
            if request.get("cascade") == "1637":  # all its posts are reshares of one that is gone
                resharers, authors = resharers | {row["node"] for row in answer["sharers"]}, set()
            assert authors <= set(chances(answer)) and not resharers & set(chances(answer))


def test_a_request_against_the_record_is_told_which_was_believed(world):
    def believed(reply, code):
        (message,) = [each["message"] for each in reply.ok()["warnings"] if each["code"] == code]
        return message.partition(" believed")[0].rpartition(". ")[2]

    for rng, request in world.requests(4, via=(1,)):
        request = {key: request[key] for key in ("active", "cascade") if key in request}
        answer = world.ask(request).ok()
        finding = answer["finding"]
        if finding["kind"] == "recorded":
            listed = answer["candidates"][0].get("observed", True)
            reply = world.ask(request, source_listed=not listed)
            assert believed(reply, "source_listed_contradicted") == "The reshares were"
            assert reply.json["finding"]["node"] == finding["node"]
            reply = world.ask(request, inactive=[finding["node"]])
            assert believed(reply, "record_contradicted") == "The request was"
        if "cascade" in request:
            moved = {"node": answer["sharers"][-1]["node"], "time": "2030-01-01T00:00:00Z"}
            reply = world.ask(request, active=[moved])
            assert believed(reply, "record_contradicted") == "The request was"
            assert {**answer["sharers"][-1], **moved} in reply.json["sharers"]


def test_ids_that_nobody_knows_raise_no_known_account(world):
    for rng, request in world.requests(5):
        before = chances(world.ask(request).ok())
        timed, start = rng.random() < 0.5, MOMENT + rng.choice([-5000, 100, 10 ** 8])
        padding = [{"node": f"nobody{i}", **({"time": start + 70 * i} if timed else {})}
                   for i in range(rng.choice([1, 5, 60]))]
        after = chances(world.ask(request, active=request.get("active", []) + padding).ok())
        for node in world.accounts:
            assert after.get(node, 0) <= before.get(node, 0) + ROUNDING, (request, padding[0])


def test_an_id_one_slip_from_a_known_one_is_pointed_out(world):
    for rng, request in world.requests(6):
        meant = rng.choice(world.accounts[:3] if "little" not in world.name else ["harbour_news"])
        at = rng.randrange(len(meant) - 1)
        given = meant[:at] + rng.choice([meant[at + 1:], "q" + meant[at:], "q" + meant[at + 1:],
                                         meant[at + 1] + meant[at] + meant[at + 2:]])
        if given not in world.accounts:
            reply = world.ask(request, active=[*request.get("active", []), given])
            assert reply.ok()["suggestions"] == [{"given": given, "did_you_mean": meant}]
            assert "possible_typos" in reply.warnings


def test_recorded_reshares_are_in_the_tree_whoever_is_named(world):
    for rng, request in world.requests(7, via=(0.5, 1)):
        answer = world.ask(request).ok()
        resharers = {node for _, node in recorded(answer)}
        nobody = [node for node in chances(answer) if resharers]
        for tree in answer["tree"], world.ask(request, inactive=nobody).ok()["tree"]:
            assert {(edge["source"], edge["target"]) for edge in tree
                    if edge.get("recorded")} == recorded(answer)
