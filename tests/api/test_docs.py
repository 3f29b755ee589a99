"""The docs' links lead somewhere, and their examples do what they say."""
import json
import re
import shlex
import subprocess

import pytest

from support.daemon import BINARY, environment
from support.data import ROOT
from support.pages import PAGES, blocks


def replies(daemon, script, folder):
    """The JSON that a script's commands print, from the top of the checkout. Each must succeed."""
    prelude = f"""set -eo pipefail
        curl() {{ command curl -sS --fail-with-body "$@"; }}
        headwater() {{ '{BINARY}' "$@"; }}
    """
    script = script.replace("localhost:8080", f"127.0.0.1:{daemon.port}")
    run = subprocess.run(
        ["bash", "-c", prelude + script.replace("/tmp/", f"{folder}/")],
        cwd=ROOT, env=environment({"no_proxy": "*"}), capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return [json.loads(line) for line in run.stdout.splitlines()]


def assert_excerpt(shown, whole):
    """Every field that is shown is in the whole, with numbers to two places."""
    if isinstance(shown, dict):
        for key, value in shown.items():
            assert_excerpt(value, whole[key])
    elif isinstance(shown, list):
        assert len(shown) <= len(whole)
        for value, other in zip(shown, whole):
            assert_excerpt(value, other)
    else:
        assert whole == (pytest.approx(shown, abs=0.0051) if isinstance(shown, float) else shown)


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_shows_the_answers_to_its_requests(daemon, tmp_path):
    examples = [block for block in blocks("README.md", "sh") if "curl" in block]
    excerpts = blocks("README.md", "json")
    assert len(examples) == len(excerpts) == 2
    for example, excerpt in zip(examples, excerpts):
        assert_excerpt(json.loads(excerpt), replies(daemon, example, tmp_path)[-1])


def test_the_readme_shows_the_answer_to_its_claim():
    start, claim = blocks("README.md", "sh")[0].splitlines()
    assert start == "deploy/quickstart.sh"
    printed = subprocess.run([BINARY, *shlex.split(claim)[1:]], cwd=ROOT, env=environment({}),
                             capture_output=True, text=True, check=True).stdout
    assert printed.startswith(blocks("README.md", "text")[0])


def test_the_tour(daemon, tmp_path):
    imported, traced, claimed, found, _, paper, told, saved, cases, local = replies(
        daemon, "".join(blocks("docs/api.md", "sh")), tmp_path)
    _, *rows = (ROOT / "server/console/sample-posts.csv").read_text().splitlines()
    assert imported["import"]["posts"] == len(rows)
    assert traced["candidates"][0]["reasons"]
    assert "town hall" in max(claimed["posts"], key=lambda post: post["match"])["text"]
    assert found["posts"] and all("footbridge" in post["text"] for post in found["posts"])
    assert [(case["id"], case["changed"]) for case in cases["cases"]] == [(saved["id"], False)]
    for answer in paper, local:
        first = answer["candidates"][0]
        assert (first["node"], first["score"]) == ("v3", pytest.approx(5 / 12))
    named = {each["node"] for each in told["candidates"]}
    assert "v4" in named, "the reshares lead to it, whatever is said of the source"
    assert {"v1", "v5"}.isdisjoint(named), "one is ruled out, and the other only reshared"
