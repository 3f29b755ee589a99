"""Grouping posts into cascades, and importing, merging and undoing."""
import csv
import hashlib
import io
import json
import random

import pytest

from support import sample_posts
from support.posts import cascades, load, story

G = "/v1/graphs/g"
NINE = 1710406800


@pytest.fixture(autouse=True)
def no_graph(daemon):
    daemon.delete(G)


def table(*rows):
    """Each row is an id, an account, minutes after nine, a parent and a text."""
    out = io.StringIO()
    csv.writer(out).writerows([("post_id", "user", "time", "parent_id", "text"), *(
        (post, user, "" if minute is None else NINE + 60 * minute, parent, text)
        for post, user, minute, parent, text in rows)])
    return out.getvalue()


def texts(*written):
    return table(*((f"p{i}", f"u{i}", i, "", text) for i, text in enumerate(written)))


def stories(daemon):
    return sorted(story(cascade) for cascade in cascades(daemon))


@pytest.mark.parametrize("rows, expected", [
    # The original is missing, and nobody is named in its place.
    ([(2, "bob", 5, 1, ""), (3, "cy", 6, 1, ""), (4, "di", 7, 3, "")], ["? bob cy di<cy"]),
    # It is known by its author and text alone, however that is cut short or spelled.
    ([(1, "Ann", 0, "", "word " * 40), (2, "bob", 5, "", "RT @ann: " + "word " * 25 + "wo…")],
     ["Ann bob<Ann"]),
    ([(2, "bob", 5, "", "RT @ann: one"), (3, "cy", 6, "", "RT @ann: two"),
      (4, "di", 7, "", "RT @ann: one")], ["ann bob<ann di<ann", "ann cy<ann"]),
    # An author who reshares their own missing post is still first.
    ([(2, "bob", 5, "", "RT @ann: one"), (3, "ann", 6, "", "RT @ann: one")], ["ann bob<ann"]),
    # A clock that puts a reshare before its parent is not believed.
    ([(1, "ann", 60, "", ""), (2, "bob", 0, 1, "")], ["ann bob<ann"]),
    # The order of rows with no times says nothing.
    ([(1, "ann", None, "", "http://a.org/x"), (2, "bob", None, "", "http://a.org/x")],
     ["? ann bob"]),
    # An untimed original may be older than the first timed one.
    ([(1, "ann", 0, "", "http://a.org/x"), (3, "cy", 9, "", "RT @bob: see http://a.org/x")],
     ["? ann bob cy<bob"]),
    # Nor is the second poster blamed when the first has no name.
    ([(1, "", 0, "", "http://a.org/x"), (2, "bob", 1, "", "http://a.org/x")], ["? bob"]),
    ([(1, "ann", 0, "", "alone"), (2, "ann", 1, 1, "")], []),
])
def test_who_is_shown_as_the_source(daemon, rows, expected):
    load(daemon, table(*rows))
    assert stories(daemon) == expected


def test_a_bare_date_or_a_local_time_does_not_make_a_source(daemon):
    load(daemon, "user,time,link\nann,2024-03-14,a.org/x\nbob,2024-03-14T09:00Z,a.org/x\n"
                 "cy,2024-03-14 08:00,a.org/y\ndi,2024-03-14T09:00Z,a.org/y\n")
    assert stories(daemon) == ["? ann bob", "? cy di"]


