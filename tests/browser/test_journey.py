"""From a claim to a printed report: at desktop and phone width with axe-core at each step, on
PostgreSQL, and in Firefox."""
import re
import shutil
import subprocess

import pytest

from support import history
from support.browser import Page, launch_firefox
from support.data import require

SIZES = {"desktop": (1440, 900, "light"), "phone": (375, 667, "dark")}
CLAIM = "dead fish at Mill Lane"


def is_sound(page):
    page.settle()
    assert page.violations() == [] and page.overflow() == 0
    return True


def printed(page):
    """The text of each page on paper."""
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    text = subprocess.check_output(["pdftotext", page.pdf(), "-"], text=True)
    return [" ".join(sheet.split()) for sheet in text.split("\f")[:-1]]


def claim_to_report(page, daemon, check):
    """The main journey. `check` looks at the page after each step."""
    page.open(daemon.url)
    page.type("#claim", CLAIM)
    assert len(page.shown(".drop")) == 1 and not page.shown("nav") and check(page)

    page.press("Try a sample export")
    page.says("#file-rows", " reshared ")
    page.press("More columns and choices")
    assert check(page) and daemon.get("/v1/graphs").ok()["graphs"] == []
    page.press("Import posts")
    page.says("#notices", "Imported")
    assert check(page)

    page.press("Find the first post")
    answer = daemon.post("/v1/graphs/sample/detect", {"claim": CLAIM}).ok()
    assert page.text(".match:not(.apart) .post-text") == "Dead fish are washing up at Mill Lane"
    assert answer["finding"]["message"].startswith(page.text("#headline")) and check(page)
    page.press("Confirm")
    page.says("#matches", "You said that it does")
    assert "river_watch" in page.text("#headline")

    page.settle()
    page.press("Save case")
    page.type("#case-title", "The fish")
    page.type("#case-notes", "Asked for comment.")
    assert check(page)
    page.press("Save")
    page.says("#notices", "Saved")
    headline = page.text("#headline")
    page.reload()
    page.press("Report")
    page.find("#report-accuracy table")
    assert page.text("#report-verdict h3") == headline and check(page)
    assert "sample.csv" in page.text("#report-posts") and "makes the claim" in page.text("#sheet")
    return headline


@pytest.mark.parametrize("size", SIZES)
def test_from_the_sample_to_a_report(page, start, size):
    daemon = start()
    page.emulate(*SIZES[size])
    headline = claim_to_report(page, daemon, is_sound)
    sheets = printed(page)
    assert len(sheets) <= 3 and headline in sheets[0]
    for words in ("The fish", "Asked for comment.", "The earliest posts", "SHA-256", "Data used",
                  "What was missing", "First lead right", "not proof"):
        assert words in " ".join(sheets)
    assert "Print or save" not in sheets[0] and "Accuracy" not in sheets[0]

    page.tab("messages")
    largest = daemon.get("/v1/graphs/sample/cascades", format="summary").ok()["cascades"][0]
    assert page.text("#messages .label") == largest["label"] and is_sound(page)
    page.click("#starters a")
    page.find("#account-started .message")
    assert is_sound(page)
    page.driver.back()
    page.click("#messages a")
    best = daemon.post("/v1/graphs/sample/detect",
                       {"cascade": largest["id"], "explain": True}).ok()["candidates"][0]
    assert page.leads()[0][0] == best["node"] and is_sound(page)
    assert page.text("#leads .bullets li") == best["reasons"][0]["message"].replace(
        "cascade", "message")
    assert page.shown("#timeline .account") and page.shown("#tree .account")
    assert page.run("return document.querySelector('#summary').getBoundingClientRect()"
                    ".bottom < innerHeight - 60 && scrollY === 0")

    for tab in "cases", "data", "trace", "accuracy":
        page.tab(tab)
        assert is_sound(page)
    page.press("Run the test")
    page.find("#calibration circle")
    assert is_sound(page)


def fits(page):
    page.settle()
    return page.overflow() == 0 and not page.shown(".error")


def test_on_postgresql(page, start, postgres):
    claim_to_report(page, start("--store", postgres.create_database()), fits)


def test_in_firefox(start, tmp_path):
    with launch_firefox() as driver:
        page = Page(driver, tmp_path)
        claim_to_report(page, start(), fits)
        page.tab("messages")
        page.click("#messages a")
        assert page.find("#timeline .account") and page.find("#tree .account") and fits(page)


def test_under_a_prefix_with_a_key(page, start, proxy):
    key = "a-key-for-this-test-only"
    daemon = start("--api-key-file", page.write("keys", key), key=key)
    url = proxy(daemon)
    page.open(url + "/")
    page.says("#notices", "needs a key")
    page.keys(key, "ENTER")
    page.refused(401)
    page.press("Try a sample export")
    page.press("Import posts")
    page.click("#claim-messages a")
    first, _ = page.leads()[0]

    page.driver.execute_cdp_cmd("Browser.grantPermissions", {
        "permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]})
    page.unfold("#copy-curl")
    page.press("Copy as curl")
    page.says("#notices", "Copied")
    command = page.run("return navigator.clipboard.readText()")
    assert url in command and key not in command
    assert f'"node":"{first}"' in subprocess.check_output(
        ["bash", "-c", command], env={"KEY": key}, text=True)
    loaded = page.run("return performance.getEntriesByType('resource').map(({name}) => name)")
    assert loaded and all(name.startswith(url + "/") for name in loaded)
    assert page.find("header > a").get_property("href") == url + "/reference"


@pytest.mark.slow
def test_a_real_rumour_without_its_first_post(page, start):
    folder = require("cascades/pheme")
    *past, (source, *shares) = history.read_public(folder / "train.txt")
    daemon = start()
    daemon.upload("pheme", (folder / "graph.txt").read_bytes(), direction="forward").ok()
    history.teach(daemon, "pheme", past).ok()
    page.open(daemon.url)
    page.trace("account,time\n" + "".join(f"{share['node']},{1.42e9 + share['time']:.0f}\n"
                                          for share in shares if share["node"] != source))
    page.answer("missing", "first")
    assert page.leads()[0][0] == source and is_sound(page)
    assert page.text("#leads .sighting").startswith("Not seen sharing")
    assert not page.shown("#caveats .notice")
    assert not re.search("no past messages|separate origin", page.text("#answer-page"), re.I)
