"""Made-up files in the shapes of real tools, and tables whose columns only their values explain."""
import csv
import gzip
import io
import json

import pytest

from support.posts import cascades, load, story

LINK = "https://example.org/flood"
PROSE = "The east bridge is shut until the river goes down"
G = "/v1/graphs/g/posts"


@pytest.fixture(autouse=True)
def no_graph(daemon):
    daemon.delete("/v1/graphs/g")


def stories(daemon, body, **query):
    load(daemon, body, **query)
    return sorted(story(cascade) for cascade in cascades(daemon))


def table(*rows):
    """As pandas writes it, with nested values as Python prints them."""
    out = io.StringIO()
    writer = csv.DictWriter(out, list({key: None for row in rows for key in row}))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue()


def at(minute):
    return f"2024-03-14T09:{minute:02}:00Z"


def tweet(number, name, **more):
    return {"id_str": str(number), "created_at": at(number), "text": f"Words of {name}",
            "user": {"id_str": str(100 + number), "screen_name": name}, **more}


def flattened(post, prefix=""):
    for key, value in post.items():
        yield from flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else \
            [(prefix + key, value)]


def v2(number, name, kind=None, parent=None):
    post = {"id": str(number), "author_id": str(100 + number), "author": {"username": name},
            "created_at": at(number), "text": f"Words of {name}", "conversation_id": "1"}
    return post | ({"referenced_tweets": [{**parent, "type": kind}]} if parent else {})


@pytest.mark.parametrize("form", ["json", "flat", "cells", "v2"])
def test_quotes_of_quotes_are_followed_to_the_first(daemon, form):
    post = v2(1, "u1") if form == "v2" else tweet(1, "u1")
    for number in range(2, 21):
        post = v2(number, f"u{number}", "quoted", post) if form == "v2" else \
            tweet(number, f"u{number}", quoted_status=post)
    post = v2(21, "u21", "retweeted", post) if form == "v2" else \
        tweet(21, "u21", retweeted_status=post)
    body = {"flat": table(dict(flattened(post))), "cells": table(post)}.get(form, [post])
    assert stories(daemon, body) == ["u1 " + " ".join(f"u{n}<u{n - 1}" for n in range(2, 22))]


def test_what_a_retweeted_reply_answers_is_no_part_of_the_message(daemon):
    reply = v2(2, "bob", "replied_to", v2(1, "ann"))
    assert stories(daemon, [v2(3, "cy", "retweeted", reply)]) == ["bob cy<bob"]


def test_an_edit_keeps_the_time_and_the_link_of_its_first_version(daemon):
    def x_id(minute):
        return str((1710406800_000 + 60_000 * minute - 1288834974657) << 22)
    edit = v2(30, "ann") | {"id": x_id(30), "edit_history_tweet_ids": [x_id(0), x_id(30)],
                            "text": f"See {LINK}"}
    other = v2(10, "bob") | {"id": x_id(10), "text": f"Look {LINK}"}
    assert stories(daemon, [edit, other]) == ["ann bob"]
    assert cascades(daemon)[0]["active"][0]["time"] == at(0)


def telethon(number, channel, minute, text="", origin=None, **more):
    forward = origin and {"_": "MessageFwdHeader", "date": at(0), "channel_post": origin[1],
                          "from_id": {"_": "PeerChannel", "channel_id": origin[0]}}
    return {"_": "Message", "id": number, "peer_id": {"_": "PeerChannel", "channel_id": channel},
            "date": at(minute), "message": text, "post": True, "from_id": None,
            "fwd_from": forward, **more}


@pytest.mark.parametrize("caption", [PROSE, ""])
def test_an_album_is_one_message_though_its_caption_comes_last(daemon, caption):
    rows = [telethon(40 + n, channel, channel, caption * (n == 0), (1, 7 + n), grouped_id=channel)
            for channel in (2, 3) for n in (2, 1, 0)]
    rows.append({**telethon(50, 2, 9), "_": "MessageService"})
    assert stories(daemon, rows) == ["1 2<1 3<1"]


