"""The tree, the timeline and the charts."""
import csv
import io
import json
import random
import re
from xml.etree import ElementTree

import pytest


def visit(page, start, edges):
    daemon = start()
    daemon.upload("g", {"edges": edges}).ok()
    page.open(daemon.url)
    return daemon


def dots(page):
    """Each drawn account's middle, from the middle of the canvas."""
    return dict(page.run("""
        const middle = (box) => [box.x + box.width / 2, box.y + box.height / 2];
        const [left, top] = middle(document.querySelector('#tree').getBoundingClientRect());
        return [...document.querySelectorAll('#tree .account')].map((dot) => {
          const [x, y] = middle(dot.getBoundingClientRect());
          return [dot.textContent, [Math.round(x - left), Math.round(y - top)]];
        })"""))


def is_centred(page, account):
    return max(map(abs, dots(page).get(account, [99]))) <= 2


def test_the_timeline_places_shares_by_time_and_tells_links_apart(page, start):
    visit(page, start, [["ana", "bo", 0.5], ["bo", "cy", 0.5], ["other", "eve", 0.01]])
    minutes = {"ana": 0, "bo": 10, "cy": 30, "dee": 40, "stranger": 50}
    page.trace(json.dumps([{"node": node, "time": f"2026-03-01T09:{minute:02}:00Z",
                            **({"via": "ana"} if node == "dee" else {})}
                           for node, minute in minutes.items()]))
    page.answer("missing", "nothing")
    x = {dot.get_property("textContent"): dot.rect["x"] + dot.rect["width"] / 2
         for dot in page.shown("#timeline .account")}
    assert {node: 50 * (x[node] - x["ana"]) / (x["stranger"] - x["ana"])
            for node in minutes} == pytest.approx(minutes, abs=0.2)
    for drawing in "#timeline", "#tree":
        links = page.shown(f"{drawing} .links")
        assert [(link.get_attribute("class"), link.get_attribute("d").count("M"))
                for link in links] == [("follow links", 2), ("recorded links", 1)]
        assert len({link.value_of_css_property("stroke") for link in links}) == 2
    assert {"Recorded reshare", "Along a follow"} <= set(page.texts("#legend li"))
    assert "stranger" not in dots(page) and "leaves out 1 sharer" in page.text("#unlinked")

    page.trace("ana\nbo\ncy")
    assert page.shown("#tree") and not page.shown("#timeline")


def test_no_tree_is_drawn_from_guesses(page, start):
    daemon = start()
    daemon.post("/v1/graphs/g/posts", "account,time,text,link\n" + "".join(
        f"user{i},2026-03-01T09:0{i}Z,Dam has burst,https://ex.org/dam\n" for i in range(5))).ok()
    page.open(daemon.url)
    page.click("#claim-messages a")
    page.says("#unlinked", "no tree of who told whom is drawn")
    assert len(page.shown("#timeline .account")) == 5
    assert not page.shown("#tree, #timeline .links, #save-svg")
    assert not any(row["heard_from"] for row in csv.DictReader(io.StringIO(page.download("csv"))))


def test_an_account_that_was_not_seen_sharing_is_hollow(page, start):
    visit(page, start, [["ana", "bo", 0.5], ["bo", "hidden", 0.9], ["hidden", "cy", 0.9],
                        ["hidden", "dee", 0.9], ["cy", "eve", 0.5]])
    page.trace("ana\nbo\ncy\ndee\neve")
    fills = dict(page.run("""return [...document.querySelectorAll('#tree .account')].map((dot) =>
        [dot.textContent, getComputedStyle(dot.firstChild).fill])"""))
    assert {name for name, fill in fills.items() if fill == "rgb(255, 255, 255)"} == {"hidden"}
    assert "origin" not in page.text("#answer-page").lower()


