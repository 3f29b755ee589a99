"""Erasing an account. Quillon is the one who asks to be forgotten."""
import json
from pathlib import Path
from urllib.parse import quote

import pytest

from support.daemon import wait_for
from support.posts import cascades, load, story
from support.stored import ASYNC, ended, patch, save_case, served

G = "/v1/graphs/g"
HEADER = "post_id,user_id,username,created_at,retweeted_id,text,url\n"
WORDS = "The reservoir at Marrowgate was drained overnight, and nobody downstream was told of it"
# Its name, its id, and words that only it wrote.
TRACES = [b"quillon", b"880011223", b"marrowgate", b"xylophone"]
FOLLOWS = "Quillon ann\nQuillon bob\nann bob\nann cy\ncy Quillon\nbob cy\n"
IDS = {"Quillon": 880011223, "ann": 501, "bob": 502, "cy": 503, "di": 504}


def export(*posts):
    return HEADER + "".join(
        f'p{number},{IDS[account]},{account},2024-05-01T09:{number:02}:00Z,{parent},"{text}",'
        f"https://board.example/{account}/posts/{number}\n"
        for number, account, parent, text in posts)


OTHERS = [(10, "ann", "", "The ferry is late again"), (12, "bob", "p10", ""),
          (20, "cy", "", "Lost, a grey cat")]
MONDAY = export((1, "Quillon", "", WORDS), (2, "ann", "p1", ""), (3, "bob", "p1", ""),
                (4, "cy", "p2", ""), (5, "Quillon", "", "Selling a xylophone"),
                (11, "Quillon", "p10", ""), *OTHERS)
BY_HAND = {"cascades": [
    {"id": "begun", "active": ["Quillon", {"node": "ann", "via": "Quillon"}, "cy"]},
    {"id": "joined", "active": ["bob", "Quillon", "cy"]}]}


def erase(daemon, account="Quillon", **more):
    return daemon.delete(f"{G}/accounts/{quote(account, safe='')}", **more)


def traces_in(data):
    return [trace for trace in TRACES if trace in data.lower()]


def stored_bytes(store):
    """SQLite's files as they lie on the disk, or every live row of PostgreSQL's tables."""
    if not store.shared:
        return b"".join(path.read_bytes() for path in store.location.parent.iterdir())
    tables = store.run(r"SELECT tablename FROM pg_tables WHERE tablename LIKE 'headwater\_%'")
    return store.run("SET bytea_output = escape;"
                     + "".join(f"SELECT * FROM {table};" for table in tables.split())).encode()


def everything_served(daemon):
    paths = [G, *(f"{G}/{part}" for part in ("edges", "edges?format=json", "cascades", "accounts",
                                             "imports", "cases", "posts", "posts?q=reservoir",
                                             "pairs?within=3600&min_messages=1"))]
    paths += [f"{G}/cases/{case['id']}" for case in daemon.get(f"{G}/cases").ok()["cases"]]
    paths += [f"/v1/jobs/{job['id']}" for job in daemon.get("/v1/jobs").ok()["jobs"]]
    replies = [daemon.get(path) for path in paths]
    assert {reply.status for reply in replies} == {200}
    return b"".join(reply.body for reply in replies) + json.dumps(cascades(daemon)).encode()


def stories(daemon):
    return sorted(map(story, cascades(daemon)))


@pytest.fixture
def filled(start, store):
    """Quillon is in the graph, its warnings, two imports, cascades, cases and a job's result."""
    daemon = start("--store", store.location)
    daemon.upload("g", FOLLOWS + "@quillon di\n").ok()
    assert b"quillon" in traces_in(daemon.get(G).body), "a warning names the two spellings"
    job = ended(daemon, daemon.upload("g", FOLLOWS + "@quillon di\n", headers=ASYNC))
    assert traces_in(json.dumps(job).encode())
    load(daemon, MONDAY, platform="board", file="quillon.csv")
    load(daemon, export((1, "Quillon", "", WORDS), (6, "di", "p1", "")), platform="board")
    daemon.post(f"{G}/cascades", BY_HAND).ok()
    daemon.cases = [save_case(daemon, "g", **case).headers["Location"] for case in (
        {"title": WORDS[:80], "request": {"cascade": "p1", "explain": True}},
        {"title": "Was it Quillon?", "request": {"claim": "reservoir drained overnight"}},
        {"request": {"active": ["ann", "bob"], "inactive": ["Quillon"], "prior": {"Quillon": 2}},
         "evidence": {"checks": [{"node": "@QUILLON", "shared": False}, {"node": "cy"}],
                      "warnings": [{"message": "Line 2, “Quillon”, has no time."}],
                      "simulated": {"source": "Quillon"}}},
        {"title": "Others only", "request": {"active": ["ann", "bob"], "method": "no-loops"}})]
    assert traces_in(stored_bytes(store)) == TRACES
    return daemon


