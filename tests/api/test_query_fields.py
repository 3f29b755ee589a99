"""How a detection request's fields are read and refused."""
import json

import pytest

ACTIVE = ["markets_32", "markets_40"]


@pytest.mark.parametrize("fields, blamed", [
    ({"source_listed": 1.5}, "source_listed"),
    ({"source_listed": "yes"}, "source_listed"),
    ({"inactive": "a"}, "inactive"),
    ({"inactive": ["a", 1.5]}, "inactive[1]"),
    ({"ongoing": 1}, "ongoing"),
    ({"sources": 0}, "sources"),
    ({"sources": "many"}, "sources"),
    ({"cascade": ""}, "cascade"),
    ({"timezone": 2, "active": [{"node": "a"}]}, "timezone"),
    ({"active": [{"node": "a", "via": ["b"]}]}, "active[0].via"),
    ({"active": [{"node": "a", "time": 5, "span": -1}]}, "active[0].span"),
])
def test_a_bad_value_names_its_field(daemon, fields, blamed):
    reply = daemon.post("/v1/graphs/demo/detect", {"active": ACTIVE, **fields})
    assert reply.problem(400, "invalid_field")["field"] == blamed


@pytest.mark.parametrize("given, chance", [(True, 1), (False, 0), (0.25, 0.25), (None, 0.8)])
def test_source_listed_in_the_body_or_the_query(daemon, given, chance):
    assert daemon.detect("demo", ACTIVE, source_listed=given).ok()["source_listed"] == chance
    query = {} if given is None else {"source_listed": json.dumps(given)}
    reply = daemon.post("/v1/graphs/demo/detect", "\n".join(ACTIVE), **query)
    assert reply.ok()["source_listed"] == chance


def test_the_sharers_come_back_as_they_were_read(daemon):
    active = [{"node": "markets_40", "time": "2024-07-01 09:00:00.25"},
              {"node": "markets_32", "time": "2024-07-02", "via": "markets_40"},
              {"node": "markets_23", "via": " "}]
    first = daemon.detect("demo", active, timezone="Europe/Paris", explain=True).ok()
    assert first["sharers"] == [
        {"node": "markets_40", "time": "2024-07-01T07:00:00.25Z"},
        {"node": "markets_32", "time": "2024-07-01T22:00:00Z", "span": 86400, "via": "markets_40"},
        {"node": "markets_23"}]
    again = daemon.detect("demo", first["sharers"], explain=True).ok()
    assert (again["sharers"], again["candidates"]) == (first["sharers"], first["candidates"])


def test_a_list_quoted_as_json_is_told_so(daemon):
    reply = daemon.post("/v1/graphs/demo/detect", json.dumps("a\nb\n"),
                        headers={"Content-Type": "application/json"})
    assert "quoted as JSON" in reply.problem(400, "invalid_field")["detail"]


@pytest.mark.parametrize("path, body", [
    ("", '{"active":[%s]}'), ("", '{"active":["a"%s]}'), ("/batch", '{"requests":[%s]}')])
def test_commas_reserve_no_memory(start, path, body):
    """At 16 bytes or more for each, four million would pass the budget."""
    small = start("--demo", "--max-memory", "32M")
    reply = small.post("/v1/graphs/demo/detect" + path, body % ("," * 4_000_000))
    reply.problem(400, "invalid_json")


def test_a_parse_that_passes_the_budget_is_refused(start):
    small = start("--demo", "--max-memory", "32M")
    for body in {"active": [{"node": "a"}] * 300_000}, {"active": ["\n" * 5_000_000]}:
        small.post("/v1/graphs/demo/detect", body).problem(503, "out_of_memory")
    small.detect("demo", ACTIVE).ok()
