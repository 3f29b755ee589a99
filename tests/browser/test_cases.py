"""Checking leads, and keeping the work: through reloads, saved cases and downloads."""
import csv
import io
import json

import pytest

from support.browser import frozen

# hub is followed by all the sharers, who do not follow each other.
EDGES = [*(["hub", name, 0.6] for name in ("ana", "bo", "cy", "dee")),
         ["rival", "ana", 0.5], ["rival", "bo", 0.5], ["ana", "eve", 0.5], ["eve", "ana", 0.1]]
SHARERS = ("ana, 2026-03-01 09:15\nbo, 2026-03-01 09:20\ncy, 2026-03-01 09:40\n"
           "dee, 2026-03-01 10:00\neve, 2026-03-01 10:30")


def traced(page, daemon):
    daemon.upload("g", {"edges": EDGES}).ok()
    page.open(daemon.url)
    page.trace(SHARERS)
    page.answer("missing", "first")
    assert page.leads()[0][0] == "hub"
    return daemon


def test_a_check_ranks_again_and_back_undoes_it(page, start):
    daemon = traced(page, start())
    before = page.leads()
    page.press("It did not")
    page.says("#checks", "hub did not share it")
    after = page.leads()
    assert "hub" not in dict(after)
    page.reload()
    assert page.leads() == after and page.shown("[name=missing][value=first]:checked")
    page.driver.back()
    page.until(lambda: page.leads() == before)

    page.press("It shared")
    page.paste("#leads [type=datetime-local]", "2026-03-01T09:00")
    page.press("Rank again")
    page.says("#checks", "hub shared it: 1 Mar 2026, 09:00")
    assert page.text("#headline").startswith("hub ") and "6 sharers" in page.text("#answer-scope")
    assert page.text("#leads .sighting") == "Shared: 1 Mar 2026, 09:00"
    page.press("Undo")
    page.says("#answer-scope", "5 sharers")

    page.tab("trace")
    page.reload()
    assert page.find("#sharers").get_property("value") == SHARERS
    page.tab("cases")
    page.press("Go back to it")
    page.says("#answer-scope", "5 sharers")
    assert daemon.get("/v1/graphs/g/cases").ok()["cases"] == []


def request_of(page):
    return json.loads(page.download("json"))["case"]["request"]


def test_the_questions_set_their_fields(page, start):
    traced(page, start())
    assert not page.shown("[name=ongoing], [name=method], #copy-curl")
    assert "late_start" not in request_of(page)
    page.answer("missing", "several")
    page.answer("ongoing", "yes")
    page.answer("sources", "yes")
    request = request_of(page)
    assert [request[name] for name in ("source_listed", "late_start", "ongoing", "sources")] == [
        False, True, True, "auto"]
    for question in "missing", "ongoing", "sources":
        page.answer(question, "default")
    assert set(request_of(page)) == {"active", "top_k", "explain"}


def test_a_double_click_rules_out_one_account(page, start):
    traced(page, start())
    x, y = page.centre("#leads .check button:last-child")

    def click(count, x, y):
        for kind in "mousePressed", "mouseReleased":
            page.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {
                "type": kind, "x": x, "y": y, "button": "left", "clickCount": count})

    click(1, x, y)
    page.says("#checks", "hub did not share it")
    page.settle()
    click(2, *page.centre("#leads .check button:last-child"))
    page.settle()
    assert request_of(page)["inactive"] == ["hub"]


def test_answers_given_while_ranking_all_count(page, start):
    daemon = traced(page, start())
    page.press("More questions")
    with frozen(daemon):
        page.press("It did not")
        page.click("[name=ongoing][value=yes]")
        page.click("[name=missing][value=several]")
    page.says("#checks", "hub did not share it")
    page.settle()
    request = request_of(page)
    assert (request["inactive"], request["ongoing"], request["late_start"]) == (["hub"], True, True)
    assert len(page.shown("[value=yes]:checked, [value=several]:checked")) == 2


def saved_case(page, daemon):
    """The path of a case that is open on the page."""
    traced(page, daemon)
    page.save("Bridge", "Mine.")
    return "/v1/graphs/g/cases/" + daemon.get("/v1/graphs/g/cases").ok()["cases"][0]["id"]


def edit(page, field, text):
    page.press("Title and notes")
    page.type(f"#case-{field}", text)
    page.press("Save changes")


