"""Each tool's export gives the story that tests/data/exports/README.md tells."""
import csv
import gzip
import io
import json
import zipfile
from urllib.parse import quote

import pytest

from support.data import ROOT
from support.posts import cascades, load, story

EXPORTS = ROOT / "tests" / "data" / "exports"
IDS = dict(zip("Alder_Desk BirchWatch cedar_notes DogwoodDaily elm_street9 FirTalk gorse_post "
               "HazelWire ivy_reads JuniperNow".split(), map(str, range(7001, 7011))))
STANDARD = {"Alder_Desk BirchWatch<Alder_Desk cedar_notes<Alder_Desk DogwoodDaily<Alder_Desk "
            "elm_street9<DogwoodDaily",
            "HazelWire ivy_reads<HazelWire JuniperNow<HazelWire BirchWatch<HazelWire",
            "gorse_post FirTalk<gorse_post cedar_notes<gorse_post Alder_Desk<gorse_post"}
BY_LINK = {" ".join(share.split("<")[0] for share in told.split()) for told in STANDARD}
# These files do not say what a quote quotes.
NO_QUOTES = {"Alder_Desk BirchWatch<Alder_Desk cedar_notes<Alder_Desk",
             "DogwoodDaily elm_street9<DogwoodDaily",
             "HazelWire ivy_reads<HazelWire JuniperNow<HazelWire BirchWatch<HazelWire",
             "gorse_post FirTalk<gorse_post Alder_Desk<gorse_post"}
FLOOD_TIMES = [f"2024-03-14T{clock}:07Z" for clock in "09:00 09:04 09:20 10:02 10:30".split()]


def renamed(stories, rename):
    return {" ".join("<".join(map(rename, share.split("<"))) for share in told.split())
            for told in stories}


def bluesky(name):
    return name.lower().replace("_", "-") + ".example.com"


def did(name):
    return "did:plc:" + "".join(filter(str.isalpha, name.lower())).ljust(24, "a")


READINGS = {
    **dict.fromkeys(["twarc-csv.csv", "rtweet.csv", "minet-twitter.csv", "4cat-twitter.csv",
                     "meta-content-library.csv", "hoaxy.csv", "x-api-v2-page.json",
                     "twarc2-flat.jsonl", "twitter-v1.jsonl", "zeeschuimer-x.ndjson"], STANDARD),
    **dict.fromkeys(["coordination-toolkit.csv", "meltwater.csv", "nodexl-edges.csv",
                     "telegram-tracker.csv", "telegram-result.json", "telepathy-forwards.csv",
                     "retweets-only-minet.csv", "retweets-only-4cat.csv"], NO_QUOTES),
    "crowdtangle.csv": BY_LINK,
    "coortweet.csv": renamed(BY_LINK, IDS.get),
    "minet-bluesky.csv": renamed(STANDARD, bluesky),
    "bluesky-jetstream.jsonl": renamed(STANDARD, did),
    "reddit.csv": {"? " + told.split(" ", 1)[1] for told in BY_LINK},
}


@pytest.fixture(autouse=True)
def no_graph(daemon):
    daemon.delete("/v1/graphs/g")


def sample(name):
    return (EXPORTS / name).read_bytes()


def stories(daemon):
    return {story(cascade) for cascade in cascades(daemon)}


@pytest.mark.parametrize("name", READINGS)
def test_an_export_gives_its_cascades_as_posts_and_as_history(daemon, name):
    assert load(daemon, sample(name))["cascades"] == len(READINGS[name])
    assert stories(daemon) == READINGS[name]
    exported = daemon.get("/v1/graphs/g/cascades").body
    daemon.delete("/v1/graphs/g/cascades").ok()
    for body in sample(name), exported:
        daemon.post("/v1/graphs/g/cascades", body).ok()
        assert daemon.get("/v1/graphs/g/cascades").body == exported


@pytest.mark.parametrize("name", [name for name, told in READINGS.items()
                                  if len(told) == 3 and name not in ("hoaxy.csv", "reddit.csv")])
def test_times_are_those_of_sharing(daemon, name):
    load(daemon, sample(name))
    assert [share["time"][:19] + "Z" for share in cascades(daemon)[0]["active"]] == FLOOD_TIMES


