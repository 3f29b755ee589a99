"""Files of each kind: recognised, previewed, added and undone."""
import gzip

# The first column follows the second.
FOLLOWS = "bo,ana,0.6\nana,bo,0.2\ncy,bo,0.5\ndee,cy,0.3\ndee,dee,0.1\n"
POSTS = """post_id,username,created_at,retweeted_id,text
1,ana,2026-03-01 09:00,,The bridge is closed
2,bo,2026-03-01 09:04,1,The bridge is closed
3,cy,2026-03-01 09:30,1,The bridge is closed
4,ana,2026-03-02 12:00,,Free tickets for all
5,cy,2026-03-02 12:10,4,Free tickets for all
"""


def pick(page, name, value):
    page.select(f"#file-form [name={name}]", value)
    page.settle()


def test_follows_then_sharers(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop("#welcome .drop", "My föllows.csv", FOLLOWS)
    page.press("Add follows")
    assert page.shown("[name=direction]:invalid") and not page.shown("#notices")
    pick(page, "direction", "reverse")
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
    page.find("#welcome")
    page.choose("#file", "town.csv.gz", gzip.compress(POSTS.encode()))
    page.says("#file-rows", "bo reshared ana")
    pick(page, "timezone", "Asia/Tokyo")
    page.says("#file-rows", "bo reshared ana · 1 Mar 2026, 09:04")
    page.press("Import posts")
    page.says("#notices", "Imported 5 posts by 3 accounts, in 2 messages")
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
    page.press("Undo")
    page.click("#confirm-yes")
    page.says("#notices", "undone")
    assert daemon.get("/v1/graphs/town").ok()["cascades"] == 0


def test_pickers_correct_the_columns(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop("#welcome .drop", "odd.csv", "source,target,other,weight\na,b,x,0.5\nb,c,y,oops\n")
    page.says("#file-notes", "oops")
    assert page.shown("#file-run:disabled")
    pick(page, "weight", "none")
    pick(page, "target", "other")
    pick(page, "direction", "forward")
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
    page.says("#messages", "2 sharers")
    assert daemon.get("/v1/graphs/g").ok()["cascades"] == 1


def test_nothing_is_destroyed_without_a_yes(page, start):
    daemon = start()
    daemon.upload("g", "x,y\ny,z\n", header="false").ok()
    page.open(daemon.url + "/#data")
    page.press("Delete")
    page.says("#confirm", "its saved cases go too")
    page.keys("ENTER")  # Cancel has the focus
    page.press("Add to it")
    page.drop("#welcome .drop", "new.csv", FOLLOWS)
    pick(page, "direction", "reverse")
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
    page.find("#welcome")
    assert daemon.get("/v1/graphs").ok()["graphs"] == []


def test_an_upload_shows_its_progress_and_can_be_cancelled(page, start):
    daemon = start()
    page.open(daemon.url)
    page.drop("#welcome .drop", "big.txt", "".join(f"{i} {i + 1}\n" for i in range(400_000)))
    pick(page, "direction", "reverse")
    page.driver.set_network_conditions(latency=0, download_throughput=-1, upload_throughput=50_000)
    try:
        page.press("Add follows")
        page.until(lambda: 0 < page.find("#progress progress").get_property("value") < 1)
        page.click("#progress button")
        page.settle()
    finally:
        page.driver.delete_network_conditions()
    assert daemon.get("/v1/graphs").ok()["graphs"] == [] and not page.shown(".error")
