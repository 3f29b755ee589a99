"""From two files to a picture of the spread, and the rest of what a visitor does."""
import csv
import gzip
import io
import json
import re
import subprocess
from xml.etree import ElementTree

import pytest

# The first column follows the second. Of the spreads that reach ana, bo and cy, the one from ana
# has probability 0.6 * 0.5 and the one from bo 0.2 * 0.5, so they score 75% and 25%.
FOLLOWS = "bo,ana,0.6\nana,bo,0.2\ncy,bo,0.5\ndee,cy,0.3\ndee,dee,0.1\n"
FOLLOWS_CHOICE = "The first column follows or reshares the second"


def upload(page):
    page.drop("#upload-form .drop", "My föllows.csv", FOLLOWS)
    page.says("#graph-preview", "bo,ana,0.6")
    page.press(FOLLOWS_CHOICE)
    page.press("Upload")


@pytest.mark.parametrize("guarded", [False, True], ids=["plain", "under a prefix with a key"])
def test_from_two_files_to_a_picture(page, start, request, guarded):
    key = "a-key-for-this-test-only" if guarded else None
    daemon = start(*(["--api-key-file", page.write("keys", key)] if key else []), key=key)
    url = request.getfixturevalue("proxy")(daemon) if guarded else daemon.url
    page.open(url)
    if guarded:
        page.says("#page-notices", "needs a key")
        page.keys(key, "ENTER")
        page.refused(401)
    page.press("Add who follows whom")
    upload(page)
    page.says("#graph-notices", "My-follows is ready, with 4 accounts and 4 links")
    page.says("#graph-notices", "Self-loops dropped: 1")

    page.press("Trace a message on it")
    page.drop("#sharers", "shared.txt", "cy\r\nbo\r\nana\r\n".encode("utf-16"))
    assert page.text("#headline") == "ana is the likeliest source, at 75%"
    assert "not proof" in page.text("#summary")
    assert page.texts("#candidates .score") == ["75%", "25%"]
    track, fill = page.find(".track"), page.find(".track span")
    assert fill.rect["width"] / track.rect["width"] == pytest.approx(0.75, abs=0.01)
    assert sorted(page.texts("#tree text")) == ["ana", "bo", "cy"]

    rows = list(csv.DictReader(io.StringIO(page.download("csv"))))
    assert [(row["rank"], row["node"], row["heard_from"]) for row in rows] == [
        ("1", "ana", ""), ("2", "bo", "ana"), ("", "cy", "bo")]
    assert [float(row["score"]) for row in rows] == pytest.approx([0.75, 0.25, 0])
    saved = json.loads(page.download("json"))
    picture = page.download("svg")
    assert {"ana", "bo", "cy"} <= set(ElementTree.fromstring(picture).itertext())
    assert "var(" not in picture and "not proof" in picture

    page.driver.execute_cdp_cmd("Browser.grantPermissions", {
        "permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]})
    page.press("Copy as curl")
    page.says("#curl-note", "Copied")
    command = page.run("return navigator.clipboard.readText()")
    assert url in command and str(key) not in command
    again = json.loads(subprocess.check_output(
        ["bash", "-c", command], cwd=page.folder, env={"KEY": key or ""}))
    assert again["candidates"] == saved["candidates"] and again["tree"] == saved["tree"]

    page.press("Accuracy")
    page.type("[name=min_size]", "2")
    page.press("Measure")
    page.says("#report-scope", "500 simulated messages on My-follows")
    loaded = page.run("return performance.getEntriesByType('resource').map(({name}) => name)")
    assert loaded and all(name.startswith(url + "/") for name in loaded)

    page.press("Graphs")
    page.press("Delete")
    page.click("#confirm-yes")
    page.says("#graph-list", "No graphs yet")
    assert daemon.get("/v1/graphs").ok()["graphs"] == []


def test_nothing_is_destroyed_without_a_yes(page, start):
    daemon = start()
    daemon.upload("My-follows", "x,y\ny,z\n", header="false").ok()
    page.open(daemon.url + "/#graphs")
    page.press("Delete")
    page.says("#confirm", "Delete My-follows?")
    page.keys("ENTER")  # Cancel has the focus
    upload(page)
    page.says("#confirm", "Replace My-follows?")
    page.keys("ESCAPE")
    assert daemon.get("/v1/graphs/My-follows").ok()["nodes"] == 3
    page.press("Upload")
    page.click("#confirm-yes")
    page.says("#graph-notices", "4 accounts")


def test_an_upload_shows_its_progress_and_can_be_cancelled(page, start):
    daemon = start()
    page.open(daemon.url + "/#graphs")
    page.choose("#graph-file", "big.txt", "".join(f"{i} {i + 1}\n" for i in range(400_000)))
    page.press(FOLLOWS_CHOICE)
    page.driver.set_network_conditions(latency=0, download_throughput=-1, upload_throughput=50_000)
    try:
        page.press("Upload")
        page.until(lambda: 0 < page.find("#upload-progress progress").get_property("value") < 1)
        page.click("#upload-progress button")
        page.until(lambda: not page.shown("#upload-progress"))
    finally:
        page.driver.delete_network_conditions()
    assert daemon.get("/v1/graphs").ok()["graphs"] == [] and not page.shown(".error")


def test_past_cascades_are_learned_and_measured(page, start):
    daemon = start("--demo")
    cascades = [daemon.post("/v1/graphs/demo/simulate", {"min_size": 10, "seed": seed}).ok()
                for seed in range(12)]
    rows = "".join(f"m{number},{node},{1700000000 + 1000 * number + place}\n"
                   for number, cascade in enumerate(cascades)
                   for place, node in enumerate(cascade["active"]))
    page.open(daemon.url + "/#graphs")
    page.run("document.querySelector('#cascades-file').onclick = (event) => event.preventDefault()")
    page.press("Add past cascades")
    page.choose("#cascades-file", "past.csv.gz",
                gzip.compress(f"cascade,node,time\n{rows}".encode()))
    page.says("#graph-notices", "learned from 12 past cascades")
    page.press("Accuracy")
    page.select("#accuracy-on", "history")
    page.press("Measure")
    page.says("#report-scope", "12 past cascades on demo")


def test_an_example_reveals_the_simulations_source(page, start):
    daemon = start("--demo")
    page.open(daemon.url)
    page.run("Math.random = () => 7 / 2 ** 31")
    page.press("Try an example")
    cascade = daemon.post("/v1/graphs/demo/simulate",
                          {"seed": 7, "min_size": 18, "max_size": 40}).ok()
    ranked = [candidate["node"] for candidate in
              daemon.detect("demo", cascade["active"], top_k=0).ok()["candidates"]]
    assert page.text("#truth strong") == cascade["source"]
    rank = ranked.index(cascade["source"]) + 1
    assert f"ranked {'first' if rank == 1 else f'number {rank}'}" in page.text("#truth")
    assert page.texts("#candidates bdi") == ranked
    assert page.find("#sharers").get_property("value").split() == sorted(cascade["active"])
    assert "This message was simulated" in page.download("svg")

    page.trace("\n".join(cascade["active"][:5]))
    page.says("#status", "5 sharers")
    assert not page.shown("#truth")


def test_accuracy_charts_what_the_api_measured(page, start):
    daemon = start("--demo")
    page.open(daemon.url + "/#accuracy")
    page.type("[name=trials]", "10000000")
    page.press("Measure")
    page.says("#accuracy-progress", "Tracing messages")
    page.click("#accuracy-progress button")
    page.says("#accuracy-notices", "cancelled")

    page.type("[name=trials]", "200")
    page.press("Measure")
    expected, = daemon.evaluate("demo", trials=200, min_size=10, methods=["auto"])["methods"]
    page.says("#report-scope", "200 simulated messages")
    assert len(page.shown("#chart .method")) == len(page.shown("#report-table tbody tr")) == 5
    for measure in "top1", "top3":
        page.select("#report-measure", measure)
        ticks = page.shown("#chart .tick line")
        zero, one = ticks[0].rect["x"], ticks[-1].rect["x"]
        bar, whiskers = (page.find(f"#chart .method {part}").rect for part in ("rect", "path"))
        drawn = {"mean": bar["x"] + bar["width"], "low": whiskers["x"],
                 "high": whiskers["x"] + whiskers["width"]}
        assert {name: (x - zero) / (one - zero) for name, x in drawn.items()} == pytest.approx(
            expected[measure], abs=0.005)
    said = int(re.search(r"(\d+)%", page.text("#report-headline"))[1])
    assert said == pytest.approx(100 * expected["top1"]["mean"], abs=0.51)
