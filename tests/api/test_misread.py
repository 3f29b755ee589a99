"""Exports that are easy to misread, each with the reading that expected.json gives."""
import json
from urllib.parse import parse_qsl

import pytest

from support.data import ROOT
from support.posts import cascades, load, story

MISREAD = ROOT / "tests" / "data" / "misread"
EXPECTED = json.loads((MISREAD / "expected.json").read_text())


@pytest.fixture(autouse=True)
def no_graph(daemon):
    daemon.delete("/v1/graphs/g")


def sample(name):
    return (MISREAD / name).read_bytes()


def stories(daemon, names, **query):
    for name in names.split(" + "):
        load(daemon, sample(name), **dict(parse_qsl(EXPECTED[names].get("query", ""))), **query)
    return sorted(story(cascade) for cascade in cascades(daemon))


@pytest.mark.parametrize("names", [names for names, right in EXPECTED.items()
                                   if "messages" in right and not right.get("or_refused")])
def test_the_messages_and_who_was_first(daemon, names):
    read = [[share.split("<")[0] for share in told.split()] for told in stories(daemon, names)]
    right = [" ".join(accounts).split() for accounts in EXPECTED[names]["messages"]]
    assert sorted(read) == sorted(right)


@pytest.mark.parametrize("names, told", [
    ("telethon-forwards.json", ["1007001 1007002<1007001 1007003<1007001 1007004<1007001"]),
    ("x-v2-flat-quote-of-quote.jsonl", ["alder birch<alder cedar<birch"]),
    ("x-v2-edited.jsonl", ["alder birch<alder cedar<alder"]),
    ("bluesky-quote-of-quote.json",
     ["alder.example birch.example<alder.example cedar.example<birch.example"]),
    *((name, ["did:plc:alder did:plc:birch<did:plc:alder did:plc:cedar<did:plc:birch"])
      for name in ("jetstream-via.jsonl", "jetstream-v2.jsonl")),
    ("4cat-bluesky.csv", ["alder.example birch.example cedar.example<birch.example"]),
    ("4cat-telegram.csv", ["alder birch<alder cedar<alder"]),
    ("bluesky-getPostThread.json", ["alder.example birch.example<alder.example"]),
    ("telepathy-current.csv", ["Alder Desk birchwatch<Alder Desk cedarnotes<Alder Desk",
                               "Gorse Post birchwatch<Gorse Post"]),
    ("mastodon-namesake-one.json + mastodon-namesake-two.json",
     ["news@one.example birch@one.example<news@one.example",
      "news@two.example cedar@two.example<news@two.example"])])
def test_who_had_it_from_whom(daemon, names, told):
    assert stories(daemon, names) == told


def test_a_footer_that_is_hidden_in_a_link_joins_no_stories(daemon):
    told = stories(daemon, "telegram-hidden-footer.json")
    assert len(told) == 4 and sum(one.startswith("Gorse ") for one in told) == 1


def test_a_reply_to_another_chat_is_not_to_this_chat_s_message_of_that_number(daemon):
    assert stories(daemon, "telegram-reply-to-other-chat.json") == ["? Dogwood"]


def test_each_video_of_one_account_is_a_post(daemon):
    report = load(daemon, sample("tiktok-table.csv"))
    assert (report["posts"], report["columns"]["account"]) == (4, "author_uniqueId")


def test_comments_under_a_video_do_not_share_it(daemon):
    reply = daemon.post("/v1/graphs/g/posts", sample("youtube-comments.csv"))
    assert "replies" in reply.problem(422, "no_posts")["detail"]


def test_x_s_archive_without_its_account_asks_for_the_handle(daemon):
    body = sample("x-archive-tweets.js")
    detail = daemon.post("/v1/graphs/g/posts", body).problem(422, "unknown_column")["detail"]
    assert "X's archive" in detail and "account=@name" in detail
    assert stories(daemon, "x-archive-tweets.js", account="@birchwatch") == \
        ["alder_desk birchwatch<alder_desk"]


def test_a_list_that_may_be_of_followers_says_so(daemon):
    assert "resharers_assumed" in \
        daemon.post("/v1/graphs/g/posts", sample("mastodon-following.json")).warnings


@pytest.mark.parametrize("name", [name for name in " + ".join(EXPECTED).split(" + ")
                                  if not name.endswith((".gml", ".xlsx"))])
def test_the_preview_sees_posts(daemon, name):
    assert daemon.post("/v1/preview", sample(name)).ok()["kind"] == "posts"


def test_a_sheet_with_its_own_headings_is_read_once_the_user_has_chosen(daemon):
    shown = daemon.post("/v1/preview", sample("sheet-own-headings.csv")).ok()
    assert shown["error"]["field"] == "account" and "Quem" in shown["headings"]
    assert stories(daemon, "sheet-own-headings.csv", account="Quem", post="Nr", parent="Original",
                   date_order="dmy") == ["ana bo<ana cy<bo", "di ed<di"]
    assert cascades(daemon)[0]["active"][0]["time"] == "2025-04-03T09:15:00Z"