@pytest.mark.parametrize("one, other, same", [
    ("https://www.Example.org/a/?utm_source=x&fbclid=1#top", "http://example.org/a", True),
    ("(https://m.example.org:443/a?x=1&y=2).", "https://example.org/a?y=2&amp;x=1", True),
    ("https://example.org/caf%C3%A9/amp", "https://example.org/café", True),
    ("https://youtu.be/abc?si=1&t=4", "https://www.youtube.com/watch?v=abc&feature=share", True),
    ("https://l.facebook.com/l.php?u=https%3A%2F%2Fa.org%2Fx%3Fid%3D1&h=9", "http://a.org/x?id=1",
     True),
    ("https://twitter.com/a/status/12?s=20", "https://x.com/b/status/12", True),
    ("https://example.org/?p=1", "https://example.org/?p=1", True),
    ("https://example.org/?p=1", "https://example.org/?p=2", False),
    ("https://t.co/AbC", "https://t.co/abc", False),
    ("https://example.org/#/a", "https://example.org/#/b", False),
    *((link, link, False) for link in [
        "https://example.org/?utm_source=x", "https://example.org/en/", "https://x.com/someone",
        "https://social.example/@someone", "https://bsky.app/profile/a.example",
        "https://t.me/news",
        "https://www.facebook.com/profile.php?id=4", "https://reddit.com/r/news",
        "https://example.org/cut-sho…"]),
])
def test_which_links_are_one_message(daemon, one, other, same):
    assert load(daemon, texts(f"see {one}", f"{other} wow"))["cascades"] == same


def test_links_do_not_chain_stories(daemon):
    a, b, footer = "https://a.org/a", "https://a.org/b", "https://a.org/subscribe"
    load(daemon, texts(a, a, f"{a} {b}", b, b, *(f"{footer} https://a.org/{n}" for n in "wxyzz")))
    assert stories(daemon) == ["u0 u1 u2", "u3 u4", "u8 u9"]


def test_group_chooses_what_makes_a_message(daemon):
    copied = "They are closing every school in the county from Monday, tell all the parents"
    body = texts("https://a.org/a", "https://a.org/a", copied, copied) + f"p9,u9,{NINE + 999},p0,\n"
    found = {group: daemon.post(G + "/posts", body, group=group, dry_run="true").ok()["import"]
             for group in ("reshare", "link", "text")}
    assert [(one["cascades"], one["lone_posts"]) for one in found.values()] == \
        [(1, 3), (1, 2), (2, 0)]


@pytest.mark.parametrize("first, edited, other", [
    ("They are closing every school in the county from Monday, tell all the parents you know",
     "BREAKING!! they're closing every school in the county from Tuesday, tell all the parents you "
     "know @ann", "They are opening a new library in the county on Monday, tell all the readers"),
    ("Завтра во всём городе отключат воду на три дня, срочно сделайте запасы "
     "и предупредите соседей",
     "ЗАВТРА во всем городе отключат воду на два дня, срочно сделайте запасы "
     "и предупредите соседей!",
     "Завтра во всём городе откроют новые парки, приходите гулять вместе с детьми и друзьями"),
    ("紧急通知明天全市将停水三天请大家马上储备饮用水并转告邻居和家人",
     "紧急通知：明天全市将停水五天，请大家马上储备饮用水并转告邻居和家人！", "明天全市天气晴朗请大家带上家人到新开的公园里散步游玩"),
    ("سيتم قطع المياه عن المدينة بالكامل غدا لمدة ثلاثة أيام أبلغوا الجيران والأصدقاء فورا",
     "عاجل سيتم قطع المياه عن المدينة بالكامل غدًا لمدة ثلاثة أيام أبلغوا الجيران والأصدقاء",
     "سيتم افتتاح حديقة جديدة في المدينة غدا صباحا تعالوا مع الأطفال والأصدقاء"),
], ids=["latin", "cyrillic", "han", "arabic"])
def test_lightly_edited_text_joins_even_a_day_later(daemon, first, edited, other):
    load(daemon, texts(first, other, "Wow, so true", "Wow, so true"), group="text")
    load(daemon, table(("q", "late", 2000, "", edited)), group="text")
    assert stories(daemon) == ["u0 late"]


def test_many_copies_are_found_and_no_others(daemon):
    rng = random.Random(1)
    words = ["".join(rng.choices("abcdefghijklmnop", k=rng.randint(2, 8))) for _ in range(500)]
    written = []
    for _ in range(300):
        original = rng.choices(words, k=20)
        written.append(" ".join(original))
        original[rng.randrange(20)] = rng.choice(words)
        written.append(" ".join(original))
    load(daemon, texts(*written), group="text")
    assert stories(daemon) == sorted(f"u{i} u{i + 1}" for i in range(0, 600, 2))


