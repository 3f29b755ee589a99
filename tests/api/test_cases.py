"""Saved cases."""
import hashlib
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.daemon import wait_for
from support.postgres import holding, waiting
from support.stored import CASCADES, RING, export_of, pages, patch, save_case

CASES = "/v1/graphs/g/cases"


@pytest.fixture
def served(start, store):
    daemon = start("--store", store.location)
    daemon.upload("g", RING).ok()
    return daemon


def titles(daemon, name="g"):
    return [case["title"] for case in daemon.get(f"/v1/graphs/{name}/cases").ok()["cases"]]


def test_a_case_is_kept_as_it_was_answered(served):
    request = {"active": [{"node": "a", "time": 1700000000.1234567}, "b", "c", "Zoë"],
               "explain": True, "confidence": 0.8}
    title, notes = "Flood photo 🌊 '); DROP TABLE --", "line\n\"two\" <b>\\ \u2028"
    saved = served.post(CASES, {"title": title, "notes": notes, "request": request})
    case = saved.ok()
    assert (saved.status, saved.headers["Location"]) == (201, f"{CASES}/{case['id']}")
    assert (case["title"], case["notes"], case["request"]) == (title, notes, request)
    direct = served.post("/v1/graphs/g/detect", request).ok()
    assert {**case["answer"], "elapsed_ms": 0} == {**direct, "elapsed_ms": 0}
    assert served.get("/v1/graphs/g").ok()["version"] == 1

    patch(served, "g", ["c", "d", 0.5]).ok()
    served.post("/v1/graphs/g/cascades", CASCADES).ok()
    served.upload("g", "x y\n").ok()
    served.kill()
    served.start()
    assert served.get(saved.headers["Location"]).body == saved.body


def test_the_title_and_notes_change_and_nothing_else(served):
    case = save_case(served, "g", title="one", notes="first").ok()
    path = f"{CASES}/{case['id']}"
    for change in {"notes": "second"}, {"title": "two"}, {"notes": ""}, {}:
        changed = served.request("PATCH", path, change).ok()
        case = {**case, **change, "updated_at": changed["updated_at"]}
        assert changed == case == served.get(path).ok()
    served.request("PATCH", path, {"answer": {}}).problem(400, "unknown_field")
    assert served.delete(path).status == 204
    for method in "GET", "PATCH", "DELETE":
        for missing in path, f"{CASES}/%FF'":
            served.request(method, missing).problem(404, "case_not_found")


def test_a_change_under_an_old_tag_is_refused(served):
    saved = save_case(served, "g", title="one")
    path, first = saved.headers["Location"], {"If-Match": saved.headers["ETag"]}
    assert served.get(path).headers["ETag"] == saved.headers["ETag"]
    assert served.get(path, headers={"If-None-Match": saved.headers["ETag"]}).status == 304
    colleague = served.request("PATCH", path, {"notes": "newer"}, headers=first)
    colleague.ok()
    for method in "PATCH", "DELETE":
        refusal = served.request(method, path, {"notes": ""} if method == "PATCH" else None, first)
        assert "case" in refusal.problem(412, "precondition_failed")["detail"]
    assert served.get(path).body == colleague.body
    listed, = served.get(CASES).ok()["cases"]
    assert listed["etag"] == colleague.headers["ETag"]
    served.delete(path, headers={"If-Match": listed["etag"]}).ok()
    served.request("PATCH", path, {}, headers=first).problem(404, "case_not_found")


@pytest.mark.threads
def test_of_changes_under_one_tag_one_wins(start, store, served):
    daemons = [served, start("--store", store.location) if store.shared else served]
    saved = save_case(served, "g")
    path, tag = saved.headers["Location"], {"If-Match": saved.headers["ETag"]}
    with ThreadPoolExecutor(6) as pool:
        statuses = list(pool.map(
            lambda n: daemons[n % 2].request("PATCH", path, {"notes": str(n)}, tag).status,
            range(6)))
    assert sorted(statuses) == [200] + 5 * [412]
    assert served.get(path).ok()["notes"] == str(statuses.index(200))