def test_telethon_s_objects_as_python_prints_them(daemon):
    assert stories(daemon, table(*({
        "id": 5, "peer_id": f"PeerChannel(channel_id={channel})", "date": at(channel),
        "message": PROSE,
        "fwd_from": "MessageFwdHeader(date=datetime.datetime(2024, 3, 14, 9, 0, 7, tzinfo=datetime."
                    "timezone.utc), imported=False, from_id=PeerChannel(channel_id=1), "
                    "from_name=None, channel_post=7)"} for channel in (2, 3)))) == ["1 2<1 3<1"]
    assert cascades(daemon)[0]["active"][0]["time"] == "2024-03-14T09:00:07Z"


def test_a_python_dictionary_s_escapes_are_read(daemon):
    names = ["O'Neil \"Jo\"", "zo\u00eb\u200d\U000e0062"]
    assert stories(daemon, table(*({"user": {"bio": "a, {b}\n", "username": name, "seen": (1, 2)},
                                    "date": at(n), "text": LINK}
                                   for n, name in enumerate(names)))) == [" ".join(names)]


def test_mastodon_s_replies_name_their_parent_by_the_id_on_this_server(daemon):
    def status(local, server, name, minute, answers=None):
        return {"id": local, "uri": f"https://{server}/users/{name}/statuses/9{minute}",
                "created_at": at(minute), "content": "<p>Oh</p>", "in_reply_to_id": answers,
                "account": {"acct": name if server == "here.example" else f"{name}@{server}",
                            "url": f"https://{server}/@{name}"}}
    rows = [status("2", "here.example", "bob", 5, "1"), status("1", "far.example", "ann", 0)]
    assert stories(daemon, rows, replies="true") == \
        ["ann@far.example bob@here.example<ann@far.example"]


def test_a_bluesky_thread_of_any_depth(daemon):
    def view(number):
        uri = "at://did:plc:u{0}/app.bsky.feed.post/{0}".format
        record = {"reply": {"parent": {"uri": uri(number - 1)}}} if number else {}
        return {"post": {"uri": uri(number), "author": {"did": f"did:plc:u{number}"},
                         "record": record, "indexedAt": at(number)},
                "replies": [view(number + 1)] if number < 30 else []}
    assert load(daemon, {"thread": view(0)}, replies="true")["posts"] == 31


def status(name, number, host="twitter.com"):
    return f"https://{host}/{name}/status/17682004226835783{number:02}"


def talkwalker(name, number, parent, tags, text):
    return {"url": status(name, number), "published": at(number), "content": text,
            "parent_url": parent or status(name, number), "tags_internal": tags,
            "source_type": "SOCIALMEDIA,SOCIALMEDIA_TWITTER",
            "entity_urls": json.dumps([{"expanded_url": LINK, "url": f"https://t.co/{number}"}]),
            "extra_author_attributes.short_name": name}


def bright(name, number, parent=None, **more):
    return {"id": status(name, number)[-19:], "user_posted": name, "description": "Oh",
            "date_posted": at(number), "url": status(name, number, "x.com"), "timestamp": at(59),
            "parent_post_details": {"post_id": status(name, parent or number)[-19:]},
            "quoted_post": {"post_id": None}, "external_url": LINK, **more}


def twint(name, number, thread, **more):
    return {"id": number, "conversation_id": thread, "created_at": at(number), "username": name,
            "tweet": "Oh", "urls": [LINK], "quote_url": 0, "user_rt": "",
            "reply_to": [{"user_id": "1", "username": name}], **more}


def nitter(name, number, quoted=None):
    return {"link": status(name, number, "nitter.example") + "#m", "text": "Oh",
            "user": {"name": "Someone", "username": "@" + name}, "is-retweet": False,
            "date": f"Mar 14, 2024 · 9:{number:02} AM UTC", "quoted-post": quoted or {}}