def test_two_thousand_sharers(page, start):
    draw = random.Random(1)
    ties = [(f"user{draw.randrange(i)}", f"user{i}") for i in range(1, 2000)]
    daemon = visit(page, start, [[*pair, draw.uniform(0.2, 0.6)]
                                 for a, b in ties for pair in ((a, b), (b, a))])
    sharers = [f"user{i}" for i in range(2000)]
    ranked = [candidate["node"] for candidate in
              daemon.detect("g", sharers, top_k=0).ok()["candidates"]]
    page.trace("\n".join(sharers))
    canvas, fitted = page.find("#tree").rect, dots(page)
    assert set(fitted) == set(sharers)
    assert all(abs(x) < canvas["width"] / 2 and abs(y) < canvas["height"] / 2
               for x, y in fitted.values())
    assert ranked[0] in page.texts("#tree text")
    shown = len(page.leads())
    page.click("#leads-more")
    assert page.texts("#leads .name") == ranked[:shown + 20]

    page.type("#lead-search", "user1999")
    page.click("#leads .name")
    page.until(lambda: is_centred(page, "user1999"))
    assert "user1999" in page.texts("#tree text") and len(dots(page)) < 250
    route, parents = page.texts("#route bdi"), {b: a for a, b in ties}
    assert (route[0], route[-1]) == (ranked[0], "user1999")
    assert all(parents.get(a) == b or parents.get(b) == a for a, b in zip(route, route[1:]))
    page.press("Fit")
    page.until(lambda: len(dots(page)) == 2000)
    assert len(page.download("csv").splitlines()) == 2001
    assert len(ElementTree.fromstring(page.download("svg")).findall(".//{*}title")) == 2000


def test_a_crowd_is_drawn_whole_and_printed_legibly(page, start):
    draw, count = random.Random(1), 2000
    shares = [{"node": f"user{i}", "time": 1.7e9 + 60 * i,
               **({"via": f"user{draw.randrange(i)}"} if i else {})} for i in range(count)]
    visit(page, start, [["ana", "bo", 0.5]])
    page.trace(json.dumps(shares))
    points = re.findall(r"M([\d.]+),([\d.]+)", page.find("#timeline .crowd").get_attribute("d"))
    heights = [float(y) for _, y in sorted(points, key=lambda point: float(point[0]))]
    assert len(points) == count and heights[0] > heights[count // 2] > heights[-1]
    page.press("Report")
    assert page.find("#report-picture .crowd") and not page.shown("#report-picture .links")

    page.trace(json.dumps([{**share, "time": None} for share in shares]))
    page.press("Report")
    page.says("#report-picture", "Of 2,000 accounts, it shows the 120")
    assert len(page.shown("#report-picture > svg circle")) == 120
    page.settle()


def test_a_phone_with_large_text(page, start):
    page.emulate(360, 740)
    visit(page, start, [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]])
    page.trace("ana\nbo\ncy")
    page.run("document.documentElement.style.fontSize = '200%'")
    words = page.run("""return [...document.querySelectorAll('nav a')].map((link) => {
        const range = new Range();
        range.selectNodeContents(link);
        return range.getBoundingClientRect() })""")
    assert all(b["top"] > a["top"] or b["left"] - a["right"] >= 12
               for a, b in zip(words, words[1:]))
    for button in page.shown("#answer-page button, nav a"):
        assert 0 <= button.rect["x"] <= 360 - button.rect["width"], button.text
    assert page.overflow() == 0


def test_the_mouse_zooms_moves_and_picks(page, start):
    visit(page, start, [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]])
    page.trace("ana\nbo\ncy")
    page.run("document.querySelector('#tree').scrollIntoView({block: 'center'})")
    x, y = page.centre("#tree")

    def mouse(kind, right, down, **more):
        page.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {
            "type": f"mouse{kind}", "x": x + right, "y": y + down, "button": "left",
            "clickCount": 1, **more})

    before = dots(page)
    for step in ("Pressed", 0, 100), ("Moved", 30, 120), ("Released", 30, 120):
        mouse(*step)
    page.until(lambda: dots(page)["bo"] == pytest.approx(
        [before["bo"][0] + 30, before["bo"][1] + 20], abs=1))
    # After a drag, D3 swallows clicks until a timer of its own has fired.
    page.run("await new Promise((go) => setTimeout(go, 20))")
    for kind in "Pressed", "Released":
        mouse(kind, *dots(page)["bo"])
    page.says("#selection", "may have seen it from, ana.")
    mouse("Wheel", 0, 0, deltaX=0, deltaY=200, button="none")
    page.until(lambda: dots(page)["cy"][0] - dots(page)["ana"][0]
               < 0.9 * (before["cy"][0] - before["ana"][0]))