TODAY = [(2, "bob", 5, 1, ""), (3, "cy", 6, 1, ""), (7, "gil", 9, "", "Bridge https://a.org/b")]
TOMORROW = [(1, "ann", 0, "", "Flood"), (3, "cy", 6, 1, ""),
            (8, "hal", 2000, "", "https://a.org/b")]


def test_importing_again_changes_nothing(daemon):
    first = daemon.post(G + "/posts", table(*TODAY))
    again = daemon.post(G + "/posts", table(*TODAY))
    assert (first.status, again.status, again.warnings) == (201, 200, ["already_imported"])
    assert again.json["version"] == first.json["version"]
    assert again.json["import"] == {**first.json["import"], "new_posts": 0}


def test_tomorrow_s_export_joins_and_can_be_undone(start, store):
    daemon = start("--store", store.location)
    today = load(daemon, table(*TODAY))
    daemon.post(G + "/cascades", "cascade,node\nby hand,x\nby hand,y\n").ok()
    before = cascades(daemon)
    tomorrow = load(daemon, table(*TOMORROW))
    assert (tomorrow["posts"], tomorrow["new_posts"]) == (3, 2)
    merged = cascades(daemon)
    daemon.kill()
    daemon.start()
    assert cascades(daemon) == merged and merged[0]["id"] == "1" and merged[0]["label"] == "Flood"
    assert stories(daemon) == ["ann bob<ann cy<ann", "gil hal", "x y"]
    page = daemon.get(G + "/imports", limit=1).ok()
    assert page["imports"] + daemon.get(G + "/imports", after=page["next"]).ok()["imports"] == \
        [tomorrow, today]
    assert daemon.delete(f"{G}/imports/{tomorrow['id']}").status == 204
    assert cascades(daemon) == before
    daemon.delete(f"{G}/imports/{tomorrow['id']}").problem(404, "import_not_found")
    load(daemon, table(*TOMORROW))
    daemon.delete(f"{G}/imports/{today['id']}").ok()
    assert stories(daemon) == ["ann cy<ann", "x y"]


def test_any_split_into_files_gives_the_same_cascades(daemon):
    header, *rows = sample_posts.PATH.read_text().splitlines(keepends=True)[:200]
    load(daemon, header + "".join(rows))
    whole = stories(daemon)
    daemon.delete(G)
    random.Random(2).shuffle(rows)
    imports = [load(daemon, header + "".join(rows[at:at + 90])) for at in range(0, 200, 70)]
    assert stories(daemon) == whole
    for one in imports:
        daemon.delete(f"{G}/imports/{one['id']}").ok()
    assert daemon.get(G).ok()["cascades"] == 0


def test_files_that_each_count_from_one_stay_apart(daemon):
    load(daemon, table((1, "ann", 0, "", "Flood"), (2, "bob", 1, 1, "")))
    for _ in range(2):
        load(daemon, table((1, "cy", 7, "", "Fire"), (2, "di", 8, 1, "")))
        assert stories(daemon) == ["ann bob<ann", "cy di<cy"]


def test_a_cascade_posted_by_hand_is_never_overwritten(daemon):
    daemon.upload("g", "x y").ok()
    daemon.post(G + "/cascades", "cascade,node\n1,x\n1,y\n").ok()
    imported = load(daemon, table(*TODAY))
    assert stories(daemon) == ["? bob cy", "x y"]
    daemon.delete(f"{G}/imports/{imported['id']}").ok()
    assert stories(daemon) == ["x y"]


def test_a_deleted_cascade_takes_its_posts_along(daemon):
    load(daemon, table(*TODAY))
    assert daemon.delete(G + "/cascades/1").status == 204
    daemon.get(G + "/cascades/1").problem(404, "cascade_not_found")
    load(daemon, table(TOMORROW[2]))
    assert stories(daemon) == ["gil hal"]
    assert load(daemon, table(*TODAY))["new_posts"] == 2