def test_what_is_saved_is_what_was_seen(served):
    body = {"request": {"active": list("abc")}}
    seen = {"If-Match": f'"{served.detect("g", "abc").ok()["graph"]["version"]}"'}
    served.post(CASES, body, headers=seen).ok()
    patch(served, "g", ["a", "c", 0.9]).ok()
    served.post(CASES, body, headers=seen).problem(412, "precondition_failed")
    assert served.get(CASES).ok()["total"] == 1


def test_the_evidence_outlasts_its_import(served):
    export = ("post_id,username,created_at,retweeted_id,text,url\n"
              "1,a,2024-03-01T09:00:00Z,,The bridge is shut,https://board.example/a/1\n"
              "2,b,2024-03-01T09:05:00Z,1,,https://board.example/b/2\n")
    imported = served.post("/v1/graphs/g/posts", export, file="monday.csv").ok()["import"]
    given = {"warnings": [{"code": "mixed_zones", "message": "Zoë's times have no zone."}],
             "checks": [{"node": "c", "shared": False}], "simulated": {"source": "a"},
             "accuracy": {"right": 0.625, "trials": 8}, "extra": {"rows": [1, None]}}
    saved = save_case(served, "g", request={"cascade": "1"}, evidence=given)
    evidence = saved.ok()["evidence"]
    assert {key: evidence[key] for key in given} == given
    assert evidence["graph"] == served.get("/v1/graphs/g").ok()
    assert evidence["message"] == served.get("/v1/graphs/g/cascades/1").ok()
    assert evidence["message"]["label"] == "The bridge is shut"
    assert evidence["posts"] == served.get("/v1/graphs/g/posts").ok()["posts"]
    assert [(post["account"], *post["links"]) for post in evidence["posts"]] == [
        ("a", "https://board.example/a/1"), ("b",)]
    assert [(one["file"], one["sha256"]) for one in evidence["imports"]] == [
        ("monday.csv", hashlib.sha256(export.encode()).hexdigest())]
    served.delete(f"/v1/graphs/g/imports/{imported['id']}").ok()
    assert served.get(saved.headers["Location"]).body == saved.body


def test_a_claim_is_saved_with_its_posts_and_their_files(served):
    def add(name, row):
        served.post("/v1/graphs/g/posts", "post_id,username,created_at,text\n" + row,
                    file=name).ok()

    claim = "The harbour bridge has collapsed into the river"
    add("noon.csv", f"1,b,2024-03-01T12:00:00Z,{claim}\n2,c,2024-03-01T12:30:00Z,{claim}!")
    add("other.csv", "3,d,2024-03-01T08:00:00Z,Fresh scones on sale today")
    request = {"claim": {"text": claim}, "late_start": 0.2}
    saved = save_case(served, "g", request=request)
    case, direct = saved.ok(), served.post("/v1/graphs/g/detect", request).ok()
    assert {**case["answer"], "elapsed_ms": 0} == {**direct, "elapsed_ms": 0}
    assert [post["account"] for post in case["evidence"]["posts"]] == ["b", "c"]
    assert [one["file"] for one in case["evidence"]["imports"]] == ["noon.csv"]
    add("dawn.csv", f"4,a,2024-03-01T06:00:00Z,{claim}")
    checked = served.get(saved.headers["Location"], check="true").ok()
    assert checked == {**case, "changed": True, "today": {"node": "a", "kind": "earliest"}}


def test_of_the_evidence_only_the_accuracy_comes_later(served):
    saved = save_case(served, "g", evidence={"simulated": {"source": "a"}})
    path, row = saved.headers["Location"], {"accuracy": {"right": 0.1}}
    edited = served.request("PATCH", path, {"evidence": row})
    assert edited.ok()["evidence"] == {**saved.ok()["evidence"], **row}
    assert edited.headers["ETag"] != saved.headers["ETag"]
    served.request("PATCH", path, {"evidence": {"simulated": {}}}).problem(400, "unknown_field")
    assert served.get(path).body == edited.body


