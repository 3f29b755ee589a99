"""What the page makes of an answer: its words, its drawing and its downloads."""
import csv
import io
import json
import random
import subprocess
from xml.etree import ElementTree

import pytest

HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", "</text><script>a()</script>", "@sum(1)", "-2+3",
           "'=quoted", 'say "hi", go', "it's $(touch ran)", "`touch ran`", "__proto__",
           "\u202egnp.exe", "bell\x07\x1b[0m", "back\\nslash %s", "&amp;", "名前🙂", "w" * 300]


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


def test_hostile_ids_stay_text(page, start):
    chain = list(zip(HOSTILE, HOSTILE[1:]))
    visit(page, start, [[a, b, 0.6] for a, b in chain] + [[b, a, 0.4] for a, b in chain])
    strangers = ["<b>stranger</b>", "<i>`other`</i>"]
    everyone = set(HOSTILE + strangers)
    page.trace(json.dumps(HOSTILE + strangers, ensure_ascii=False))
    page.press("List them")
    assert sorted(page.texts("#caveats li")) == strangers
    assert set(page.texts("#candidates bdi")) == set(dots(page)) == everyone
    page.type("#candidate-search", "<img")
    page.click("#candidates button")
    assert page.text("#selection strong") == HOSTILE[0]
    assert page.run("return document.querySelector('#answer :is(img, script, b, i)')") is None

    cells = [row[column] for row in csv.DictReader(io.StringIO(page.download("csv")))
             for column in ("node", "heard_from") if row[column]]
    formulas = {"=1+1", "@sum(1)", "-2+3", "'=quoted"}
    assert set(cells) == everyone - formulas | {"'" + formula for formula in formulas}
    saved = json.loads(page.download("json"))
    assert {candidate["node"] for candidate in saved["candidates"]} == everyone
    picture = ElementTree.fromstring(page.download("svg"))
    assert {element.tag.split("}")[1] for element in picture.iter()} <= {
        "svg", "g", "rect", "path", "circle", "text", "title"}
    assert {title.text for title in picture.findall(".//{*}title")} == {
        name.replace("\x07\x1b", "\ufffd\ufffd") for name in everyone}

    page.press("Copy as curl")
    again = subprocess.check_output(["bash", "-c", page.text("#curl")], cwd=page.folder, env={})
    assert json.loads(again)["candidates"] == saved["candidates"]
    assert not (page.folder / "ran").exists()


def test_the_policy_forbids_markup_and_inline_code(page, start):
    daemon = visit(page, start, [["a", "b"]])
    policy = daemon.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy
    assert page.run("try { document.body.innerHTML = '<b>'; } catch (error) { return error.name; }"
                    ) == "TypeError"
    assert any("TrustedHTML" in complaint for complaint in page.complaints())


def test_the_words_are_no_surer_than_the_answer(page, start):
    visit(page, start, [["ana", "bo", 0.5], ["bo", "ana", 0.5], ["bo", "cy", 0.9],
                        ["cy", "dee", 0.9999], ["dee", "cy", 0.0001]])
    page.trace("ana\nbo")
    assert page.text("#headline") == "2 accounts are level at the top"
    page.trace("bo\ncy")
    assert page.text("#headline") == "Only bo could have reached all these sharers"
    assert "only if no sharer and no link is missing" in page.text("#summary")
    page.trace("cy\ndee")
    assert page.text("#headline") == "cy is the likeliest source, at >99%"
    assert "first candidate alone. It should hold the source 90%" in page.text("#summary")
    assert page.texts("#candidates .shortlisted bdi") == ["cy"]
    assert page.texts("#candidates li:first-child .cut") == ["End of the 90% shortlist"]

    page.press("Options")
    page.select("#trace-method", "jordan")
    page.trace("ana\nbo\ncy")
    assert page.text("#headline") == "bo ranks first by this method"
    assert "not chances" in page.text("#summary") and not page.shown(".shortlisted, .cut")


def test_times_are_read_as_the_placeholder_shows_them(page, start):
    visit(page, start, [["ana", "bo", 0.2], ["bo", "ana", 0.8]])
    page.trace(page.find("#sharers").get_attribute("placeholder").split("\n\n")[1])
    assert page.text("#candidates bdi") == "ana"


def test_what_is_inferred_looks_different(page, start):
    visit(page, start, [["ana", "bo", 0.5], ["bo", "hidden", 0.9], ["hidden", "cy", 0.9],
                        ["hidden", "dee", 0.9], ["cy", "eve", 0.5]])
    page.trace("ana\nbo\ncy\ndee\neve")
    page.says("#status", "not all connected")
    page.says("#summary", "3 groups")
    looks = dict(page.run("""return [...document.querySelectorAll('#tree .account')].map((dot) =>
        [dot.textContent, [dot.firstChild.tagName, getComputedStyle(dot.firstChild).fill]])"""))
    assert {name for name, (_, fill) in looks.items() if fill == "rgb(255, 255, 255)"} == {"hidden"}
    assert {name for name, (shape, _) in looks.items() if shape == "path"} == {"ana", "cy", "dee"}
    for kind, count, dashed in ("inferred", 3, True), ("known", 2, False):
        links = page.find(f"#tree .{kind}")
        assert links.get_attribute("d").count("M") == count
        assert (links.value_of_css_property("stroke-dasharray") != "none") == dashed
    assert {"Inferred account", "Inferred link", "Separate origin"} <= set(page.texts("#legend li"))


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
    page.press("Show more")
    assert page.texts("#candidates bdi") == ranked[:100]

    page.type("#candidate-search", "user1999")
    page.click("#candidates button")
    page.until(lambda: is_centred(page, "user1999"))
    assert "user1999" in page.texts("#tree text") and len(dots(page)) < 250
    page.press("Fit")
    page.until(lambda: len(dots(page)) == 2000)
    assert len(page.download("csv").splitlines()) == 2001
    assert len(ElementTree.fromstring(page.download("svg")).findall(".//{*}title")) == 2000


def test_the_mouse_zooms_moves_and_picks(page, start):
    visit(page, start, [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]])
    page.trace("ana\nbo\ncy")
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
    for kind in "Pressed", "Released":
        mouse(kind, *dots(page)["bo"])
    page.says("#selection", "bo is number 2, with 25%. Here it heard from ana.")
    assert page.texts("#candidates [aria-current] bdi") == ["bo"]
    mouse("Wheel", 0, 0, deltaX=0, deltaY=200, button="none")
    page.until(lambda: dots(page)["cy"][0] - dots(page)["ana"][0]
               < 0.9 * (before["cy"][0] - before["ana"][0]))


def test_the_keyboard_is_enough(page, start):
    visit(page, start, [["ana", "bo", 0.6], ["bo", "ana", 0.2], ["bo", "cy", 0.5]])
    page.find("#sharers")
    page.keys(*["TAB"] * 7, "ana\nbo\ncy", *["TAB"] * 3, "ENTER")
    page.says("#headline:focus", "ana")
    page.keys("TAB", "TAB", "DOWN", "ENTER")
    page.until(lambda: is_centred(page, "bo"))
    page.keys(*["TAB"] * 4, "LEFT")
    page.until(lambda: dots(page)["bo"][0] == pytest.approx(60, abs=2))
    page.keys("+")
    page.until(lambda: dots(page)["bo"][0] == pytest.approx(90, abs=3))
