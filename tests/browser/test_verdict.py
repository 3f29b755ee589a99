"""The verdict is the daemon's finding, and the figures beside it are no surer than the answer."""
import pytest

VERDICT = """const {verdictOf} = await import('./console/answer/verdict.js');
    const {headline, summary} = verdictOf(arguments[0]);
    return [headline, summary]
        .map((parts) => parts.map((part) => part.textContent ?? part).join(''))
    """


@pytest.fixture
def small(page, start):
    """Of the spreads that reach ana, bo and cy, the one from ana has probability 0.6 * 0.5 and the
    one from bo 0.2 * 0.5, so they score 3 to 1."""
    daemon = start()
    daemon.upload("g", {"edges": [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]]}).ok()
    page.open(daemon.url)
    page.trace("ana\nbo\ncy")
    return daemon


def test_the_verdict_is_the_finding(page, small):
    finding = small.detect("g", ["ana", "bo", "cy"]).ok()["finding"]
    assert " ".join(page.texts("#headline, #summary")).strip() == finding["message"]
    dotted = {"node": "St. Ann (News)", "message": "St. Ann (News) is the earliest. Look for more."}
    assert page.run(VERDICT, {"finding": dotted}) == [
        "St. Ann (News) is the earliest.", "Look for more."]
    assert page.run(VERDICT, {"candidates": [{"node": "a", "score": 1, "probability": 1}]}) == [
        "a ranks first by this method.", "It gives a chance of >99%: a lead, not proof."]


def test_a_chance_that_shows_as_90_is_not_called_probable(page, start):
    daemon = start()
    daemon.upload("g", {"edges": [["ana", "bo", 0.898], ["bo", "ana", 0.102]]}).ok()
    page.open(daemon.url)
    page.trace("ana\nbo")
    page.answer("missing", "nothing")
    assert page.leads()[0] == ("ana", "90%") and "very likely" in page.text("#headline")


def test_only_methods_that_can_run_are_offered(page, small):
    def offered():
        return set(page.run("return [...document.querySelector('#questions select').options]"
                            ".map(({value}) => value)"))

    assert {"auto", "no-loops", "jordan"} <= offered()
    assert not {"learned", "earliest", "most-started"} & offered()
    small.post("/v1/graphs/posts/posts", "post_id,account,time,parent_id\n"
               "1,ana,2026-03-01T09:00Z,\n2,bo,2026-03-01T09:04Z,1\n").ok()
    page.open(small.url + "/#answer?graph=posts&message=1")
    page.leads()
    assert "earliest" in offered() and not {"no-loops", "jordan"} & offered()
    for method in offered():
        small.post("/v1/graphs/posts/detect", {"cascade": "1", "method": method}).ok()


def test_the_percentages_are_chances_with_no_condition(page, small):
    assert page.leads() == [("ana", "60%"), ("bo", "20%")]  # of the 0.8 that a sharer started it
    assert page.texts(".source-key li") == ["80% a known sharer", "20% someone not in your data"]
    assert not page.shown("#caveats .notice, #caveats li")
    page.answer("missing", "nothing")
    assert page.leads() == [("ana", "75%"), ("bo", "25%")]


def test_an_order_is_never_shown_as_a_chance(page, small):
    page.press("For researchers")
    page.select("#questions select", "jordan")
    page.says("#headline", "bo ranks first by this method")
    assert "%" not in page.text("#leads") + page.text("#answer-page .verdict")
    page.press("Report")
    assert "%" not in page.text("#report-leads") + page.text("#report-verdict")


def test_a_list_for_another_graph_stands_out(page, small):
    page.trace("ana\nbo\nxavier\nyoko\nzed")
    page.says("#caveats .notice", "Check that it is the right graph")


def test_times_are_read_as_the_placeholder_shows_them(page, small):
    page.tab("trace")
    page.trace(page.find("#sharers").get_attribute("placeholder").split("\n\n")[1])
    assert page.text("#leads .sighting") == "Shared: 1 Mar 2026, 09:15"


def test_an_example_reveals_the_simulations_source(page, start):
    daemon = start("--demo")
    page.open(daemon.url + "/#trace?graph=demo")
    page.run("Math.random = () => 7 / 2 ** 31")
    page.press("Try an example")
    cascade = daemon.post("/v1/graphs/demo/simulate",
                          {"seed": 7, "min_size": 18, "max_size": 40}).ok()
    ranked = [candidate["node"] for candidate in
              daemon.detect("demo", cascade["active"], top_k=0).ok()["candidates"]]
    assert page.text("#truth strong") == cascade["source"]
    rank = ranked.index(cascade["source"]) + 1
    assert f"ranked {'first' if rank == 1 else f'number {rank}'}" in page.text("#truth")
    assert "This message was simulated" in page.download("svg")
