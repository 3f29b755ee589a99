"""Chats, the archives that platforms give their users, and links as an import compares them."""
import csv
import io
import zipfile

import pytest

from support.data import ROOT
from support.posts import cascades, load, story

MISREAD = ROOT / "tests" / "data" / "misread"


@pytest.fixture(autouse=True)
def no_graph(daemon):
    daemon.delete("/v1/graphs/g")


def archive(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return file.getvalue()


def page(title, *messages):
    """Each message is its number, sender, clock, text, and whom it forwards."""
    return (f'<!DOCTYPE html><div class="page_header"><div class="text bold">{title}</div></div>'
            '<div class="history">' + "".join(
                f'<div class="message default clearfix" id="message{number}"><div class="body">'
                f'<div class="pull_right date details" title="04.03.2024 {clock} UTC+01:00"></div>'
                f'<div class="from_name">{sender}</div>' + bool(origin) * (
                    f'<div class="forwarded body"><div class="from_name">{origin}<span '
                    'class="date details" title="04.03.2024 09:00:00 UTC+01:00"></span></div>')
                + f'<div class="text">{text}</div></div></div>'
                for number, sender, clock, text, origin in messages))


def test_telegram_s_pages_are_read_together_and_a_forward_joins_its_post(daemon):
    load(daemon, archive({
        "chats/chat_1/messages.html": page("Alder", (1, "Alder", "09:00:00", "Shut", "")),
        "chats/chat_2/messages.html": page("Birch", (1, "Birch", "09:05:00", "Shut", "Alder")),
        "chats/chat_2/messages2.html": page("Birch", (2, "Cy", "09:09:00", "Shut", "Alder")),
        "export_results.html": "<p>", "chats/chat_2/files/prices.csv": "a,b\n"}))
    [cascade] = cascades(daemon)
    assert story(cascade) == "Alder Birch<Alder Cy<Alder"
    assert cascade["active"][0]["time"] == "2024-03-04T08:00:00Z"


CHAT = "[03/04/2024, 09:00:07] Ann: See a.org/2024/x\n[03/04/2024, 09:05:07] Bo: a.org/2024/x\n"


@pytest.mark.parametrize("body", [
    CHAT.encode("utf-16"), archive({"_chat.txt": CHAT, "0001-AUDIO.opus": "x", "Cy.vcf": "x"})],
    ids=["utf-16", "zip"])
def test_a_chat_s_dates_heed_the_order_and_the_zone(daemon, body):
    assert "date_order" in daemon.post("/v1/graphs/g/posts", body).body.decode()
    load(daemon, body, date_order="dmy", timezone="Europe/Berlin")
    [cascade] = cascades(daemon)
    assert (story(cascade), cascade["active"][0]["time"]) == ("Ann Bo", "2024-04-03T07:00:07Z")


@pytest.mark.parametrize("kind", ["whatsapp", "telegram"])
def test_no_message_of_a_long_chat_is_lost_or_cut(daemon, kind):
    said = [(f"Жанна {n}", f"{'ё' * (n % 37)} a.org/{n // 2}") for n in range(3000)]
    body = "".join(f"14.03.24, 09:00 - {sender}: Hello\n{text}\n" for sender, text in said) \
        if kind == "whatsapp" else \
        page("A", *((n, sender, "09:00:00", text, "") for n, (sender, text) in enumerate(said)))
    report = load(daemon, body, dry_run="true")
    assert (report["posts"], report["cascades"], report["lone_posts"]) == (3000, 1500, 0)


def test_an_archive_s_other_files_are_passed_over(daemon):
    load(daemon, archive({"actor.json": "{}", "likes.json": "{}", "bookmarks.json": "{}",
                          "outbox.json": (MISREAD / "mastodon-outbox.json").read_bytes()}))
    with zipfile.ZipFile(MISREAD / "x-archive.zip") as packed:
        tweets = packed.read("data/tweets.js")
        load(daemon, archive({"data/like.js": "window.YTD.like.part0 = []",
                              "data/tweets-part1.js": tweets.replace(b"part0", b"part1"),
                              "data/tweets.js": "window.YTD.tweets.part0 = []",
                              "data/account.js": packed.read("data/account.js")}))
    assert sorted(cascade["source"] for cascade in cascades(daemon)) == \
        ["alder_desk", "alder_desk@other.example"]


def test_pairs_of_links_are_one_message_or_not(daemon):
    for pair in csv.DictReader((MISREAD / "link-pairs.csv").read_text().splitlines()):
        body = (f"user,time,text\nann,1700000000,See {pair['first']}\n"
                f"bob,1700000060,{pair['second']} too\n")
        report = load(daemon, body, dry_run="true")
        assert report["cascades"] == (pair["one_message"] == "true"), pair


def test_a_link_to_a_post_stands_for_its_author_in_a_list(daemon):
    daemon.upload("g", "ann,bo\nbo,cy\n").ok()
    reply = daemon.detect("g", ["https://x.com/Ann/status/12", "x.com/bo/with_replies", "cy"])
    assert reply.ok()["candidates"][0]["node"] == "ann"
    assert "ids_respelled" in reply.warnings and "unknown_nodes" not in reply.warnings
    reply = daemon.detect("g", ["https://youtu.be/AAAAAAAAAAA", "bo", "cy"])
    assert not any("youtu" in lead["node"] for lead in reply.ok()["candidates"])