def test_a_check_says_which_cases_have_changed(served):
    def checked():
        listed = served.get(CASES, check="true").ok()["cases"]
        for case in listed:
            alone = served.get(f"{CASES}/{case['id']}", headers={"If-None-Match": case["etag"]},
                               check="true").ok()
            assert (alone["changed"], alone.get("today")) == (case["changed"], case.get("today"))
        return {case["title"]: case["today"] for case in listed if case["changed"]}

    links = "username,created_at,cascade\n"
    for story in "one", "two":
        served.post("/v1/graphs/g/posts", export_of(story)).ok()
        save_case(served, "g", title=story, request={"cascade": f"{story}-0"}).ok()
    served.post("/v1/graphs/g/posts", links + "b,2024-03-01T09:00Z,x\nc,2024-03-01T10:00Z,x").ok()
    save_case(served, "g", title="x", request={"cascade": "x", "method": "earliest"}).ok()
    assert checked() == {}
    assert "changed" not in served.get(CASES).ok()["cases"][0]
    earlier = served.post("/v1/graphs/g/posts", links + "a,2024-03-01T08:00Z,x").ok()["import"]
    assert checked() == {"x": {"node": "a"}}
    served.delete(f"/v1/graphs/g/imports/{earlier['id']}").ok()
    served.delete("/v1/graphs/g/cascades/two-0").ok()
    assert checked() == {"two": {"problem": "cascade_not_found"}}
    served.get(CASES, check="perhaps").problem(400, "invalid_parameter")


def test_cases_go_with_their_graph_and_no_other(served):
    served.upload("other", RING).ok()
    case, kept = (save_case(served, name, title=name).ok() for name in ("g", "other"))
    for method in "GET", "PATCH", "DELETE":
        served.request(method, f"{CASES}/{kept['id']}").problem(404, "case_not_found")
    served.delete("/v1/graphs/g").ok()
    for reply in served.get(CASES), served.get(f"{CASES}/{case['id']}"), save_case(served, "g"):
        reply.problem(404, "graph_not_found")
    served.upload("g", RING).ok()
    save_case(served, "g", title="new").ok()
    assert (titles(served), titles(served, "other")) == (["new"], ["other"])


def test_pages_are_newest_first_and_steady(served):
    ids = [save_case(served, "g").ok()["id"] for _ in range(7)][::-1]
    assert served.get(CASES, limit=1).ok()["total"] == 7
    assert [len(page) for page in pages(served, CASES, "cases", limit=7)] == [7]
    seen = []
    for page in pages(served, CASES, "cases", limit=3):
        assert not any("answer" in case for case in page)
        seen += [case["id"] for case in page]
        served.delete(f"{CASES}/{seen[-1]}").ok()
        save_case(served, "g").ok()
    assert seen == ids
    for wrong in {"limit": 0}, {"limit": 1001}, {"after": "3"}, {"after": "1-2-3"}:
        assert served.get(CASES, **wrong).problem(400, "invalid_parameter")["field"] in wrong


