"""Past cascades in and out: formats, appending, export, and what lasts."""
import gzip
import json

import pytest

from support import history

PATH = "/v1/graphs/g/cascades"
GRAPH = "ann bob 0.5\nbob zoë 0.5\nzoë ann 0.5\n"
NINE = 1710406800  # 2024-03-14T09:00:00Z
CASCADES = [
    {"id": "flood", "source": "ann",
     "active": [{"node": "ann", "time": NINE}, {"node": "zoë", "time": NINE + 60}]},
    {"id": "fire", "source": "007",
     "active": [{"node": "007", "time": NINE + 120}, {"node": "bob", "time": NINE + 180}]}]
CSV = ("cascade,node,time\nflood,zoë,2024-03-14T09:01:00Z\nfire,bob,2024-03-14T09:03:00Z\n"
       "flood,ann,2024-03-14T09:00:00Z\nfire,007,2024-03-14T09:02:00Z\n")
FILES = {
    "json": json.dumps({"cascades": CASCADES}),
    "bare list from PowerShell": json.dumps(CASCADES, indent=4).encode("utf-16"),
    "csv": CSV,
    "no header": CSV.split("\n", 1)[1],
    "gzip": gzip.compress(CSV.encode()),
    "Excel's UTF-8": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "Excel's Unicode text": CSV.replace(",", "\t").encode("utf-16"),
    "semicolons": CSV.replace(",", ";"),
    "title and empty rows": "Cases of March,,\n,,\n" + CSV + ",,\n\n",
    "two files joined": CSV.replace("flood,ann", "cascade,node,time\nflood,ann"),
    "typed with spaces": CSV.replace(",", " , "),
    "another zone": CSV.replace("T09", " 10").replace("Z", "+01:00"),
    "an export's own columns":
        "Created At,Screen Name,Likes,URL\n"
        "Thu Mar 14 09:01:00 +0000 2024,zoë,3,flood\nThu Mar 14 09:03:00 +0000 2024,bob,0,fire\n"
        "Thu Mar 14 09:00:00 +0000 2024,ann,9,flood\nThu Mar 14 09:02:00 +0000 2024,007,1,fire\n",
}


@pytest.fixture(autouse=True)
def version(daemon):
    daemon.delete("/v1/graphs/g")
    return daemon.upload("g", GRAPH).ok()["version"]


def kept(daemon):
    return daemon.get(PATH).ok()["cascades"]


def opinion(daemon):
    answer = daemon.detect("g", ["ann", "bob", "007"], explain=True).ok()
    return {key: value for key, value in answer.items() if key not in ("graph", "elapsed_ms")}


@pytest.mark.parametrize("kind", FILES)
def test_files_as_people_save_them(daemon, version, kind):
    described = daemon.post(PATH, FILES[kind]).ok()
    assert (described["version"], described["cascades"], described["nodes"]) == (version + 1, 2, 3)
    assert kept(daemon) == CASCADES


def test_options_override_the_sniffing(daemon):
    body = ("exported,by,the,desk\n" + CSV.replace(",", "|")).encode("cp850")
    daemon.post(PATH, body, skip_rows=1, delimiter="|", encoding="cp850").ok()
    assert kept(daemon) == CASCADES


@pytest.mark.parametrize("body, status, code, blamed", [
    ("", 422, "empty_history", {}),
    ("cascade,node,time\n", 422, "empty_history", {}),
    (CSV + "fire,,5\n", 422, "invalid_row", {"line": 6}),
    (CSV + "fire,ann,yesterday\n", 400, "invalid_time", {"line": 6}),
    (CSV + "fire,ann,03/04/2024 09:00\n", 400, "invalid_time", {"line": 6}),
    ({"cascades": [CASCADES[0], {"active": []}]}, 422, "empty_active",
     {"field": "cascades[1].active"}),
    ({"cascades": [{"sharers": ["ann"]}]}, 400, "unknown_field", {"field": "cascades[0].sharers"}),
    ({"cascades": [{"active": ["ann", 1.5]}]}, 400, "invalid_field",
     {"field": "cascades[0].active[1]"}),
])
def test_a_bad_file_is_explained_and_changes_nothing(daemon, version, body, status, code, blamed):
    assert daemon.post(PATH, body).problem(status, code).items() >= blamed.items()
    assert (kept(daemon), daemon.get("/v1/graphs/g").ok()["version"]) == ([], version)


