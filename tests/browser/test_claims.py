"""From a claim to who made it first, the pages around it, and the report that rests on it."""
import hashlib
import json

from support.data import ROOT

CLAIM = "fire at Maple Mall"
WITNESS = "Smoke everywhere, there is a fire at Maple Mall, by the east doors"
WIRE = "BREAKING: fire at Maple Mall. " + "Crews are on the scene. " * 8 + "More to follow."
HEADINGS = "post_id,account,time,parent_id,text,post_url\n"
CHANNELS = HEADINGS + f'''1,witness,2026-03-01T09:00Z,,"{WITNESS}",https://chat.example/witness/1
2,baker,2026-03-01T10:00Z,,Fresh rolls from seven,https://chat.example/baker/2
3,florist,2026-03-02T08:00Z,,Tulips are back at our stall,https://chat.example/florist/3
'''
ADDRESS = "https://x.com/bigwire/status/100"
NEWS = HEADINGS + f"100,bigwire,2026-03-01T09:29Z,,{WIRE},{ADDRESS}\n" + "".join(
    f"{101 + i},reader{i},2026-03-01T09:{30 + i}Z,100,,\n" for i in range(12))


def collected(page, start):
    daemon = start()
    for platform, rows in ("telegram", CHANNELS), ("x", NEWS):
        daemon.post("/v1/graphs/town/posts", rows, platform=platform, file=f"{platform}.csv").ok()
    page.open(daemon.url)
    return daemon


def ticked(page):
    return page.texts(".match:has(:checked) .who")


def test_the_verdict_follows_the_ticks(page, start):
    collected(page, start)
    assert page.find("main :is(textarea, input, a)").get_attribute("id") == "claim"
    page.claim(CLAIM)
    assert page.texts(".match:has(:checked) .post-text") == [WITNESS, WIRE]
    assert page.texts(".match:has(:checked) .post-head .muted") == [
        "Telegram · 1 Mar 2026, 09:00", "X · 1 Mar 2026, 09:29 · 12 reshares"]
    assert "witness" in page.text("#headline")
    steps = page.texts("#story li")
    assert "09:00It is first seen on Telegram, from witness" in steps[0]
    assert "09:29It reaches X, from bigwire" in steps[1] and "gets 12 reshares" in steps[2]
    assert steps[-1].startswith("Collect next")

    page.click(".match :checked")
    page.says("#headline", "bigwire")
    page.settle()
    assert ticked(page) == ["bigwire"] and page.shown(".match.apart input:focus")
    assert "Telegram" not in page.text("#story .arrival")
    page.reload()
    assert ticked(page) == ["bigwire"]
    page.press("Undo")
    page.says("#headline", "witness")

    text = page.download("csv")
    page.tab("data")
    page.drop("header", "claim.csv", text)
    page.says("#answer-title", CLAIM)
    assert ticked(page) == ["witness", "bigwire"] and not page.shown("#notices")


def test_a_link_and_a_claim_that_nobody_made(page, start):
    collected(page, start)
    page.claim(ADDRESS)
    assert "bigwire" in ticked(page)
    page.claim("submarine in the reservoir")
    assert ticked(page) == [] and not page.shown("#headline bdi, #leads")
    page.press("Report")
    page.says("#report-scope", "No post matches")
    page.settle()
    page.press("Back to the answer")
    page.press("Reword")
    assert page.find("#claim").get_property("value") == "submarine in the reservoir"


def test_a_message_shows_earlier_posts_and_leads_to_its_claim(page, start):
    daemon = start()
    daemon.post("/v1/graphs/g/posts",
                (ROOT / "tests" / "data" / "claims" / "reworded.csv").read_bytes()).ok()
    page.open(daemon.url)
    page.click("#claim-messages a")
    assert "bigwire" in page.text("#headline") and "witness" in page.texts(".verdict #earlier .who")
    page.press("Who made this claim first?")
    page.until(lambda: page.texts("#matches .who") == ["witness", "bigwire"])
    if "witness" not in ticked(page):
        page.click("#matches input")
    page.says("#headline", "witness")