def bot(number, channel, **more):
    return {"update_id": number, "channel_post": {
        "message_id": 7, "chat": {"id": -1001000 - number, "type": "channel", "username": channel},
        "sender_chat": {"id": -1001000 - number, "username": channel},
        "date": 1710406800 + number, "text": "Oh", **more}}


@pytest.mark.parametrize("name, body, told", [
    ("talkwalker", table(
        talkwalker("ann", 1, None, "isNewsHost", "Oh"), talkwalker("bob", 2, None, "", "Ah"),
        talkwalker("cy", 3, status("bob", 2), "isComment,isRepost", "RT @bob: Ah"),
        talkwalker("di", 4, status("ann", 1), "isComment,isTwitterReply", "No")), "ann bob cy<bob"),
    ("bright-data", [bright("di", 4, 1), bright("cy", 3, 2, is_repost=True), bright("bob", 2),
                     bright("ann", 1)], "ann bob cy<bob"),
    ("twint", table(twint("di", 4, 1), twint("bob", 2, 2), twint("ann", 1, 1)), "ann bob"),
    ("nitter", {"tweets": [nitter("bob", 2, nitter("ann", 1))]}, "ann bob<ann"),
    ("telegram-bot-api", {"result": [bot(1, "ann"), bot(2, "bob", forward_origin={
        "chat": {"id": -1001001, "username": "ann"}, "message_id": 7, "date": 1710406801})]},
     "ann bob<ann"),
    ("tiktok", {"data": {"videos": [
        {"id": 70 + n, "username": name, "create_time": 1710406800 + n, "region_code": "GB",
         "video_description": LINK} for n, name in [(2, "bob"), (1, "ann")]]}}, "ann bob"),
    ("instagram", [{"node": {
        "shortcode": f"C{n}", "taken_at_timestamp": 1710406800 + n, "owner": {"username": name},
        "edge_media_to_caption": {"edges": [{"node": {"text": LINK}}]}}}
        for n, name in [(2, "bob"), (1, "ann")]], "ann bob"),
    ("apify-x", table(*({"id": n, "author/userName": name, "createdAt": at(n), "isQuote": "false",
                         "text": "Oh", "entities/urls/0/expanded_url": LINK}
                        for n, name in [(2, "bob"), (1, "ann")])), "ann bob"),
], ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "")
def test_a_tool_s_own_ways(daemon, name, body, told):
    assert load(daemon, body, dry_run="true")["format"] == name
    assert stories(daemon, body) == [told]


@pytest.mark.parametrize("header, guessed", [
    ("Auteur;Date de publication;Texte", True), ("Usuário;Data;Conteúdo", True),
    ("ПОЛЬЗОВАТЕЛЬ;Дата;Текст сообщения", False), ("Nazwa użytkownika;Kiedy;Treść", True),
    ("Unique UserID;Timestamp;Post Content", False), ("Name;Wann;Was", True),
    ("Nombre de usuario;Fecha;Mensaje", False), ("scraped_username;milloin;sisalto", True)])
def test_columns_in_other_words(daemon, header, guessed):
    body = f"{header}\nbob;14.03.2024 09:10;{PROSE} {LINK}\nann;14.03.2024 09:00;Oh {LINK}\n"
    assert daemon.post("/v1/preview", body).ok()["kind"] == "posts"
    assert daemon.post(G, body, dry_run="true").warnings == ["columns_assumed"] * guessed
    assert stories(daemon, body) == ["ann bob"]


def test_the_same_words_serve_graphs_and_sharers(daemon):
    daemon.upload("g", "Abonné;Compte\nbob;ann\ncy;bob\n").ok()
    assert daemon.get("/v1/graphs/g/edges").text.splitlines()[1:] == ["bob,cy,1", "ann,bob,1"]
    shown = daemon.post("/v1/preview", "Nr;Benutzer;Wann\n1;bob;14.03.2024 09:10\n").ok()
    assert (shown["kind"], shown["columns"]) == \
        ("sharers", {"column": "Benutzer", "time_column": "Wann"})


