"""Files of each kind: recognised, previewed, added and undone."""
import gzip
import io
import json
import zipfile

from support.browser import frozen
from support.data import ROOT

# The first column follows the second.
FOLLOWS = "bo,ana,0.6\nana,bo,0.2\ncy,bo,0.5\ndee,cy,0.3\ndee,dee,0.1\n"
POSTS = """post_id,username,created_at,retweeted_id,text
1,ana,2026-03-01 09:00,,The bridge is closed
2,bo,2026-03-01 09:04,1,The bridge is closed
3,cy,2026-03-01 09:30,1,The bridge is closed
4,ana,2026-03-02 12:00,,Free tickets for all
5,cy,2026-03-02 12:10,4,Free tickets for all
"""
MISREAD = ROOT / "tests" / "data" / "misread"


def messages(daemon, graph):
    """Each message's sharers, in order."""
    return sorted([share["node"] for share in cascade["active"]]
                  for cascade in daemon.get(f"/v1/graphs/{graph}/cascades").ok()["cascades"])


def one_message(number):
    return ("post_id,account,time,parent_id,text\n"
            f"{number}0,first{number},2026-03-0{number}T09:00Z,,Story number {number}\n"
            f"{number}1,second{number},2026-03-0{number}T09:05Z,{number}0,\n")