@pytest.mark.parametrize("name", [name for name, told in READINGS.items() if told == STANDARD])
def test_accounts_go_by_the_kind_of_name_that_the_graph_has(daemon, name):
    daemon.upload("g", sample("follows-ids.csv")).ok()
    load(daemon, sample(name))
    assert stories(daemon) == renamed(STANDARD, IDS.get)
    assert daemon.get("/v1/graphs/g").ok()["edges"] == 20
    load(daemon, sample(name), ids="handle")
    assert stories(daemon) == STANDARD


@pytest.mark.parametrize("name", [name for name, told in READINGS.items()
                                  if told in (STANDARD, NO_QUOTES) and "nodexl" not in name
                                  and "hoaxy" not in name])
def test_as_a_graph_it_is_who_reshares_whom(daemon, name):
    daemon.upload("g", sample(name)).ok()
    edges = daemon.get("/v1/graphs/g/edges").text.splitlines()[1:]
    assert {"{1}<{0}".format(*edge.split(",")) for edge in edges} == \
        {share for told in READINGS[name] for share in told.split() if "<" in share}


@pytest.mark.parametrize("name, edges", [("replies-only-minet.csv", 2),
                                         ("bluesky-getFollows.json", 4)])
def test_other_lists_of_edges(daemon, name, edges):
    assert daemon.upload("g", sample(name)).ok()["edges"] == edges
    assert daemon.get("/v1/graphs/g/accounts", q="alder").ok()["accounts"][0]["followers"] == \
        (1 if "replies" in name else 0)


@pytest.mark.parametrize("path", sorted(EXPORTS.glob("*.flood.csv")), ids=lambda path: path.name)
def test_as_sharers_it_names_the_source(daemon, path):
    graph, source = {"coortweet": ("ids", "7001"), "minet-bluesky": ("bsky", bluesky("Alder_Desk"))
                     }.get(path.name.split(".")[0], ("names", "Alder_Desk"))
    daemon.upload("g", sample(f"follows-{graph}.csv")).ok()
    answer = daemon.post("/v1/graphs/g/detect", path.read_bytes()).ok()
    assert answer["candidates"][0]["node"] == source
    assert answer["active_count"] == (3 if "retweets-only" in path.name else 5)


@pytest.mark.parametrize("name", ["twarc-csv.csv", "twitter-v1.jsonl", "x-api-v2-page.json"])
def test_as_sharers_several_messages_are_named(daemon, name):
    daemon.upload("g", sample("follows-names.csv")).ok()
    warnings = daemon.post("/v1/graphs/g/detect", sample(name)).ok()["warnings"]
    [message] = [one["message"] for one in warnings if one["code"] == "several_messages"]
    assert "3 messages" in message and "(shared by 5)" in message


def test_lists_of_those_who_reshared_one_post(daemon):
    page = json.loads(sample("bluesky-getRepostedBy.json"))
    for body in page, dict(reversed(page.items())):
        load(daemon, body)
        assert [cascade["source"] for cascade in cascades(daemon)] == [did("HazelWire")]
    daemon.delete("/v1/graphs/g")
    load(daemon, sample("mastodon-reblogged_by.json"))
    [told] = stories(daemon)
    assert told.startswith("? ") and "JuniperNow@other.example" in told


def zipped(body):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("export/tweets.jsonl", body)
    return archive.getvalue()


def flattened(post, prefix=""):
    for key, value in post.items():
        yield from flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else \
            [(prefix + key, value)]


def as_table(posts):
    rows, out = [dict(flattened(post)) for post in posts], io.StringIO()
    writer = csv.DictWriter(out, sorted({key for row in rows for key in row}))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue()


TWEETS = [json.loads(line) for line in sample("twitter-v1.jsonl").splitlines()]


@pytest.mark.parametrize("body", [
    gzip.compress(sample("twitter-v1.jsonl")), zipped(sample("twitter-v1.jsonl")),
    json.dumps(TWEETS, indent=2).encode("utf-16"), json.dumps(TWEETS[::-1], sort_keys=True),
    {"statuses": TWEETS, "search_metadata": {"count": 15}}, {"collected": TWEETS}, as_table(TWEETS),
    [tweet for tweet in TWEETS if "retweeted_status" in tweet or "quoted_status" in tweet],
    TWEETS + TWEETS + [{"limit": {"track": 5}}],
], ids="gzip zip utf-16 sorted page other-page flat no-originals twice".split())
def test_the_same_tweets_in_other_shapes(daemon, body):
    load(daemon, body)
    assert stories(daemon) == STANDARD


