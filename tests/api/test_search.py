"""Listing and searching posts, and counting pairs, on both stores."""
import csv
import io
import itertools
import random
from collections import defaultdict

import pytest

from support import claims, data
from support.posts import every_post, load, table

NOON = 1710244800  # 2024-03-12T12:00:00Z
TEXTS = {
    "en": "Filler words come first. " * 8 + "Then: the dam (at Eastvale) *has* burst, it's said.",
    "ru": "**Срочно:** в Северном районе эвакуировали жителей — [подробнее](https://n.example/a)",
    "ar": "عاجل: إغلاق المدارسِ في العاصمة بسبب الفيضانات",
    "pt": "As eleições foram adiadas após a fraude nas urnas eletrônicas",
    "zh": "紧急通知：自来水受到污染，请市民不要饮用。详情见官网",
    "ja": "ワクチンにマイクロチップが入っているというデマ",
    "th": "น้ำประปาปนเปื้อนสารพิษห้ามดื่ม",
    "hi": "नए नोटों में चिप लगी है",
    "tag": "Never again #KochFarms, says @river_watch of 7,000 birds in the U.S.",
    "cat": "Education is not a category",
    "ops": 'NEAR(cats OR "dogs") AND NOT mice* & birds:* | !fish <-> {col}: ^x'}
SEARCHES = [
    ("burst dam", "en"), ("DAM BURSTS.", "en"), ('"the dam (at Eastvale) *has* burst"', "en"),
    ("“has burst, it’s said”", "en"), ('"am at Eastvale has bur"', "en"), ('"burst dam"', None),
    ("эвакуировать житель", "ru"), ('"Северном районе"', "ru"), ("подробнее", "ru"),
    ("https://www.n.example/a/?utm_source=x", "ru"), ("https://n.example/b", None),
    ("اغلاق مدارس", "ar"), ('"بسبب الفيضانات"', "ar"),
    ("eleicao adiada", "pt"), ("urna eletronica", "pt"), ("ELEIC\u0327O\u0303ES", "pt"),
    ("自来水", "zh"), ('"受到污染"', "zh"), ("水", "zh"), ('"污染受到"', None),
    ("ﾜｸﾁﾝ", "ja"), ("チッフ\u309a", "ja"), ("สารพิษ", "th"), ("नोट चिप", "hi"),
    ("kochfarms", "tag"), ("koch farm", "tag"), ("river", "tag"), ("7000 US", "tag"),
    ("٧٠٠٠", "tag"), ('"cat"', "ops"), ("the dam at Westvale has collapsed", "en"),
    ("dam urnas", None), ("!!!", None), ('"', None), ("\\", None),
    (TEXTS["ops"], "ops"), ("mice* & birds:*", "ops"), ("NOT mice", "ops")]


@pytest.fixture
def served(start, store):
    return start("--store", store.location)


def ids(daemon, **query):
    return [post["id"] for post in every_post(daemon, **query)]


def test_words_phrases_and_links_in_every_script(served):
    load(served, table([name, name, NOON + place, text]
                       for place, (name, text) in enumerate(TEXTS.items())))
    served.post("/v1/graphs/other/posts", table([["x", "x", NOON, TEXTS["en"]]])).ok()
    found = {query: ids(served, q=query) for query, _ in SEARCHES}
    assert found == {query: [name] if name else [] for query, name in SEARCHES}


def test_a_post_is_whole_and_goes_with_its_import(served):
    text = "The river is rising. " * 30 + "https://news.example/river"
    report = load(served, "post_id,account,time,parent_id,followers,url,text\n"
                  f"1637,ann,{NOON},,1200,https://x.com/ann/status/1637,{text}\n"
                  f"1638,bob,{NOON + 60},1637,,,\n", platform="x")
    post, reshare = every_post(served)
    assert post == {
        "key": post["key"], "id": "1637", "platform": "x", "account": "ann", "kind": "original",
        "time": "2024-03-12T12:00:00Z", "text": text, "url": "https://x.com/ann/status/1637",
        "links": ["https://news.example/river"], "cascade": reshare["cascade"], "reshares": 1,
        "followers": 1200, "deleted": False, "imports": [report["id"]]}
    assert (reshare["kind"], reshare["parent"], reshare["via"]) == ("reshare", post["key"], "ann")
    assert served.get(f"/v1/graphs/g/posts/{post['key']}").ok() == post
    assert ids(served, q="https://mobile.twitter.com/ann/status/1637?s=20") == ["1637"]
    assert ids(served, cascade=post["cascade"]) == ["1637", "1638"]
    assert ids(served, kind="reshare") == ["1638"]
    load(served, table([["9", "cy", NOON, "Another post"]]))
    served.delete(f"/v1/graphs/g/imports/{report['id']}").ok()
    assert ids(served, q="river") == []
    served.get(f"/v1/graphs/g/posts/{post['key']}").problem(404, "post_not_found")