def test_the_keyboard_is_enough(page, start):
    visit(page, start, [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]])
    page.find("#sharers")

    def tab_to(selector):
        for _ in range(30):
            page.keys("TAB")
            if page.shown(f"{selector}:focus"):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("#sharers")
    page.keys("ana\nbo\ncy")
    tab_to("#trace-run")
    page.keys("ENTER")
    page.says("#headline:focus", "ana")
    tab_to("#lead-search")
    page.keys("DOWN", "DOWN", "ENTER")
    page.until(lambda: is_centred(page, "bo"))
    tab_to("#tree")
    page.keys("LEFT")
    page.until(lambda: dots(page)["bo"][0] == pytest.approx(60, abs=2))
    page.keys("+")
    page.until(lambda: dots(page)["bo"][0] == pytest.approx(90, abs=3))


def test_accuracy_charts_what_the_api_measured(page, start):
    daemon = start("--demo")
    page.open(daemon.url + "/#accuracy?graph=demo")
    page.select("#accuracy-on", "simulated")
    page.press("More settings")
    page.type("[name=min_size]", "10")
    page.type("[name=trials]", "10000000")
    page.press("Run the test")
    page.says("#accuracy-progress", "Tracing messages")
    page.click("#accuracy-progress button")
    page.find("#accuracy-empty")

    page.type("[name=trials]", "100")
    page.press("Run the test")
    expected, = daemon.evaluate("demo", trials=100, min_size=10, times=True, source_listed=False,
                                told=False, methods=["auto"])["methods"]
    page.says("#result-scope", "100 simulated messages on demo · first post deleted")
    labels = page.texts("#chart .method text:first-child")
    assert len(labels) == len(page.shown("#result-table tbody tr")) >= 4
    for measure in "top1", "top3":
        page.select("#result-measure", measure)
        ticks = page.shown("#chart .tick line")
        zero, one = ticks[0].rect["x"], ticks[-1].rect["x"]
        bar, whiskers = (page.shown(f"#chart .method {part}")[labels.index("Headwater")].rect
                         for part in ("rect", "path"))
        drawn = {"mean": bar["x"] + bar["width"], "low": whiskers["x"],
                 "high": whiskers["x"] + whiskers["width"]}
        assert {name: (x - zero) / (one - zero) for name, x in drawn.items()} == pytest.approx(
            expected[measure], abs=0.005)
    said = float(re.search(r"([\d.]+)%", page.text("#result-headline"))[1])
    assert said == pytest.approx(100 * expected["top1"]["mean"], abs=0.51)

    ours, theirs = page.text("#result-summary").split("The best of the others")
    assert "sure but wrong" in ours and "wrong" not in theirs

    side = page.find("#calibration > path").rect
    for dot, claims in zip(page.shown("#calibration circle"), expected["calibration"], strict=True):
        box = dot.rect
        assert [(box["x"] + box["width"] / 2 - side["x"]) / side["width"],
                1 - (box["y"] + box["height"] / 2 - side["y"]) / side["height"]] == pytest.approx(
            [claims["claimed"], claims["actual"]], abs=0.01)


def test_a_few_messages_give_no_percentage(page, start):
    daemon = start()
    daemon.post("/v1/graphs/g/posts", "post_id,account,time,parent_id,text\n" + "".join(
        f"{day}{i},user{i},2026-03-0{day}T09:0{i}Z,{f'{day}0' if i else ''},Story {day}\n"
        for day in (1, 2, 3) for i in range(3))).ok()
    page.open(daemon.url + "/#accuracy")
    page.press("The first post is there")
    page.press("Run the test")
    page.says("#result-headline", "too few to tell")
    assert " of " in page.text("#result-summary")
    assert "%" not in page.text("#result-summary") + page.text("#result-table")