def test_a_list_of_posts_addresses_names_their_authors(daemon):
    body = table(*({"URL": status(name, n), "Date": at(n), "Text": LINK}
                   for n, name in [(2, "bob"), (1, "ann")]))
    assert stories(daemon, body) == ["ann bob"]


def test_a_page_that_names_its_channel_is_no_post(daemon):
    page = {"channel": {"id": "2", "name": "news"}, "messages": [
        {"id": n, "timestamp": at(n), "video_description": LINK, "author": {"id": n, "name": name}}
        for n, name in [(2, "bob"), (1, "ann")]]}
    assert load(daemon, page)["posts"] == 2 and story(cascades(daemon)[0]) == "ann bob"


def test_posts_of_two_channels_may_have_one_number(daemon):
    body = table(*({"Message ID": 5, "Author": name.title() + " News", "Date": at(n), "Text": LINK,
                    "Url": f"https://t.me/{name}desk/5"} for n, name in [(2, "bob"), (1, "ann")]))
    assert daemon.post(G, body).warnings == []


def test_youtube_s_comments_are_not_shares(daemon):
    items = [{"id": name, "snippet": {"topLevelComment": {"snippet": {
        "textOriginal": LINK, "authorDisplayName": name, "publishedAt": at(1)}}}} for name in "ab"]
    assert "replies" in daemon.post(G, {"items": items}).problem(422, "no_posts")["detail"]


def test_in_a_group_the_sender_is_the_account_and_not_the_channel(daemon):
    body = table(*({"channel_id": 9, "channel_name": "Town", "sender": name, "date": at(n),
                    "text": LINK, "reply_to": 0, "id": n} for n, name in [(2, "bob"), (1, "ann")]))
    assert stories(daemon, body) == ["ann bob"]


@pytest.mark.parametrize("author, time", [("comment_user", "comment_date"),
                                          ("commenter_user_name", "date_created")])
def test_comments_are_replies_to_the_post_that_they_are_under(daemon, author, time):
    body = table(*({"post_id": 7, "post_user": "ann", "post_url": LINK, "post_date": at(0),
                    "comment_id": n, author: name, time: at(n), "comment": "Oh"}
                   for n, name in [(2, "cy"), (1, "bob")]))
    assert stories(daemon, body, replies="true") == ["ann bob<ann cy<ann"]
    assert cascades(daemon)[0]["active"][1]["time"] == at(1)


@pytest.mark.parametrize("body, query, code", [
    (table(*({"user": name, "edited": at(1), "text": LINK} for name in "ab")), {},
     "no_times_found"),
    (table(*({"user": name, "time": at(1), "link": LINK, "source_words": PROSE}
             for name in "ab")), {}, "no_texts_found"),
    (table(*({"id": 1, "user": name, "time": at(1), "text": LINK}
             for name in "aaaab")), {}, "most_rows_skipped")],
    ids=["times", "texts", "skipped"])
def test_a_reading_that_looks_wrong_says_so(daemon, body, query, code):
    assert code in daemon.post(G, body, **query).warnings


def test_follows_that_come_after_the_posts_and_name_none_of_their_accounts(daemon):
    load(daemon, table(*({"user": name, "time": at(1), "text": LINK} for name in "abcdef")))
    assert "few_known_accounts" in daemon.upload("g", "1 2\n2 3\n").warnings
    assert "few_known_accounts" not in daemon.upload("g", "a b\nb c\n").warnings


def test_a_column_that_the_user_left_out_is_not_missed(daemon):
    body = table(*({"user": name, "time": at(1), "text": PROSE, "link": LINK} for name in "ab"))
    assert daemon.post(G, body, time="none", text="none").warnings == []


CHAT = json.dumps({"name": "Town", "id": 1, "messages": [
    {"id": n, "type": "message", "date": at(n % 60), "from": f"Пётр {n}", "from_id": f"user{n}",
     "text": "Мост закрыт " * 40} for n in range(900)]}, ensure_ascii=False).encode()


