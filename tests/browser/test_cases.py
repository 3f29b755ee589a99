"""Checking leads, and keeping the work: through reloads, saved cases and downloads."""
import csv
import io
import json

import pytest

# hub is followed by all the sharers, who do not follow each other.
EDGES = [*(["hub", name, 0.6] for name in ("ana", "bo", "cy", "dee")),
         ["rival", "ana", 0.5], ["rival", "bo", 0.5], ["ana", "eve", 0.5], ["eve", "ana", 0.1]]
SHARERS = ("ana, 2026-03-01 09:15\nbo, 2026-03-01 09:20\ncy, 2026-03-01 09:40\n"
           "dee, 2026-03-01 10:00\neve, 2026-03-01 10:30")


def traced(page, daemon):
    daemon.upload("g", {"edges": EDGES}).ok()
    page.open(daemon.url)
    page.trace(SHARERS)
    page.answer("source_listed", "false")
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
    assert page.leads() == after and page.shown("[name=source_listed][value=false]:checked")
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


def test_the_questions_set_their_fields(page, start):
    traced(page, start())
    page.answer("ongoing", "true")
    page.answer("sources", "several")
    request = json.loads(page.download("json"))["case"]["request"]
    assert (request["source_listed"], request["ongoing"], request["sources"]) == (
        False, True, "auto")
    for question in "source_listed", "ongoing", "sources":
        page.answer(question, "default")
    assert set(json.loads(page.download("json"))["case"]["request"]) == {
        "active", "top_k", "explain"}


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
    page.press("Save case")
    page.type("#case-title", '=Say "when", please')
    page.press("Not now")
    page.says("#answer-title", "=Say")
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
    assert after["case"]["title"] == '=Say "when", please'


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
