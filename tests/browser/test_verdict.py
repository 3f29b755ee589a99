"""The verdict is no surer than the answer. Made-up answers reach every wording."""
import pytest

VERDICT = """const {verdictOf} = await import('./console/answer/verdict.js');
    const {headline, summary} = verdictOf(arguments[0]);
    return [headline, summary]
        .map((parts) => parts.map((part) => part.textContent ?? part).join(''))
    """


def answer(chances, unknown, unlisted="", **more):
    """Accounts are named by letters."""
    away = sum(chances[node] for node in unlisted)
    return {"source": {"listed": 1 - unknown - away, "unlisted": away, "unknown": unknown},
            "candidates": [{"node": node, "probability": chance, "score": chance / (1 - unknown),
                            "observed": node not in unlisted} for node, chance in chances.items()],
            **more}


WORDINGS = [
    (answer({"a": 1}, 0), "a very likely started it", ">99%"),
    (answer({"a": 0.89, "b": 0.01}, 0.1), "a probably started it", "not proof"),
    (answer({"a": 0.7, "b": 0.2}, 0.1, "a"), "a probably started it", "post is not in your data"),
    (answer({"a": 0.297, "b": 0.003}, 0.7),
     "It probably started with someone who is not in your data", "The best lead is a, at 30%"),
    (answer({"a": 0.4, "b": 0.3}, 0.3, "a"),
     "The first post is probably missing, and no one account stands out", "a, at 40%"),
    (answer({"a": 0.5, "b": 0.3}, 0.2), "No one account stands out", "a, at 50%"),
    (answer({"a": 0.4, "b": 0.4}, 0.2), "No one account stands out", "2 leads are level"),
    (answer({}, 1), "It started with someone who is not in your data", "Nothing in the data"),
    (answer({"a": 0.5, "b": 0.4}, 0.1, starters=[{"node": "a", "probability": 0.9},
                                                 {"node": "b", "probability": 0.4}]),
     "It may have had several starters", "does not show that they acted together"),
]


@pytest.fixture
def small(page, start):
    """Of the spreads that reach ana, bo and cy, the one from ana has probability 0.6 * 0.5 and the
    one from bo 0.2 * 0.5, so they score 3 to 1."""
    daemon = start()
    daemon.upload("g", {"edges": [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]]}).ok()
    page.open(daemon.url)
    page.trace("ana\nbo\ncy")
    return daemon


def test_each_wording(page, small):
    for made_up, headline, part in WORDINGS:
        said = page.run(VERDICT, made_up)
        assert said[0] == headline and part in said[1], said


def test_the_percentages_are_chances_with_no_condition(page, small):
    assert page.leads() == [("ana", "60%"), ("bo", "20%")]  # of the 0.8 that a sharer started it
    assert page.texts(".source-key li") == ["80% a known sharer", "20% someone not in your data"]
    assert not page.shown("#caveats .notice, #caveats li")
    page.answer("source_listed", "true")
    assert page.leads() == [("ana", "75%"), ("bo", "25%")]


def test_an_order_is_never_shown_as_a_chance(page, small):
    page.press("More settings")
    served = small.get("/v1/methods").ok()["methods"]
    assert page.run("return [...arguments[0].options].map(({text}) => text)",
                    page.find("#questions select")) == [method["title"] for method in served]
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