def test_the_first_part_of_a_file_is_previewed_wherever_it_was_cut(daemon):
    for cut in [CHAT[:end] for end in range(3000, 3300, 13)] + [gzip.compress(CHAT)[:-20]]:
        shown = daemon.post("/v1/preview", cut, partial="true").ok()
        assert (shown["sample"][0]["account"], shown["warnings"]) == ("Пётр 0", []), shown
    assert daemon.post("/v1/preview", CHAT[:3000]).ok()["error"]["code"] == "invalid_json"


def test_a_preview_reads_on_to_the_row_that_tells_day_from_month(daemon):
    body = "user,time,text\n" + "".join(f"u{n},03/04/2025 09:15,Oh\n" for n in range(2500))
    shown = daemon.post("/v1/preview", body + "ann,03/14/2025 09:15,Oh\n").ok()
    assert shown["sample"][0]["time"] == "2025-03-04T09:15:00Z"
    assert daemon.post("/v1/preview", body).ok()["error"]["code"] == "invalid_time"
    assert daemon.post("/v1/preview", body, partial="true").warnings == ["date_order_assumed"]


def test_a_page_from_x_describes_its_accounts_apart(daemon):
    page = {"data": [{"id": "1", "author_id": "7", "text": "Oh", "created_at": at(0)}],
            "includes": {"users": [{"id": "7", "username": "ann",
                                    "public_metrics": {"followers_count": 12}}]}}
    assert daemon.post("/v1/preview", page).ok()["sample"][0]["account"] == "ann"
    load(daemon, page)
    assert daemon.get(G).ok()["posts"][0]["followers"] == 12


@pytest.mark.parametrize("body, platform, url", [
    ([telethon(7, 1, 0, "word " * 3000)], "telegram", None),
    (table({"Platform": "Twitter", "user": "ann", "text": "word " * 3000}), "x", None),
    (table({"platform": "Gab", "user": "ann", "text": "word " * 3000}), "gab", None),
    (table({"user": "ann", "link": "https://t.me/ann/7", "text": "word " * 3000}), "telegram",
     "https://t.me/ann/7"),
    ([{"id": "71", "desc": "word " * 3000, "createTime": 1710406800,
       "author": {"uniqueId": "ann"}}], "tiktok", "https://www.tiktok.com/@ann/video/71")],
    ids=range(5))
def test_a_post_has_its_platform_its_address_and_its_whole_text(daemon, body, platform, url):
    load(daemon, body)
    [post] = daemon.get(G).ok()["posts"]
    assert (post["platform"], post.get("url"), len(post["text"].split())) == (platform, url, 3000)


def many_tweets():
    """Some megabytes, with a page that is too long for one stretch of the reader."""
    lines = [json.dumps(v2(n % 60, f"u{n}") | {"id": str(n), "text": f"{PROSE * 5} {LINK}/{n % 7}"},
                        indent=1 if n % 100 == 0 else None) for n in range(6000)]
    page = {"data": [json.loads(line) for line in lines[3500:5900]]}
    return lines[:3500] + [json.dumps(page)] + lines[5900:]


@pytest.mark.threads
def test_a_large_file_of_lines_reads_as_the_same_posts_in_a_list(daemon):
    lines = many_tweets()
    assert load(daemon, "\n".join(lines))["posts"] == 6000
    told = [story(cascade) for cascade in cascades(daemon)]
    daemon.delete("/v1/graphs/g")
    assert stories(daemon, "[" + ",".join(lines) + "]") == sorted(told) and len(told) == 7


@pytest.mark.threads
def test_a_fault_deep_in_a_large_file_names_its_line(daemon):
    before = "\n".join(many_tweets()[:3000])
    problem = daemon.post(G, before + '\n{"id": oops}\n' + before).problem(400, "invalid_json")
    assert problem["line"] == before.count("\n") + 2