@pytest.mark.parametrize("body, status, code, field", [
    ({"title": "only"}, 400, "missing_field", "request"),
    ({"request": ["a"]}, 400, "invalid_field", "request"),
    ({"request": {"active": ["v1"], "top_k": -1}}, 400, "invalid_field", "request.top_k"),
    ({"request": {"active": ["v1"]}, "title": 7}, 400, "invalid_field", "title"),
    ({"request": {"active": ["v1"]}, "title": "é" * 201}, 400, "invalid_field", "title"),
    ({"request": {"active": ["v1"]}, "notes": "n" * 20001}, 400, "invalid_field", "notes"),
    ({"request": {"active": ["v1"]}, "answer": {}}, 400, "unknown_field", "answer"),
    *(({"request": {"active": ["v1"]}, "evidence": given}, 400, code, field)
      for given, code, field in [
          ("text", "invalid_field", "evidence"),
          ({"posts": []}, "unknown_field", "evidence.posts"),
          ({"checks": ["v1"]}, "invalid_field", "evidence.checks"),
          ({"warnings": {}}, "invalid_field", "evidence.warnings"),
          ({"accuracy": 0.9}, "invalid_field", "evidence.accuracy")]),
    ({"request": {"active": ["v1"]}, "evidence": {"extra": {"x": "x" * 2**20}}},
     413, "case_too_large", "evidence"),
    ({"request": {"active": ["nobody"], "method": "no-loops"}}, 422, "unknown_nodes", None),
])
def test_a_refused_case_is_not_saved(daemon, body, status, code, field):
    problem = daemon.post("/v1/graphs/demo/cases", body).problem(status, code)
    assert field in (None, problem.get("field"))
    assert titles(daemon, "demo") == []


@pytest.mark.slow
def test_a_store_in_memory_holds_cases_up_to_its_limit(start):
    daemon = start()
    daemon.upload("g", RING).ok()
    assert save_case(daemon, "g", title="é" * 200).ok()["title"] == "é" * 200

    def save(mib):
        prior = {f"{number:04000}": 1 for number in range(mib * 262)}
        return save_case(daemon, "g", request={"active": ["a"], "prior": prior})

    save(17).problem(413, "case_too_large")
    assert [save(15).status for _ in range(4)] == 4 * [201]
    save(15).problem(507, "store_full")
    assert len(titles(daemon)) == 5


def test_a_graph_holds_a_bounded_number(served, store):
    save_case(served, "g").ok()
    store.run("""INSERT INTO headwater_cases
        WITH RECURSIVE numbers (n) AS (SELECT 1 UNION SELECT n + 1 FROM numbers WHERE n < 9998)
        SELECT graph, CAST(n AS TEXT), n, 0, title, notes, digest, request, answer, evidence
        FROM headwater_cases, numbers""")
    save_case(served, "g").ok()
    save_case(served, "g").problem(409, "too_many_cases")


def test_the_demo_keeps_its_cases_without_being_stored(start, store):
    for count in 1, 2:
        with start("--store", store.location, "--demo") as daemon:
            request = {"active": daemon.post("/v1/graphs/demo/simulate", {}).ok()["active"]}
            save_case(daemon, "demo", request=request, title="t").ok()
            assert titles(daemon, "demo") == count * ["t"]
    with start("--store", store.location) as daemon:
        daemon.get("/v1/graphs/demo/cases").problem(404, "graph_not_found")
        daemon.upload("demo", RING).ok()
        assert titles(daemon, "demo") == []


@pytest.mark.parametrize("column", ["answer", "evidence"])
def test_a_damaged_case_is_never_shown(served, store, column):
    path = save_case(served, "g").headers["Location"]
    store.run(f"UPDATE headwater_cases SET {column} = substr({column}, 2)")
    assert "changed" not in served.get(CASES, check="true").ok()["cases"][0]
    served.get(path).problem(500, "store_damaged")
    served.delete(path).ok()


@pytest.mark.threads
@pytest.mark.parametrize("store", ["postgres"], indirect=True)
def test_a_case_cannot_outlive_a_graph_deleted_while_it_is_saved(start, store, served):
    other = start("--store", store.location)
    assert other.get(save_case(served, "g").headers["Location"]).status == 200
    with ThreadPoolExecutor(2) as pool:
        with holding(store.location, "SELECT * FROM headwater_store FOR SHARE"):
            deleted = pool.submit(other.delete, "/v1/graphs/g")
            wait_for(lambda: waiting(store.location) == 1)
            saved = pool.submit(save_case, served, "g")
            wait_for(lambda: waiting(store.location) == 2)
        deleted.result().ok()
        saved.result().problem(404, "graph_not_found")
    assert store.run("SELECT count(*) FROM headwater_cases") == "0"