def test_follows_then_sharers(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop(".drop", "My föllows.csv", FOLLOWS)
    page.press("Add follows")
    assert page.shown("[name=direction]:invalid") and not page.shown("#notices")
    page.pick("direction", "reverse")
    page.says("#file-rows", "messages pass from bo to cy")
    page.press("Add follows")
    page.says("#notices", "My-follows is ready, with 4 accounts and 4 follows")
    assert "Self-loops dropped: 1" in page.text("#notices")

    page.drop("#sharers", "shared.txt", "cy\r\nbo\r\nana\r\n".encode("utf-16"))
    page.click("#file-run")
    assert [name for name, _ in page.leads()] == ["ana", "bo"]


def test_an_import_is_searched_and_undone(page, start):
    daemon = start()
    page.open(daemon.url)
    page.find("#claim")
    page.choose("#claim-file", "town.csv.gz", gzip.compress(POSTS.encode()))
    page.says("#file-rows", "bo reshared ana")
    page.pick("timezone", "Asia/Tokyo")
    page.says("#file-rows", "bo reshared ana · 1 Mar 2026, 09:04")
    page.press("Import posts")
    page.says("#notices", "Imported 5 posts by 3 accounts, in 2 messages")
    page.tab("messages")
    assert page.texts("#messages .size") == ["3 sharers", "2 sharers"]
    assert page.texts("#starters .muted")[0] == "started 2 · joined 0"
    listed = daemon.get("/v1/graphs/town/cascades", format="summary").ok()["cascades"]
    assert listed[0]["first_time"].startswith("2026-03-01T00:00:00")

    page.type("#message-search", "TICKET")
    page.until(lambda: page.texts("#messages .label") == ["Free tickets for all"])
    page.click("#messages a")
    assert page.leads()[0][0] == "ana"
    page.driver.back()
    page.until(lambda: page.texts("#messages .label") == ["Free tickets for all"])

    page.tab("data")
    page.says(".import strong", "town.csv.gz")
    page.press("Undo")
    page.click("#confirm-yes")
    page.says("#notices", "undone")
    assert daemon.get("/v1/graphs/town").ok()["cascades"] == 0


def test_pickers_correct_the_columns(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop(".drop", "odd.csv", "source,target,other,weight\na,b,x,0.5\nb,c,y,oops\n")
    page.says("#file-notes", "oops")
    assert page.shown("#file-run:disabled")
    page.pick("weight", "none")
    page.pick("target", "other")
    page.pick("direction", "forward")
    page.press("Add follows")
    page.says("#notices", "4 accounts and 2 follows")
    edges = daemon.get("/v1/graphs/odd/edges").text.split()[1:]
    assert sorted(edge[:3] for edge in edges) == ["a,x", "b,y"]


def test_past_messages_join_a_graph(page, start):
    daemon = start()
    daemon.upload("g", FOLLOWS, direction="reverse").ok()
    page.open(daemon.url)
    page.drop("#sharers", "past.csv", "cascade,node,time\nm,ana,1700000000\nm,bo,1700000060\n")
    page.click("#file-run")
    page.says("#claim-messages", "2 sharers")

    page.drop("header", "more.csv", "cascade,node,time\nm,cy,1700000000\nm,dee,1700000060\n")
    page.press("Add messages")
    page.says("#confirm", "takes the place of any message with the same id")
    page.keys("ESCAPE")
    page.settle()
    assert messages(daemon, "g") == [["ana", "bo"]]


def test_a_file_imported_twice_offers_no_undo(page, start):
    daemon = start()
    page.open(daemon.url)
    page.add("town.csv", POSTS)
    assert page.texts("#notices button") == ["Undo"]
    for name, content in ("again.csv", POSTS), ("part.csv", POSTS[:POSTS.index("4,ana")]):
        page.add(name, content)
        assert "Nothing was new" in page.text("#notices") and not page.shown("#notices button")
    page.add("more.csv", POSTS + "6,dee,2026-03-02 12:20,4,\n")
    assert "New to town: 1" in page.text("#notices")
    page.press("Undo")
    page.says("#confirm", "the import of more.csv")
    page.click("#confirm-yes")
    page.says("#notices", "undone")
    assert messages(daemon, "town") == [["ana", "bo", "cy"], ["ana", "cy"]]


def test_a_second_days_sheet_adds_to_the_first_and_can_be_undone(page, start):
    daemon = start()
    page.open(daemon.url)
    for name in "sheet-monday.csv", "sheet-tuesday.csv":
        page.add(name, (MISREAD / name).read_bytes())
    assert messages(daemon, "sheet-monday") == [["ana", "bo", "cy", "fay", "gus"], ["di", "ed"]]
    page.press("Undo")
    page.click("#confirm-yes")
    page.says("#notices", "undone")
    assert messages(daemon, "sheet-monday") == [["ana", "bo", "cy"], ["di", "ed"]]


def test_no_file_is_lost(page, start):
    key = "a-key-for-this-test-only"
    daemon = start("--api-key-file", page.write("keys", key), key=key)
    daemon.upload("other", FOLLOWS, direction="reverse").ok()
    daemon.post("/v1/graphs/town/posts", one_message(1)).ok()
    page.open(daemon.url)
    page.says("#notices", "needs a key")
    page.drop_all("header", {f"{number}.csv": one_message(number) for number in (2, 3)})
    page.says("#waiting", "2.csv, 3.csv")
    page.type("#key", "wrong\n")
    page.says("#notices", "not known")
    page.type("#key", key + "\n")
    page.says("#file-rows", "first2")
    page.select("#graph", "town")
    page.until(lambda: page.find("#file-graph").get_property("value") == "town")
    page.tab("messages")
    page.press("Go on")
    page.says("#file-rows", "first2")
    page.settle()
    with frozen(daemon):
        page.press("Import posts")
        page.drop("header", "4.csv", one_message(4))
        page.says("#file-line", "4.csv")
    for number in 3, 4:
        page.says("#file-rows", f"first{number}")
        page.settle()
        page.press("Import posts")
    page.says("#notices", "4.csv")
    assert page.texts("#notices strong") == ["2.csv", "3.csv", "4.csv"]
    assert messages(daemon, "town") == [[f"first{n}", f"second{n}"] for n in (1, 2, 3, 4)]
    assert all("401" in complaint for complaint in page.complaints())


def test_an_import_says_which_sources_and_cases_it_changed(page, start):
    def dam(**times):
        return "account,time,text,link\n" + "".join(
            f"{account},2026-03-01T{time}Z,Dam has burst,https://ex.org/dam\n"
            for account, time in times.items())

    page.open(start().url)
    page.add("a.csv", dam(bo="09:00", cy="09:30"))
    page.click("#claim-messages a")
    page.save("The dam")
    page.add("b.csv", dam(ana="08:00"))
    sources, cases = page.texts("#notices .warning")[-2:]
    assert "1 known message now has another first account" in sources
    assert "ana, in place of bo" in sources and "1 saved case: The dam" in cases
    page.tab("cases")
    page.says("#cases .tag", "differs")
    page.click("#cases a")
    assert page.leads()[0][0] == "bo"
    page.press("Show it")
    page.until(lambda: page.leads()[0][0] == "ana")


def test_own_headings_and_dates_with_the_day_first(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop(".drop", "own.csv", (MISREAD / "sheet-own-headings.csv").read_bytes())
    assert page.find("#file-kind").get_property("value") == "posts"
    page.pick("account", "Quem")
    page.pick("time", "Quando")
    page.says("#file-notes .error", "“Order of dates”")
    page.pick("date_order", "dmy")
    page.says("#file-rows", "3 Apr 2025, 09:15")
    page.pick("time", "none")
    assert "2025" not in page.text("#file-rows") and not page.shown("#file-notes .error")
    page.pick("time", "Quando")
    page.press("Import posts")
    page.says("#notices", "Imported")
    assert daemon.get("/v1/graphs/own/posts").ok()["posts"][0]["time"] == "2025-04-03T09:15:00Z"

    page.trace("ana, 03/04/2025 09:15\nbo, 03/04/2025 09:40")
    page.refused(400)
    page.pick("date_order", "mdy")
    page.click("#file-run")
    page.says("#leads .sighting", "4 Mar 2025, 09:15")


def test_an_archive_that_names_no_author_is_given_one(page, start):
    page.open(start().url)
    page.drop(".drop", "tweets.js", (MISREAD / "x-archive-tweets.js").read_bytes())
    page.says("#file-notes .error", "One account wrote them all")
    page.pick("account", "@")
    page.type("#file-form [name=author]", "ana\t")
    page.says("#file-rows", "ana ")
    assert not page.shown("#file-notes .error, #file-run:disabled")


def test_a_late_row_settles_the_order_of_dates(page, start):
    rows = "".join(f"user{i},03/04/2025 09:15,{'word ' * 200}{i}\n" for i in range(1200))
    page.open(start().url)
    page.drop(".drop", "long.csv", f"account,time,text\n{rows}last,25/04/2025 09:15,The end\n")
    page.says("#file-rows", "3 Apr 2025, 09:15")
    assert not page.shown("#file-notes .error")


def test_the_preview_takes_what_the_import_takes_and_reads_it_alike(page, start):
    page.open(start("--max-request", "1M").url)
    chat = {"name": "Harbour News", "type": "public_channel", "id": 7, "messages": [
        {"id": i, "type": "message", "date": "2026-03-01T09:00:00", "date_unixtime": "1772355600",
         "from": "Harbour News", "from_id": "channel7", "text": f"Notice {i} " + "word " * 200}
        for i in range(1, 3000)]}
    page.drop(".drop", "result.json", json.dumps(chat, indent=1))
    page.says("#file-rows", "Notice 1 ")
    page.press("Skip this file")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("result.json", json.dumps(chat))
    page.drop(".drop", "export.zip", packed.getvalue())
    page.says("#file-notes", "too large to preview")
    page.refused(413)
    page.press("Import posts")
    page.says("#notices", "Imported 2,999 posts")

    export = (ROOT / "tests" / "data" / "exports" / "x-api-v2-page.json").read_bytes()
    page.drop(".drop", "page.json", export)
    page.says("#file-name", "page.json")
    previewed = {row.split()[0] for row in page.until(lambda: page.texts("#file-rows li"))}
    assert previewed <= {user["username"] for user in json.loads(export)["includes"]["users"]}


def test_what_may_be_misread_is_in_the_open(page, start):
    daemon = start()
    page.open(daemon.url)
    page.add("odd.csv", "post_id,account,time,parent_id,text\n1,river_watch,2026-03-01 09:00,,Hi\n"
             "2,bo,2026-03-01T09:04Z,1,\n3,,2026-03-01 09:05,1,\n")
    assert "1 row left out" in page.text("#notices .warning")

    page.trace("account,time\nriver_wach,2026-03-01 09:00\nbo,2026-03-01T09:04Z\n"
               "1.23457E+17,2026-03-01 09:05")
    seen = " ".join(page.texts("#caveats > .notice"))
    assert "Did you mean river_watch?" in seen and "offset" in seen and "rounded" in seen
    assert "river_wach" in page.text("#strangers")
    page.press("Yes, correct it")
    page.until(lambda: "river_wach" not in page.text("#caveats"))
    assert page.leads()[0][0] == "river_watch"


def test_a_bare_date_has_no_hour(page, start):
    page.driver.execute_cdp_cmd("Emulation.setTimezoneOverride", {"timezoneId": "America/Lima"})
    try:
        page.open(start().url)
        page.drop(".drop", "days.csv", "post_id,account,time,parent_id,text\n"
                  "1,ana,2026-03-01,,The bridge is closed\n2,bo,2026-03-02,1,\n")
        seen = [page.text("#file-rows li")]
        page.press("Import posts")
        assert page.text("#claim-messages .muted").startswith("1")
        page.click("#claim-messages a")
        seen += [page.text("#leads .sighting"), page.text("#first-post")]
        page.claim("The bridge is closed")
        seen += [page.text("#matches"), page.text("#story")]
        assert [text for text in seen if "1 Mar 2026" not in text or ":00" in text] == []
    finally:
        page.driver.execute_cdp_cmd("Emulation.setTimezoneOverride", {"timezoneId": ""})


def test_nothing_is_destroyed_without_a_yes(page, start):
    daemon = start()
    daemon.upload("g", "x,y\ny,z\n", header="false").ok()
    page.open(daemon.url + "/#data")
    page.press("Delete")
    page.says("#confirm", "its saved cases go too")
    page.keys("ENTER")  # Cancel has the focus
    page.press("Add to it")
    page.drop(".drop", "new.csv", FOLLOWS)
    page.pick("direction", "reverse")
    page.press("Add follows")
    page.says("#confirm", "Replace the follows of g?")
    page.keys("ESCAPE")
    page.settle()
    assert daemon.get("/v1/graphs/g").ok()["nodes"] == 3
    page.press("Add follows")
    page.click("#confirm-yes")
    page.says("#notices", "4 accounts")

    page.tab("data")
    page.press("Delete")
    page.click("#confirm-yes")
    page.find("#claim")
    assert daemon.get("/v1/graphs").ok()["graphs"] == []


def test_an_upload_shows_its_progress_and_can_be_cancelled(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop(".drop", "big.txt", "".join(f"{i} {i + 1}\n" for i in range(400_000)))
    page.pick("direction", "reverse")
    page.driver.set_network_conditions(latency=0, download_throughput=-1, upload_throughput=50_000)
    try:
        page.press("Add follows")
        page.until(lambda: 0 < page.find("#progress progress").get_property("value") < 1)
        page.click("#progress button")
        page.settle()
    finally:
        page.driver.delete_network_conditions()
    assert daemon.get("/v1/graphs").ok()["graphs"] == [] and not page.shown(".error")