def test_a_colleagues_words_are_never_overwritten(page, start):
    daemon = start()
    path = saved_case(page, daemon)
    daemon.request("PATCH", path, {"notes": "Mine. Theirs."}).ok()
    edit(page, "title", "Harbour bridge")
    page.says("#case-words", "Mine. Theirs.")
    assert [daemon.get(path).ok()[name] for name in ("title", "notes")] == [
        "Harbour bridge", "Mine. Theirs."]

    daemon.request("PATCH", path, {"notes": "They called the police."}).ok()
    edit(page, "notes", "I called the port.")
    page.says("#case-clash", "someone changed this case")
    assert daemon.get(path).ok()["notes"] == "They called the police."
    page.press("Save changes")
    page.says("#case-words", "port")
    assert daemon.get(path).ok()["notes"] == "They called the police.\n\nI called the port."

    page.tab("cases")
    daemon.request("PATCH", path, {"notes": "Keep this."}).ok()
    page.press("Delete")
    page.click("#confirm-yes")
    page.says("#notices", "was not deleted")
    page.refused(412)
    assert daemon.get(path).ok()["notes"] == "Keep this."


def test_notes_outlive_a_case_that_was_deleted_meanwhile(page, start):
    daemon = start()
    daemon.delete(saved_case(page, daemon)).ok()
    edit(page, "notes", "An hour of work")
    page.says("#notices", "Someone has deleted this case")
    page.refused(404, 404)
    page.press("Save case")
    page.press("Save")
    page.says("#notices", "Saved")
    saved, = daemon.get("/v1/graphs/g/cases").ok()["cases"]
    assert (saved["title"], saved["notes"]) == ("Bridge", "An hour of work")


def test_dismissed_edits_are_kept_and_not_printed(page, start):
    saved_case(page, start())
    page.press("Title and notes")
    page.type("#case-title", "A wild guess")
    page.type("#case-notes", "A wild guess")
    page.press("Not now")
    page.find("#case-draft")
    assert "wild" not in page.download("json") + page.download("csv")
    page.press("Report")
    assert page.text("#report-notes") == "Mine." and "wild" not in page.text("#sheet")
    page.settle()
    page.press("Back to the answer")
    page.press("Go on editing")
    assert page.find("#case-notes").get_property("value") == "A wild guess"
    page.keys("ESCAPE")
    page.press("Discard them")
    page.press("Title and notes")
    assert page.find("#case-notes").get_property("value") == "Mine."


def test_only_the_verdict_on_screen_is_saved(page, start):
    daemon = traced(page, start())
    daemon.upload("g", {"edges": [["newcomer", *edge[1:]] for edge in EDGES[:4]]}).ok()
    page.press("Save case")
    page.type("#case-notes", "Typed with care")
    page.press("Save")
    page.says("#notices", "The case was not saved, because the data changed")
    page.refused(412)
    assert daemon.get("/v1/graphs/g/cases").ok()["cases"] == []
    assert page.leads()[0][0] == "newcomer" and "hub" in page.text("#notices")
    page.press("Save case")
    page.press("Save")
    page.says("#case-words", "Typed with care")


def test_a_case_keeps_its_warnings_its_checks_and_that_it_was_simulated(page, start):
    daemon = start("--demo")
    page.open(daemon.url + "/#trace?graph=demo")
    page.trace("account,time\nmarkets_18,2026-03-01 09:00\n1.23457E+17,2026-03-01 09:05")
    page.press("It shared")
    page.press("Rank again")
    page.find("#checks li")
    before = page.texts("#caveats .notice, #checks .grow")
    assert "1.23457E+17" in " ".join(before)
    page.save("A list")
    page.open(page.driver.current_url)
    page.find("#checks li")
    assert page.texts("#caveats .notice, #checks .grow") == before

    page.tab("trace")
    page.press("Try an example")
    truth = page.text("#truth")
    page.save("An example")
    page.open(page.driver.current_url)
    assert page.text("#truth") == truth