def test_mastodon_statuses(daemon):
    def status(number, acct, minute, **more):
        return {"id": str(number), "created_at": f"2024-03-14T09:{minute:02}:00.000Z",
                "reblog": None, "in_reply_to_id": None, "account": {"id": "1", "acct": acct},
                "content": "", **more}
    link = '<a href="https://example.org/a"><span>https://</span><span>example.org/a</span></a>'
    first = status(1, "ann", 0, content=f"<p>Roads &amp; rails</p><p>{link}</p>",
                   url="https://social.example/@ann/1")
    load(daemon, [status(2, "bob@far.example", 5, reblog=first), status(3, "cy", 9, content=link)])
    [cascade] = cascades(daemon)
    assert story(cascade) == "ann bob@far.example<ann cy"
    assert cascade["label"] == "Roads & rails https://example.org/a"
    assert cascade["active"][0]["url"] == first["url"]


def test_a_bluesky_feed(daemon):
    post = {"uri": "at://did:plc:a/app.bsky.feed.post/1", "indexedAt": "2024-03-14T09:00:00Z",
            "author": {"did": "did:plc:a", "handle": "ann.example"},
            "record": {"text": "Look", "createdAt": "2001-01-01T00:00:00Z"}}
    reason = {"by": {"did": "did:plc:b", "handle": "bob.example"},
              "indexedAt": "2024-03-14T09:05:00Z"}
    load(daemon, {"feed": [{"post": post, "reason": reason}]})
    [cascade] = cascades(daemon)
    assert cascade["active"] == [
        {"node": "ann.example", "time": "2024-03-14T09:00:00Z",
         "url": "https://bsky.app/profile/did:plc:a/post/1"},
        {"node": "bob.example", "time": "2024-03-14T09:05:00Z", "via": "ann.example"}]


def test_telegram_keeps_namesakes_and_chats_apart(daemon):
    def chat(number, *messages):
        return {"id": number, "messages": [
            {"id": place, "type": "message", "date": "", "date_unixtime": str(1710406800 + place),
             "text": "https://example.org/a", **message} for place, message in enumerate(messages)]}
    load(daemon, {"chats": {"list": [
        chat(1, {"from": "Anna", "from_id": "user1"}, {"from": "Anna", "from_id": "user2"}),
        chat(2, {"from": "Bo", "from_id": "user3", "forwarded_from": None, "text": "Gone"},
             {"from": "Cy", "from_id": "user4", "forwarded_from": None, "text": "Gone"})]}})
    assert stories(daemon) == {"Anna Anna (2)", "? Bo Cy"}


TABLE = "wer;wann;nr;von\nbob;14.03.2024 10:05;2;1\nann;14.03.2024 10:00;1;\n"
NESTED = [{"by": {"nick": "bob"}, "at": "2024-03-14 10:05", "n": 2, "of": {"n": 1}},
          {"by": {"nick": "ann"}, "at": "2024-03-14 10:00", "n": 1}]


@pytest.mark.parametrize("body, choices", [
    (TABLE, "wer wann nr von"), (TABLE, "1 2 3 4"), (TABLE.split("\n", 1)[1], "1 2 3 4"),
    (NESTED, "by.nick at n of.n"), ({"stuff": NESTED}, "by.nick at n of.n"),
    ({"stuff": NESTED}, "stuff.by.nick stuff.at stuff.n stuff.of.n")])
def test_parameters_choose_the_columns_of_an_unknown_tool(daemon, body, choices):
    refusal = daemon.post("/v1/graphs/g/posts", body).problem(422, "unknown_column")
    assert refusal["field"] == "account"
    load(daemon, body, timezone="Europe/Berlin",
         **dict(zip(["account", "time", "post", "parent"], choices.split())))
    assert cascades(daemon)[0]["active"] == [
        {"node": "ann", "time": "2024-03-14T09:00:00Z"},
        {"node": "bob", "time": "2024-03-14T09:05:00Z", "via": "ann"}]


def test_a_stated_cascade_keeps_its_id(daemon):
    load(daemon, "story,user,time,via\na/b,cy,3,bob\na/b,ann,1,\na/b,bob,2,ann\n"
                 "c,ann,9,\nc,cy,8,\n")
    assert story(daemon.get("/v1/graphs/g/cascades/" + quote("a/b", safe="")).ok()) == \
        "ann bob<ann cy<bob"


