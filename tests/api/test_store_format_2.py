"""Stores that the release with format 2 wrote, from the exports in format-2/files.

Beside each dump are that release's own replies, and a list of its imports. For each import the
list has its file, its query, and the cascades that the release was left with if it undid that one.
"""
import csv
import json
from collections import Counter
from pathlib import Path

import pytest

from support.stored import export_of, save_case

DUMPS = Path(__file__).parent / "format-2"
NEWS = "/v1/graphs/news"


class Release:
    """Fills a store from its dump."""

    def __init__(self, store):
        name = "postgres" if store.shared else "sqlite"
        store.run((DUMPS / f"{name}.sql").read_text())
        self.replies = json.loads((DUMPS / f"{name}.json").read_text())
        self.imports = json.loads((DUMPS / f"{name}-imports.json").read_text())


@pytest.fixture
def release(store):
    return Release(store)


def as_far_as(before, now):
    """`now` without the members that were added since `before`."""
    if isinstance(before, dict) and isinstance(now, dict):
        return {key: value if key == "bytes" else as_far_as(value, now.get(key))
                for key, value in before.items()}
    if isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        return list(map(as_far_as, before, now))
    return now


def assert_whole(daemon, release):
    for path, before in release.replies.items():
        assert as_far_as(before, daemon.get(path).ok()) == before, path


def sharers(exported):
    """Each named cascade's accounts, in order."""
    return {cascade["id"]: [share["node"] if isinstance(share, dict) else share
                            for share in cascade["active"]]
            for cascade in exported["cascades"] if "id" in cascade}


def test_format_2_opens_whole(start, store, release):
    daemon = start("--store", store.location)
    assert "upgraded from format 2 to 3" in daemon.log
    assert_whole(daemon, release)
    daemon.kill()
    daemon.start()
    assert "upgraded" not in daemon.log
    assert_whole(daemon, release)
    assert daemon.post("/v1/graphs/deleted/posts", export_of("new")).ok()["version"] == 2


def test_an_old_case_has_no_evidence_and_takes_what_is_new(start, store, release):
    daemon = start("--store", store.location)
    save_case(daemon, "news", request={"cascade": "m1"}).ok()
    new, listed, dam = daemon.get(f"{NEWS}/cases").ok()["cases"]
    path = f"{NEWS}/cases/{dam['id']}"
    assert "evidence" in daemon.get(f"{NEWS}/cases/{new['id']}").ok()
    edited = daemon.request("PATCH", path, {"title": "t"}, headers={"If-Match": dam["etag"]}).ok()
    assert "evidence" not in edited and edited["answer"] == release.replies[path]["answer"]

    daemon.post(f"{NEWS}/posts", export_of("other")).ok()
    assert daemon.get(path, check="true").ok()["changed"] is False
    daemon.delete(f"{NEWS}/cascades/m1").ok()
    assert daemon.get(path, check="true").ok()["changed"] is True


@pytest.mark.parametrize("turn", range(5))
def test_an_old_import_is_undone_as_the_release_would(start, store, release, turn):
    """Each turn undoes one import of every graph that has so many."""
    daemon = start("--store", store.location)
    for graph in {one["graph"] for one in release.imports}:
        for one in [one for one in release.imports if one["graph"] == graph][turn:turn + 1]:
            daemon.delete(f"/v1/graphs/{graph}/imports/{one['id']}").ok()
            left = sharers(daemon.get(f"/v1/graphs/{graph}/cascades").ok())
            assert left == one["cascades_if_undone"], one["file"]


def test_a_new_import_leaves_the_old_cascades_and_joins_them(start, store, release):
    daemon = start("--store", store.location)
    before = sharers(release.replies[f"{NEWS}/cascades"])
    added = daemon.post(f"{NEWS}/posts", "post_id,username,created_at,retweeted_id,text\n"
                                         "w1,alder_ned,2024-04-09T10:00:00Z,m1,\n"
                                         "w2,alder_ned,2024-04-09T11:00:00Z,m7,\n").ok()["import"]
    assert sharers(daemon.get(f"{NEWS}/cascades").ok()) == {
        **before, "m1": before["m1"] + ["alder_ned"], "m7": ["spruce_ed", "alder_ned"]}
    daemon.delete(f"{NEWS}/imports/{added['id']}").ok()
    assert sharers(daemon.get(f"{NEWS}/cascades").ok()) == before


def test_labels_stand_as_cut_texts_until_their_file_comes_again(start, store, release):
    def post(words):
        found = daemon.get(f"{NEWS}/posts", q=words).ok()["posts"]
        return [(one["id"], one["text"], one.get("cut", False)) for one in found]

    with open(DUMPS / "files" / "monday.csv", encoding="utf-8") as file:
        texts = {row["post_id"]: row["text"] for row in csv.DictReader(file)}
    daemon = start("--store", store.location)
    for words, wanted in ("Millbrook", "m1"), ("паром", "m5"), ("choir", "m7"):
        (found, label, cut), = post(words)
        assert (found, cut) == (wanted, True) and texts[wanted].startswith(label.rstrip("…"))
    assert post("kite") == [("m13", texts["m13"], True)]
    assert post("gumboots") == post("harpsichordist") == []

    daemon.post(f"{NEWS}/posts", (DUMPS / "files" / "monday.csv").read_bytes()).ok()
    assert post("gumboots") == [("m1", texts["m1"], False)]
    assert post("harpsichordist") == [("m7", texts["m7"], False)]


def test_the_old_files_again_double_nothing(start, store, release):
    """Only two come back: m8, which was deleted, and t5, which one sent by hand had replaced.
    The release took namesakes on two platforms for one account, and a new reading parts them."""
    def state(graph):
        posts = daemon.get(f"/v1/graphs/{graph}/posts", limit=1000).ok()["posts"]
        cascades = sharers(daemon.get(f"/v1/graphs/{graph}/cascades").ok())
        return (Counter(post.get("id") for post in posts if "account" in post),
                {name: accounts for name, accounts in cascades.items()
                 if name not in ("m8", "t5-2")})

    daemon = start("--store", store.location)
    before = {one["graph"]: state(one["graph"]) for one in release.imports}
    for one in release.imports:
        daemon.post(f"/v1/graphs/{one['graph']}/posts",
                    (DUMPS / "files" / one["file"]).read_bytes(), **one["query"]).ok()
        posts, cascades = state(one["graph"])
        if one["graph"] == "platforms":
            assert cascades.keys() >= before["platforms"][1].keys(), one["file"]
        else:
            assert cascades == before[one["graph"]][1], one["file"]
        old = before[one["graph"]][0]
        assert {post: posts[post] for post in old} == old, one["file"]