def test_unusable_rows_are_counted_and_a_dry_run_stores_nothing(daemon):
    body = ("id,user,time,repost_id,reply_id,type\n1,ann,100,,,\n2,bob,160,1,,\n2,bob,160,1,,\n"
            f"3,,170,1,,\n4,cy,180,,1,\n5,di,190,1,,like\n6,{'e' * 5000},200,1,,\n"
            "7,fay,1,,,,extra\n8,gil,noon-ish,1,,\n")
    reply = daemon.post(G + "/posts", body, dry_run="true")
    found = reply.ok()["import"]
    assert found["skipped"] == dict.fromkeys(
        ["duplicate", "no_account", "reply", "not_a_post", "id_too_long", "too_many_cells"], 1)
    assert (found["id"], found["posts"], reply.warnings) == (None, 3, ["unreadable_times"])
    assert found["sample"][1]["words"] == "bob reshared the post 1 at 1970-01-01T00:02:40Z"
    daemon.get(G).problem(404, "graph_not_found")
    load(daemon, body, replies="true")
    assert stories(daemon) == ["ann bob<ann cy<ann gil<ann"]


def test_lists_page_and_search(daemon):
    load(daemon, table(*TODAY, *TOMORROW, (9, "ann", 3000, "", "CAFÉ shut"),
                       (10, "bob", 3001, 9, "")))
    daemon.upload("g", "ann bob\nann zed\n").ok()

    def listed(path, key, **query):
        page = daemon.get(f"{G}/{path}", limit=2, **query).ok()
        rest = listed(path, key, **{**query, "after": page["next"]}) if page["next"] else []
        return [item[key] for item in page[path]] + rest
    assert listed("cascades", "sharers", format="summary") == [3, 2, 2]
    assert listed("cascades", "label", format="summary", q="shut cafe") == ["CAFÉ shut"]
    assert listed("cascades", "id", format="summary", q="http://a.org/b") == ["7"]
    assert listed("accounts", "started") == [2, 1, 0, 0, 0, 0]
    assert listed("accounts", "id", q="@Z") == ["zed"]
    ann, bob = (daemon.get(f"{G}/accounts/{name}").ok() for name in ("ANN", "bob"))
    assert (ann["id"], ann["followers"], ann["started"], ann["joined"]) == ("ann", 2, 2, 0)
    assert [one["id"] for one in ann["started_cascades"]] == ["1", "9"]
    assert bob["joined_cascades"] == ann["started_cascades"]
    daemon.get(G + "/accounts/nobody").problem(404, "account_not_found")


def test_the_sample_s_deleted_source_is_found(daemon):
    assert sample_posts.PATH.read_text() == sample_posts.export()
    load(daemon, sample_posts.export())
    largest = daemon.get(G + "/cascades", format="summary").ok()["cascades"][0]
    assert largest["label"] == sample_posts.DELETED_TEXT and "source" not in largest
    best = daemon.post(G + "/detect", {"cascade": largest["id"]}).ok()["candidates"][0]
    assert (best["node"], best["observed"]) == (sample_posts.DELETED_BY, False)


def post(daemon, body, **query):
    return daemon.post(G + "/posts", body, **query)


def test_a_parent_is_the_nearest_earlier_post_of_its_id(daemon):
    load(daemon, table((1, "ann", 0, "", "Flood"), (2, "bob", 1, 1, "")))
    second = post(daemon, table((1, "cy", 7, "", "Fire"), (2, "di", 8, 1, "")))
    next_page = post(daemon, table((3, "eve", 9, 1, ""), (4, "fay", 3, 1, "")))
    assert (second.warnings, next_page.warnings) == (["ids_reused"], ["unclear_parents"])
    assert stories(daemon) == ["ann bob<ann fay<ann", "cy di<cy eve<cy"]