@pytest.mark.parametrize("body, query, status, code", [
    (sample("fakenewsnet.csv"), {}, 422, "unknown_column"),
    (sample("replies-only-minet.csv"), {}, 422, "no_posts"),
    (sample("bluesky-getFollows.json"), {}, 422, "no_posts"),
    ("", {}, 422, "no_posts"),
    (sample("twitter-v1.jsonl")[:-40], {}, 400, "invalid_json"),
    (sample("twitter-v1.jsonl"), {"time": "when"}, 422, "unknown_column"),
    (sample("rtweet.csv"), {"link": "where"}, 422, "unknown_column"),
    (sample("rtweet.csv"), {"group": "thread"}, 400, "invalid_parameter"),
    ("user,time,link\nann,soon,a.org/a\nbob,later,a.org/a\n", {}, 400, "invalid_time"),
    ("user,time,link\nann,3/4/2024,a.org/a\nbob,4/4/2024,a.org/a\n", {}, 400, "invalid_time"),
], ids=range(10))
def test_a_file_that_fails_changes_nothing(daemon, body, query, status, code):
    daemon.post("/v1/graphs/g/posts", body, **query).problem(status, code)
    daemon.get("/v1/graphs/g").problem(404, "graph_not_found")


def test_history_takes_the_graph_s_spelling_and_tells_of_strangers(daemon):
    daemon.upload("g", sample("follows-names.csv")).ok()
    assert daemon.post("/v1/graphs/g/cascades", sample("case-history.csv")).warnings == \
        ["ids_respelled"]
    assert stories(daemon) == BY_LINK
    assert "few_known_accounts" in \
        daemon.post("/v1/graphs/g/cascades", sample("history-other-ids.csv")).warnings
    daemon.post("/v1/graphs/g/cascades", sample("negative-delay.csv")).ok()
    assert daemon.get("/v1/graphs/g/cascades/flood").ok()["source"] == "7001"


def test_history_takes_the_column_that_the_graph_knows(daemon):
    daemon.upload("g", sample("follows-names.csv")).ok()
    daemon.post("/v1/graphs/g/cascades", "claim,user_id,screen_name,date,time\n"
                "x,7002,BirchWatch,3/4/2024,9:00 PM\nx,7001,Alder_Desk,3/4/2024,9:00 AM\n"
                "y,7001,Alder_Desk,3/14/2024,9:00 AM\n").ok()
    assert cascades(daemon)[0]["active"] == [{"node": "Alder_Desk", "time": "2024-03-04T09:00:00Z"},
                                             {"node": "BirchWatch", "time": "2024-03-04T21:00:00Z"}]


@pytest.mark.parametrize("header", ["tweet_id,user,time,text", "url,user,time,id,text"])
def test_a_log_of_shares_with_text_is_still_plain_history(daemon, header):
    daemon.upload("g", "ann bob").ok()
    rows = ["x,ann,1", "x,bob,2", "y,bob,3"]
    daemon.post("/v1/graphs/g/cascades", "\n".join([header, *(
        row + f",{number}" * (header.count(",") - 2) for number, row in enumerate(rows))])).ok()
    assert {cascade["id"]: story(cascade) for cascade in cascades(daemon)} == \
        {"x": "ann bob", "y": "bob"}


def test_an_edge_list_with_text_is_still_an_edge_list(daemon):
    daemon.upload("g", "source,target,user,id,time,text\nann,bob,bob,1,1700000000,hi\n").ok()
    assert daemon.get("/v1/graphs/g/edges").text.splitlines()[1].startswith("ann,bob")


def test_one_column_for_any_parent_is_read_by_the_kind_of_post(daemon):
    load(daemon, "id,created_at,user_screen_name,text,tweet_type,in_reply_to_status_id,"
                 "retweet_or_quote_id,retweet_or_quote_screen_name\n"
                 "2,1700000060,bob,Oh,quote,,1,ann\n3,1700000090,cy,Oh,retweet,,2,bob\n"
                 "4,1700000099,di,No,reply,1,,\n")
    assert stories(daemon) == {"ann bob<ann cy<bob"}


def test_hoaxy_s_mentions_run_from_the_author(daemon):
    load(daemon, "canonical_url,from_user_id,to_user_id,is_mention,tweet_created_at,tweet_id,"
                 "tweet_type\n" + "".join(f"https://a.org/x,{row}\n" for row in [
                     "1,9,true,1700000000,11,origin", "1,2,false,1700000060,12,quote",
                     "2,8,true,1700000060,12,quote", "7,1,false,1700000070,13,reply"]))
    assert stories(daemon) == {"1 2<1"}
