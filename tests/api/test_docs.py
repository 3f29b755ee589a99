"""The docs' links lead somewhere, and their examples do what they say."""
import json
import re
import subprocess

import pytest

from support.daemon import environment
from support.data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def replies(daemon, script, folder):
    """The JSON that a script's curl commands print. Each must succeed."""
    prelude = 'set -e; curl() { command curl -sS --fail-with-body "$@"; }\n'
    run = subprocess.run(
        ["bash", "-c", prelude + script.replace("localhost:8080", f"127.0.0.1:{daemon.port}")],
        cwd=folder, env=environment({"no_proxy": "*"}), capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return [json.loads(line) for line in run.stdout.splitlines()]


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_shows_the_answer_to_its_request(daemon, tmp_path):
    request = next(block for block in blocks("README.md", "sh") if block.startswith("curl"))
    shown = json.loads(blocks("README.md", "json")[0])
    answer, = replies(daemon, request, tmp_path)
    assert answer.keys() == shown.keys()
    assert answer["candidates"] == [pytest.approx(row) for row in shown["candidates"]]
    assert answer["credible_set"] == shown["credible_set"]


def test_the_tour(daemon, tmp_path):
    printed = replies(daemon, "".join(blocks("docs/api.md", "sh")), tmp_path)
    first = printed[1]["candidates"][0]
    assert (first["node"], first["score"]) == ("v3", pytest.approx(5 / 12))
    assert printed[-1]["edges"] == 7