def test_nothing_of_the_account_is_left(filled, store):
    untouched = filled.get(filled.cases[3]).ok()["answer"]
    counts = erase(filled).ok()
    assert counts == {"posts": 3, "edges": 4, "cases": 4}, "the last has the graph's warning"
    assert traces_in(stored_bytes(store)) == []
    assert traces_in(everything_served(filled) + filled.log.encode()) == []
    filled.get(f"{G}/accounts/Quillon").problem(404, "account_not_found")
    assert filled.get(filled.cases[3]).ok()["answer"] == untouched
    filled.kill()
    filled.start()
    assert traces_in(everything_served(filled)) == []


def test_others_keep_what_is_theirs(filled):
    erase(filled).ok()
    assert stories(filled) == ["? ann bob cy<ann di", "? ann cy", "ann bob<ann", "bob cy"]
    assert served(filled, "g")[1] == {"ann,bob,1", "ann,cy,0.5", "bob,cy,0.5"}
    posts = filled.get(f"{G}/posts").ok()["posts"]
    assert [post["id"] for post in posts if "account" in post] == [
        "p2", "p3", "p4", "p6", "p10", "p12", "p20"]
    assert [post["id"] for post in filled.get(f"{G}/posts", q="ferry").ok()["posts"]] == ["p10"]
    assert filled.post(f"{G}/detect", {"cascade": "p1"}).ok()["finding"]["kind"] != "recorded"

    message, _, listed, _ = (filled.get(path, check="true").ok() for path in filled.cases)
    assert message["answer"]["finding"]["node"] == message["title"] == "[erased]"
    assert message["changed"] and message["evidence"]["erased"] == 1
    assert [post["account"] for post in message["evidence"]["posts"]] == ["ann", "bob", "cy", "di"]
    assert listed["request"] == {"active": ["ann", "bob"], "inactive": [], "prior": {}}
    assert listed["evidence"]["checks"] == [{"node": "cy"}]
    assert listed["evidence"]["warnings"] == [{"message": "Line 2, “[erased]”, has no time."}]


def test_later_data_does_not_bring_it_back(filled, store):
    erase(filled, "@quillon").ok()
    filled.kill()
    filled.start()
    before = stories(filled)
    again = load(filled, MONDAY + "\n", platform="board")
    assert again["skipped"]["erased"] == 3
    renamed = f"{HEADER}p30,{IDS['Quillon']},new_name,2024-05-02T09:00:00Z,,A xylophone,\n"
    load(filled, renamed + "p31,501,ann,2024-05-02T09:10:00Z,,Good morning,\n", platform="board")
    load(filled, "username,created_at,text\nbob,2024-05-03T09:00:00Z,"
                 "RT @Quillon: The xylophone is sold\n", platform="x")
    filled.upload("g", FOLLOWS.replace("Quillon", "QUILLON")).ok()
    assert "erased_accounts" in patch(filled, "g", ["https://x.com/Quillon", "ann"]).warnings
    assert "erased_accounts" in filled.post(f"{G}/cascades", BY_HAND).warnings
    assert stories(filled) == sorted([*before, "? bob (x)"])
    assert served(filled, "g")[1] == {"ann,bob,1", "ann,cy,0.5", "bob,cy,0.5"}
    for imported in filled.get(f"{G}/imports").ok()["imports"]:
        assert traces_in(everything_served(filled)) == []
        filled.delete(f"{G}/imports/{imported['id']}").ok()
    assert traces_in(stored_bytes(store)) == []