def test_an_account_has_posts_and_partners_and_can_be_erased(page, start):
    daemon = start()
    seconds = {"ana": "00", "bo": "05", "cy": "50"}
    daemon.post("/v1/graphs/g/posts", "account,time,text,link\n" + "".join(
        f"{account},2026-03-0{day}T09:00:{second}Z,Story {day},https://ex.org/{day}\n"
        for day in (1, 2, 3) for account, second in seconds.items())).ok()
    page.open(daemon.url + "/#account?graph=g&id=ana")
    page.says("#account-name", "ana")
    assert page.texts("#account-posts .post-text") == ["Story 1", "Story 2", "Story 3"]
    assert page.texts("#account-partners a span") == ["bo", "3 messages"]
    page.press("Erase")
    page.says("#confirm", "cannot be undone")
    page.keys("ENTER")  # Cancel has the focus
    assert len(daemon.get("/v1/graphs/g/posts", account="ana").ok()["posts"]) == 3
    page.press("Erase")
    page.click("#confirm-yes")
    page.says("#notices", "That changed 3 posts")
    assert sorted(page.texts("#starters .label")) == ["bo", "cy"]
    assert daemon.get("/v1/graphs/g/posts", account="ana").ok()["posts"] == []


def test_a_case_and_its_report_outlive_their_import(page, start):
    daemon = collected(page, start)
    page.click("#claim-messages a")
    page.save("The fire")
    link = page.driver.current_url
    page.press("Report")
    page.settle()
    table = page.text("#report-posts")
    for part in (WIRE, ADDRESS, "1 Mar 2026, 09:29", "x.csv",
                 hashlib.sha256(NEWS.encode()).hexdigest()):
        assert part in table
    for imported in daemon.get("/v1/graphs/town/imports").ok()["imports"]:
        daemon.delete(f"/v1/graphs/town/imports/{imported['id']}").ok()

    page.open(link)
    assert page.text("#first-post .post-text") == WIRE
    assert page.find("#leads [target]").get_attribute("href") == ADDRESS
    page.press("Report")
    assert page.text("#report-posts") == table


def test_the_reports_picture_names_only_its_leads(page, start):
    collected(page, start)
    page.click("#claim-messages a")
    page.press("Report")
    timeline = page.text("#report-picture > svg")
    page.trace(json.dumps([{"node": f"reader{i}", "via": "bigwire"} for i in range(12)]))
    page.press("Report")
    for picture in timeline, page.text("#report-picture > svg"):
        assert "bigwire" in picture and "reader" not in picture
    page.settle()


def test_a_report_measures_its_own_settings_on_its_own_data(page, start):
    daemon = start()
    daemon.post("/v1/graphs/g/posts",
                (ROOT / "server" / "console" / "sample-posts.csv").read_bytes()).ok()
    sharers = [share["node"] for share in daemon.get("/v1/graphs/g/cascades/1001").ok()["active"]]
    page.open(daemon.url + "/#trace")
    page.trace("\n".join(sharers[1:]))
    page.answer("missing", "first")
    page.save("Measured")
    measured = page.driver.current_url.replace("#answer", "#report")
    page.press("Report")
    row = page.until(lambda: page.texts("#report-accuracy tbody tr:first-child > *"))
    assert row[0] == "As in this answer: told that the first post is missing"
    expected, = daemon.evaluate("g", on="history", trials=200, times=False, via=False,
                                source_listed=False, methods=["auto"])["methods"]
    assert abs(float(row[2].split("%")[0]) - 100 * expected["top1"]["mean"]) <= 0.5
    record = page.text("#report-accuracy")

    other = daemon.post("/v1/graphs/g/cases", {"request": {"active": sharers}}).ok()["id"]
    daemon.post("/v1/graphs/g/posts", CHANNELS, platform="telegram").ok()
    jobs = len(daemon.get("/v1/jobs").ok()["jobs"])
    page.open(measured)
    assert page.text("#report-accuracy") == record
    page.open(f"{daemon.url}/#report?graph=g&case={other}")
    page.says("#report-accuracy", "Not measured when the case was saved")
    assert len(daemon.get("/v1/jobs").ok()["jobs"]) == jobs
    page.press("Test on today’s data")
    page.says("#report-accuracy", "for today’s data, not for the data that gave this answer")
