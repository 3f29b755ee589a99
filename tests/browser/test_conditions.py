"""The console when something is wrong or missing, in the dark, and on a phone."""
import re
import subprocess

import pytest

from support.data import ROOT


def test_errors_name_their_cause(page, start):
    daemon = start("--demo")
    page.open(daemon.url)
    page.press("Try an example")
    page.find("#answer")
    page.trace("nobody\nnoone")
    page.says("#trace-notices", daemon.detect("demo", ["nobody", "noone"]).json["detail"][:20])
    assert not page.shown("#answer")
    page.refused(422)
    page.trace(" ")
    page.says("#trace-notices", "List the accounts")

    page.press("Graphs")
    page.choose("#graph-file", "bad.csv", "source,target,weight\na,b,0.5\nb,c,oops\n")
    page.press("Upload")
    assert page.shown("#direction :invalid") and not page.shown("#graph-notices")
    page.press("They follow each other")
    page.press("Upload")
    page.says("#graph-notices", "bad.csv was not added")
    assert "oops" in page.text("#graph-notices")
    assert len(page.complaints()) == 1
    page.press("Columns and weights")
    page.type("#upload-form [data-settings]", "weight=none header=true")
    page.press("Upload")
    page.says("#graph-notices", "3 accounts and 4 links")

    page.press("Trace a message on it")
    page.find("#sharers")
    daemon.stop()
    page.trace("a\nb")
    page.says("#trace-notices", "Check that the daemon is running")
    assert all("net::ERR_" in complaint for complaint in page.complaints())


def test_wrong_and_read_only_keys(page, start):
    reader = "a-read-key-for-this-test"
    daemon = start("--demo", "--api-key-file", page.write("write", "a-write-key-for-this-test"),
                   "--read-key-file", page.write("read", reader))
    page.open(daemon.url)
    page.type("#key", "wrong\n")
    page.says("#page-notices", "not known")
    page.type("#key", reader + "\n")
    page.find("#sharers")
    page.driver.refresh()
    page.press("Try an example")
    page.find("#truth")
    page.press("Accuracy")
    page.press("Measure")
    page.says("#accuracy-notices", "may only read and trace")
    page.refused(401, 401, 403)
    assert page.run("return [localStorage.length, document.cookie]") == [0, ""]


def test_a_proxys_refusal_is_explained(page, start, proxy):
    page.open(proxy(start(), "client_max_body_size 1k;") + "/#graphs")
    page.choose("#graph-file", "big.txt", "a b\n" * 1000)
    page.press("They follow each other")
    page.press("Upload")
    page.says("#graph-notices", "A proxy in front of Headwater refuses a file this large")
    page.refused(413)


def test_a_build_without_d3_still_answers(page, start, proxy, tmp_path):
    build = tmp_path / "build"
    said = subprocess.run(["cmake", "-S", ROOT, "-B", build, f"-DHEADWATER_D3={tmp_path}/absent"],
                          check=True, capture_output=True, text=True).stderr
    assert "D3 was not found" in said
    stand_in = re.search(r'console_d3_js: .incbin \\"(.*?)\\"', (build / "embedded.c").read_text())
    page.open(proxy(start("--demo"), f"""location = /tools/headwater/console/d3.js {{
        alias {stand_in[1]}; types {{ text/javascript js; }} }}"""))
    page.press("Try an example")
    page.says("#canvas", "The drawing is unavailable")
    page.click("#candidates button")
    page.says("#selection", "is number 1")
    assert page.download("csv").startswith("rank,node") and not page.shown("#save-svg")
    page.press("Accuracy")
    page.press("Measure")
    page.says("#report", "The chart is unavailable")
    assert len(page.shown("#report-table tbody tr")) == 5


def luminance(colour):
    """As WCAG 2 defines it."""
    channels = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    return sum(weight * (value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4)
               for weight, value in zip((0.2126, 0.7152, 0.0722), channels))


@pytest.mark.parametrize("scheme, width", [("light", 1024), ("dark", 360)])
def test_every_page_fits_and_can_be_read(page, start, scheme, width):
    page.emulate(width, 740, scheme)
    page.open(start("--demo").url)
    for tab, button, result in (("Trace", "Try an example", "#answer"),
                                ("Accuracy", "Measure", "#report"), ("Graphs", None, ".graph")):
        page.press(tab)
        if button:
            page.press(button)
        page.find(result)
        assert page.run("const {scrollWidth, clientWidth} = document.documentElement;"
                        "return scrollWidth - clientWidth") == 0
        pairs = page.run("""
            const behind = (element) => {
              const colour = getComputedStyle(element).backgroundColor;
              return colour === 'rgba(0, 0, 0, 0)' ? behind(element.parentElement) : colour;
            };
            return [...document.querySelectorAll('body *')]
              .filter((element) => element.checkVisibility() && element.innerText)
              .map((element) => [getComputedStyle(element).color, behind(element)])""")
        for pair in {tuple(pair) for pair in pairs}:
            darker, lighter = sorted(map(luminance, pair))
            assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair
    paper = luminance(page.find("header").value_of_css_property("background-color"))
    assert (paper < 0.1) == (scheme == "dark")