@pytest.mark.parametrize("body, code", [
    ("1,ann,1\n1,bob,2\n1,ann,3\n", "repeated_sharers"),
    ("1.7682E+18,ann,1\n1.7682E+18,bob,2\n", "rounded_ids"),
    ("tweet_id,user\n" + "".join(f"{i},ann\n" for i in range(5)), "lone_sharers"),
    ("1,ann,1\n1,bob,1\n", "tied_start"),
    ("1,ann,1\n1,bob,\n1,zoë,2\n", "partial_times"),
    ("cascade,node,time,is_source\n1,ann,1,no\n1,bob,2,yes\n", "source_not_earliest"),
])
def test_what_is_assumed_is_told(daemon, body, code):
    assert daemon.post(PATH, body).warnings == [code]


def test_a_stated_source_comes_first(daemon):
    daemon.post(PATH, {"cascades": [{"source": "bob", "active": ["ann", "bob"]},
                                    {"source": 7, "active": ["ann"]}]}).ok()
    assert [cascade["active"] for cascade in kept(daemon)] == [["bob", "ann"], ["7", "ann"]]


def test_posts_append_and_a_repeated_id_replaces(daemon):
    unnamed = {"source": "bob", "active": ["bob", "ann"]}
    again = {"id": "flood", "source": "zoë", "active": ["zoë", "bob"]}
    daemon.post(PATH, CSV).ok()
    assert daemon.post(PATH, {"cascades": [unnamed, unnamed]}).ok()["cascades"] == 4
    assert daemon.post(PATH, {"cascades": [again]}).ok()["cascades"] == 4
    assert kept(daemon) == [CASCADES[1], unnamed, unnamed, again]


@pytest.mark.parametrize("form", ["json", "csv"])
def test_an_export_posted_back_teaches_the_same(daemon, form):
    untaught = opinion(daemon)
    daemon.post(PATH, CSV).ok()
    history.teach(daemon, "g", [["007", 'the "desk", north', "bob"]] * 60).ok()
    exported, taught = daemon.get(PATH, format=form).body, opinion(daemon)
    assert daemon.delete(PATH).status == 204
    assert (kept(daemon), opinion(daemon)) == ([], untaught)
    daemon.post(PATH, exported).ok()
    assert daemon.get(PATH, format=form).body == exported
    assert opinion(daemon) == taught != untaught


def test_history_outlives_a_replacement_but_not_a_deletion(daemon):
    other = "bob ann 0.9\nann 007 0.1\n"
    daemon.post(PATH, CSV).ok()
    before = opinion(daemon)
    assert daemon.upload("g", other).ok()["cascades"] == 2
    replaced = opinion(daemon)
    assert kept(daemon) == CASCADES
    daemon.delete("/v1/graphs/g").ok()
    daemon.post(PATH, CSV).problem(404, "graph_not_found")
    assert daemon.upload("g", other).ok()["cascades"] == 0
    daemon.post(PATH, CSV).ok()
    assert opinion(daemon) == replaced != before


def test_history_and_what_was_learned_outlive_a_crash(start, store):
    daemon = start("--store", store.location)
    daemon.upload("g", GRAPH).ok()
    daemon.post(PATH, CSV).ok()
    history.teach(daemon, "g", [["007", "ann", "bob"], ["bob", "zoë"]] * 30).ok()
    before = kept(daemon), opinion(daemon)
    daemon.kill()
    daemon.start()
    assert (kept(daemon), opinion(daemon)) == before
    assert history.teach(daemon, "g", [["ann"]]).ok()["cascades"] == 63
    daemon.delete(PATH).ok()
    daemon.kill()
    daemon.start()
    assert kept(daemon) == [] and "learned_from" not in opinion(daemon)