def test_a_platform_settles_whose_id_and_whose_handle_it_is(daemon):
    load(daemon, table((1, "ann", 0, "", "Flood"), (2, "bob", 1, 1, "")), platform="board")
    second = post(daemon, table((1, "ann", 7, "", "Fire"), (2, "di", 8, 1, "")), platform="Chat")
    next_page = post(daemon, table((3, "eve", 9, 1, "")), platform="board")
    assert (second.warnings, next_page.warnings) == (["same_handle"], [])
    assert stories(daemon) == ["ann (chat) di<ann (chat)", "ann bob<ann eve<ann"]


def test_row_numbers_that_only_partly_repeat_lose_no_post(daemon):
    first = [(i, f"a{i}", i, "", f"First file, post {i}") for i in range(100)]
    second = first[:60] + [(i, f"b{i}", i + 500, "", f"Second file, post {i}")
                           for i in range(60, 120)]
    load(daemon, table(*first))
    assert load(daemon, table(*second))["new_posts"] == 60
    found = daemon.get(G + "/posts", limit=1000).ok()["posts"]
    assert sorted(one["account"] for one in found) == sorted({row[1] for row in first + second})
    assert len({one["key"] for one in found}) == 160


def test_a_file_that_is_read_again_replaces_its_import(daemon):
    body = "user,time,link\nann,2024-03-14 09:00,a.org/x\nbob,2024-03-14 09:30,a.org/x\n"
    load(daemon, "user,time,link\ncy,2024-03-14T03:00:00+09:00,a.org/x\n")
    first = load(daemon, body, timezone="UTC", file="monday.csv")
    again = post(daemon, body, timezone="Pacific/Kiritimati")
    import_ = again.ok()["import"]
    assert (again.warnings, import_["replaced"]) == (["import_replaced"], first["id"])
    assert (first["file"], first["options"]) == ("monday.csv", {"timezone": "UTC"})
    assert first["sha256"] == import_["sha256"] == hashlib.sha256(body.encode()).hexdigest()
    assert (import_["first_time"], import_["new_posts"]) == ("2024-03-13T19:00:00Z", 0)
    assert [len(one["active"]) for one in cascades(daemon)] == [3]
    assert len(daemon.get(G + "/imports").ok()["imports"]) == 2


def test_an_earlier_post_changes_a_message_s_source(daemon):
    load(daemon, table((2, "bob", 5, "", "https://a.org/x"), (3, "cy", 6, "", "https://a.org/x")))
    reply = post(daemon, table((1, "ann", 0, "", "Look https://a.org/x"))).ok()
    assert reply["import"]["changed_sources"] == 1
    assert [(one["cascade"], one["was"], one["now"]) for one in reply["changed"]] == \
        [("2", "bob", "ann")]


def test_an_account_takes_its_handle_from_any_import_and_gives_it_back(daemon):
    load(daemon, f"post_id,user_id,time,parent_id\n1,71,{NINE},\n2,72,{NINE + 9},1\n")
    named = load(daemon, f"post_id,user_id,username,time\n9,71,ann,{NINE + 99}\n")
    assert stories(daemon) == ["ann 72<ann"]
    daemon.delete(f"{G}/imports/{named['id']}").ok()
    assert stories(daemon) == ["71 72<71"]


def test_replies_and_lone_posts_are_kept_and_texts_may_be_cut(daemon):
    long = "The river has topped the wall at the old mill. " * 5 + "Stay away."
    body = f"id,user,time,reply_id,text\n1,ann,100,,{long}\n2,bob,160,1,Is that so?\n"
    for keep_text, kept in (("false", long[:117] + "…"), ("true", long)):
        load(daemon, body, keep_text=keep_text)
        found = daemon.get(G + "/posts").ok()["posts"]
        assert [(one["kind"], one["text"]) for one in found] == \
            [("original", kept), ("reply", "Is that so?")]
    assert stories(daemon) == [] and daemon.get(G + "/accounts/Bob").ok()["id"] == "bob"