def test_a_saved_case_outlives_a_restart_and_a_new_graph(page, start, tmp_path):
    store = ("--store", tmp_path / "store.db")
    daemon = traced(page, start(*store))
    page.press("Save case")
    page.type("#case-title", "Bridge rumour")
    page.type("#case-notes", "Typed before a reload")
    page.reload()
    page.press("Save case")
    page.press("Save")
    page.says("#notices", "Saved")
    leads, link = page.leads(), page.driver.current_url.removeprefix(daemon.url)
    daemon.upload("g", {"edges": [["newcomer", *edge[1:]] for edge in EDGES[:4]]}).ok()
    daemon.stop()

    daemon = start(*store)
    page.open(daemon.url + link)
    assert page.leads() == leads and page.text("#answer-title") == "Bridge rumour"
    assert page.text("#case-words") == "Typed before a reload"
    page.press("Title and notes")
    page.type("#case-notes", "Second thoughts")
    page.press("Save changes")
    page.says("#notices", "Saved")
    page.press("Run again on today’s data")
    page.until(lambda: page.leads()[0][0] == "newcomer")
    saved, = daemon.get("/v1/graphs/g/cases").ok()["cases"]
    assert saved["notes"] == "Second thoughts"

    page.tab("cases")
    page.click("#cases a")
    assert page.leads() == leads
    page.tab("cases")
    page.press("Delete")
    page.click("#confirm-yes")
    page.says("#cases", "None yet")


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_a_download_loads_back_as_the_same_case(page, start, kind):
    daemon = traced(page, start())
    page.type("#lead-search", "rival")
    page.press("It did not")
    page.says("#checks", "rival")
    page.save('=Say "when", please')
    before, text = json.loads(page.download("json")), page.download(kind)
    if kind == "csv":
        observed = {row["node"]: row["observed"] for row in csv.DictReader(io.StringIO(text))}
        assert (observed["hub"], observed["ana"]) == ("false", "true")

    page.open(daemon.url)
    page.drop("#sharers", f"case.{kind}", text)
    page.says("#checks", "rival did not share it")
    after = json.loads(page.download("json"))
    for member in "candidates", "sharers", "source", "tree":
        assert after[member] == before[member]
    assert after["case"]["title"] == '=Say "when", please' and not page.shown("#notices")

    daemon.upload("g", {"edges": [["newcomer", *edge[1:]] for edge in EDGES[:4]]}).ok()
    page.drop("header", f"case.{kind}", text)
    page.says("#notices", "another verdict. The earlier one was: " + before["finding"]["message"])


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_a_download_names_its_message_and_never_opens_as_another(page, start, kind):
    def posts(text, *accounts):
        return "post_id,account,time,parent_id,text\n" + "".join(
            f"{i + 1},{account},2026-03-01T09:0{i}Z,{1 if i else ''},{text}\n"
            for i, account in enumerate(accounts))

    daemon = start()
    daemon.post("/v1/graphs/town/posts", posts("The bridge is closed", "ana", "bo", "cy")).ok()
    page.open(daemon.url + "/#answer?graph=town&message=1")
    text = page.download(kind)
    assert page.downloaded == f"town-1-The-bridge-is-closed.{kind}"
    if kind == "csv":
        assert next(csv.DictReader(io.StringIO(text)))["about"] == "The bridge is closed"
    assert "About: The bridge is closed" in page.download("svg")

    daemon.delete("/v1/graphs/town").ok()
    daemon.post("/v1/graphs/port/posts", posts("Free tickets", "xi", "yo", "zed")).ok()
    page.open(daemon.url)
    page.drop("header", f"case.{kind}", text)
    page.says("#notices", "Its own graph, town, is not here")
    assert "its id now belongs to another message" in page.text("#notices")
    assert page.leads()[0][0] == "ana" and page.text("#answer-title") == "The bridge is closed"


@pytest.mark.parametrize("name, text", [
    ("old.csv", 'rank,node,score,in_credible_set,observed,heard_from,link_inferred\r\n'
                '1,"hub",0.9,true,false,,\r\n2,"ana",0.1,false,true,"hub",true\r\n'
                ',"bo",0,false,true,"hub",true\r\n'),
    ("old.json", json.dumps({
        "graph": {"name": "g", "version": 1}, "active_count": 2,
        "candidates": [{"node": "hub", "observed": False}, {"node": "ana"}],
        "tree": [{"source": "hub", "target": "ana"}, {"source": "hub", "target": "bo"}]}))],
    ids=["csv", "json"])
def test_a_download_with_no_case_in_it_gives_its_sharers(page, start, name, text):
    daemon = start()
    daemon.upload("g", {"edges": EDGES}).ok()
    page.open(daemon.url)
    page.drop("#sharers", name, text)
    assert {share["node"] for share in json.loads(page.download("json"))["sharers"]} == {
        "ana", "bo"}