def test_what_is_learned_is_as_if_it_had_never_been_there(start):
    def fill(name, extra):
        daemon.upload(name, "ann bob\nann cy\nbob cy\ncy di\ndi ann\n" + extra * "di Quillon\n")
        daemon.post(f"/v1/graphs/{name}/cascades", {"cascades": [
            {"id": str(n), "active": order + extra * ["Quillon"]}
            for n, order in enumerate(9 * [["ann", "bob", "cy"]] + 4 * [["di", "ann"]])]}).ok()

    def leads(name):
        return daemon.detect(name, ["cy", "ann", "di"]).ok()["candidates"]

    daemon = start()
    fill("g", 1)
    fill("clean", 0)
    assert leads("g") != leads("clean")
    job = ended(daemon, erase(daemon, headers=ASYNC))
    assert job["result"] == {"posts": 0, "edges": 1, "cases": 0}
    assert leads("g") == leads("clean")


def test_a_namesake_on_another_platform_stays(start):
    daemon = start()
    load(daemon, MONDAY, platform="board")
    elsewhere = export((1, "Quillon", "", "Rain at last"), (2, "di", "p1", ""))
    load(daemon, elsewhere, platform="forum")
    namesake, = daemon.get(f"{G}/posts", q="rain").ok()["posts"]
    assert erase(daemon, namesake["account"]).ok()["posts"] == 1
    assert load(daemon, MONDAY + "\n", platform="board")["skipped"].get("erased", 0) == 0
    assert load(daemon, elsewhere, platform="forum")["skipped"]["erased"] == 1
    assert len(daemon.get(f"{G}/posts", account="Quillon").ok()["posts"]) == 3


def test_a_short_name_takes_no_other_word_with_it(start):
    daemon = start()
    daemon.upload("g", "7 17\n17 7.5\n7.5 70\n70 17\n").ok()
    note = {"warnings": [{"message": "Line 7 has no time."}]}
    took_part, other = (
        save_case(daemon, "g", request={"active": active, "method": "no-loops", "top_k": 7},
                  evidence=note) for active in ([7, 17, "7.5"], [17, "7.5", 70]))
    assert erase(daemon, "7").ok()["cases"] == 1
    assert daemon.get(other.headers["Location"]).body == other.body
    assert daemon.get(took_part.headers["Location"]).ok()["request"] == {
        "active": ["[erased]", 17, "7.5"], "method": "no-loops", "top_k": 7}
    again = daemon.detect("g", ["[erased]", 17, "7.5"]).ok()
    assert "[erased]" not in [candidate["node"] for candidate in again["candidates"]]


def test_a_slip_erases_nobody(start):
    daemon = start()
    erase(daemon).problem(404, "graph_not_found")
    imported = load(daemon, MONDAY)
    save_case(daemon, "g", request={"cascade": "p1"}).ok()
    erase(daemon, "Quilon").problem(404, "account_not_found")
    erase(daemon, "[deleted]").problem(404, "account_not_found")
    erase(daemon, headers={"If-Match": '"7"'}).problem(412, "precondition_failed")
    assert daemon.get(G).ok()["version"] == 1

    daemon.delete(f"{G}/imports/{imported['id']}").ok()
    assert erase(daemon).ok() == {"posts": 0, "edges": 0, "cases": 1}
    assert not any(erase(daemon).ok().values())
    assert not any(erase(daemon, "di", even_if_absent="true").ok().values())
    assert load(daemon, MONDAY + export((6, "di", "p1", ""))[len(HEADER):])["skipped"] == {
        "erased": 4}
    daemon.delete(G).ok()
    assert "erased" not in load(daemon, MONDAY)["skipped"]


def test_a_store_of_the_release_is_cleaned_too(start, store):
    """With cases that have no evidence, and posts that are only labels."""
    name = "postgres" if store.shared else "sqlite"
    store.run((Path(__file__).parent / "format-2" / f"{name}.sql").read_text())
    daemon = start("--store", store.location)
    assert b"maple_ann" in stored_bytes(store) and b"Millbrook" in stored_bytes(store)
    assert daemon.delete("/v1/graphs/news/accounts/maple_ann").ok()["cases"] >= 1
    assert b"maple_ann" not in stored_bytes(store) and b"Millbrook" not in stored_bytes(store)


@pytest.mark.threads
@pytest.mark.parametrize("store", ["postgres"], indirect=True)
def test_another_replica_forgets_it_too(start, store, filled):
    other = start("--store", store.location)
    assert traces_in(everything_served(other)) == TRACES[:1] + TRACES[2:]
    erased = erase(filled)
    wait_for(lambda: other.get(G).headers["ETag"] == erased.headers["ETag"])
    load(other, MONDAY + "\n", platform="board")
    assert traces_in(everything_served(other)) == []