def test_tangled_imports_give_what_is_present_whatever_came_before(daemon):
    """Files reuse each other's ids, name parents by their text, and share footers and links."""
    def make_file(rng):
        rows = []
        for number in rng.sample(range(30), 12):
            user, words = f"u{rng.randrange(8)}", f"story {rng.randrange(4)}"
            text = rng.choice([words, f"RT @u{rng.randrange(8)}: {words}",
                               f"https://a.org/subscribe https://a.org/{rng.randrange(9)}",
                               f"https://a.org/{rng.randrange(9)}", ""])
            parent = "" if text else rng.randrange(30)
            rows.append((number, user, rng.randrange(5000), parent, text))
        return table(*rows)

    for seed in range(10):
        rng = random.Random(seed)
        files = [make_file(rng) for _ in range(5)]
        daemon.delete(G)
        ids = [load(daemon, body)["id"] for body in files]
        for gone in (1, 3):
            daemon.delete(f"{G}/imports/{ids[gone]}").ok()
        wandered = stories(daemon)
        daemon.delete(G)
        for number in (4, 0, 2):
            load(daemon, files[number])
        assert stories(daemon) == wandered, seed


def test_a_large_history_takes_small_changes_as_an_increment(start, store):
    daemon = start("--store", store.location)
    load(daemon, table(*((f"post-number-{i}", f"u{i * 7 % 9001}", i,
                          f"post-number-{i - i % 3}" if i % 3 else "", "") for i in range(21000))))

    def learned_from():
        asked = {"active": ["u0", "u7", "u14"]}
        return daemon.post(G + "/detect", asked).ok()["learned_from"]
    before = daemon.get(G + "/cascades").ok()["cascades"]
    added = load(daemon, table(("x1", "newcomer", 30000, "post-number-3", ""),
                               ("x2", "zed", 30001, "", "Ferry"), ("x3", "u0", 30002, "x2", "")))
    daemon.delete(G + "/cascades/post-number-6").ok()
    for restarted in (False, True):
        exported = daemon.get(G + "/cascades").ok()["cascades"]
        assert exported[:-2] == before[:1] + before[3:] and learned_from() == 7000
        assert [(one["id"], len(one["active"])) for one in exported[-2:]] in (
            [("post-number-3", 4), ("x2", 2)], [("x2", 2), ("post-number-3", 4)])
        assert daemon.post(G + "/detect", {"cascade": "x2"}).ok()["candidates"][0]["node"] == "zed"
        assert daemon.get(G + "/accounts/newcomer").ok()["joined"] == 1
        daemon.get(G + "/cascades/post-number-6").problem(404, "cascade_not_found")
        if not restarted:
            daemon.kill()
            daemon.start()
    daemon.delete(f"{G}/imports/{added['id']}").ok()
    load(daemon, table(*((f"y{i}", f"v{i}", i, f"y{i - 1}" if i % 2 else "", "")
                         for i in range(800))))
    assert daemon.get(G).ok()["cascades"] == learned_from() == 7399


def test_a_stream_s_deletion_marks_the_post_and_keeps_it(daemon):
    def event(did, second, operation, collection, **record):
        commit = {"operation": operation, "collection": "app.bsky.feed." + collection, "rkey": "3k"}
        if record:
            commit["record"] = {"createdAt": f"2024-03-14T09:00:{second:02}Z", **record}
        return json.dumps({"did": did, "time_us": (NINE + second) * 10**6, "kind": "commit",
                           "commit": commit}) + "\n"
    uri = "at://did:plc:ann/app.bsky.feed.post/3k"
    load(daemon, event("did:plc:ann", 0, "create", "post", text="Flood")
         + event("did:plc:bob", 9, "create", "repost", subject={"uri": uri}))
    deletion = load(daemon, event("did:plc:ann", 30, "delete", "post"))
    first = daemon.get(G + "/posts").ok()["posts"][0]
    assert (first["text"], first["deleted"], first["reshares"]) == ("Flood", True, 1)
    assert stories(daemon) == ["did:plc:ann did:plc:bob<did:plc:ann"]
    daemon.delete(f"{G}/imports/{deletion['id']}").ok()
    assert not daemon.get(f"{G}/posts/{first['key']}").ok().get("deleted")