def test_filters_and_pages_miss_nothing(served):
    """There are more matches than one window of the ranking holds."""
    draw = random.Random(1)
    rows = [[f"p{place}", f"u{place % 7}", NOON + 600 * draw.randrange(400) if place % 50 else "",
             f"{'flood' if place % 4 else 'drought'} report {'long ' * (place % 3)}n{place}"]
            for place in range(1600)]
    load(served, table(rows[:800]), platform="x")
    load(served, table(rows[800:]), platform="telegram")
    times = {row[0]: row[2] or float("inf") for row in rows}

    def check(keeps, **query):
        expected = sorted(row[0] for place, row in enumerate(rows) if keeps(place, row))
        listed = ids(served, limit=130, **query)
        assert sorted(listed) == expected and expected
        if "q" not in query or query.get("order") == "time":
            assert [times[one] for one in listed] == sorted(times[one] for one in listed)

    check(lambda place, row: True)
    check(lambda place, row: place % 4, q="floods")
    check(lambda place, row: place % 4, q="flood", order="time")
    check(lambda place, row: place % 7 == 3 and place < 800, account="@U3")
    check(lambda place, row: place >= 800 and not place % 4, q="drought", platform="telegram")
    check(lambda place, row: row[2] and NOON + 43200 <= row[2] < NOON + 43200 + 86400,
          since="2024-03-13", until="2024-03-13")
    check(lambda place, row: row[2] and row[2] >= NOON + 6000 and place % 4, q="flood",
          since=NOON + 6000)
    for name, value in [("since", "soon"), ("order", "size"), ("after", "x"), ("kind", "like")]:
        reply = served.get("/v1/graphs/g/posts", **{name: value})
        assert reply.problem(400, "invalid_parameter")["field"] == name


def count_pairs(shares, within, least):
    """CooRTweet's definition, by trying every two shares of a message."""
    by_message, together = defaultdict(list), defaultdict(set)
    for message, account, time in shares:
        by_message[message].append((account, time))
    for message, own in by_message.items():
        for (one, time), (other, other_time) in itertools.combinations(own, 2):
            if one != other and abs(time - other_time) <= within:
                together[min(one, other), max(one, other)].add(message)
    return {pair: len(messages) for pair, messages in together.items() if len(messages) >= least}


def listed_pairs(daemon, **query):
    found, after = [], ""
    while after is not None:
        page = daemon.get("/v1/graphs/g/pairs", after=after, **query).ok()
        found += [(tuple(pair["accounts"]), pair["messages"]) for pair in page["pairs"]]
        after = page["next"]
    counts = [count for _, count in found]
    assert counts == sorted(counts, reverse=True) and len(found) == len(dict(found))
    return dict(found)


def test_pairs(served):
    """Accounts share a link more than once, and some cascades are sent by hand."""
    draw = random.Random(2)
    accounts = ["=1+1", 'say "a", b', *(f"u{number}" for number in range(18))]
    imported = [(f"https://n.example/{draw.randrange(12)}", draw.choice(accounts),
                 NOON + draw.randrange(200)) for _ in range(400)]
    given = [(f"c{message}", account, NOON + draw.randrange(30))
             for message in range(3) for account in accounts[2:8]]
    load(served, table(([place, account, time, link] for place, (link, account, time)
                        in enumerate(imported)), "post_id,account,time,link"))
    served.post("/v1/graphs/g/cascades", table(given, "cascade,node,time")).ok()
    for within, least in [(10, 3), (0, 1), (4, 2)]:
        expected = count_pairs(imported + given, within, least)
        assert expected
        assert listed_pairs(served, within=within, min_messages=least, limit=7) == expected
    expected = count_pairs(imported + given, 10, 3)
    assert listed_pairs(served, account="U3") == {
        pair: count for pair, count in expected.items() if "u3" in pair}
    _, *rows = csv.reader(io.StringIO(served.get("/v1/graphs/g/pairs", format="csv").text))
    assert {(one, other): int(count) for one, other, count in rows} == {
        (one.replace("=", "'="), other): count for (one, other), count in expected.items()}


def test_pairs_of_the_german_election(start):
    daemon, shares = start(), []
    for name in ("facebook", "twitter"):
        load(daemon, data.require(f"posts/german-election/{name}.csv.gz").read_bytes())
        shares += [(row["link"], row["account"], int(row["time"]))
                   for row in claims.rows(f"german-election/{name}.csv.gz")]
    expected = count_pairs(shares, 10, 3)
    assert len(expected) > 50
    assert listed_pairs(daemon, limit=1000) == expected
