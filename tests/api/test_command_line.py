"""`headwater detect` and `headwater trace`."""
import fcntl
import json
import os
import pty
import re
import subprocess
import time

import pytest

from support.daemon import BINARY, environment
from support.data import ROOT

EXPORTS = ROOT / "tests/data/exports"
# The paper's second example, in which v3 has 5/12.
PAPER = "v1 v2 0.1\nv2 v3 0.3\nv3 v4 0.6\nv4 v1 0.2\nv4 v2 0.4\nv4 v5 0.5\n"
SHARERS = "v1\nv2\nv3\nv4\nv5\n"
CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@pytest.fixture
def run(tmp_path):
    """Runs a command in a folder that has edges.txt and sharers.txt, and must gain no file."""
    (tmp_path / "edges.txt").write_text(PAPER)
    (tmp_path / "sharers.txt").write_text(SHARERS)

    def command(*words, status=0, **more):
        before = set(tmp_path.iterdir())
        done = subprocess.run([BINARY, *words], cwd=tmp_path, env=environment(), text=True,
                              **{"capture_output": True, "input": "", **more})
        assert done.returncode == status, done.stderr
        assert set(tmp_path.iterdir()) == before
        return done

    return command


def test_a_table(run):
    done = run("detect", "edges.txt", "sharers.txt")
    assert re.search(r"^ +1 +v3 +0\.4167 +33%$", done.stdout, re.M)  # 5/12, and 0.8 of that
    assert done.stdout.startswith("The evidence does not single out one account.")
    assert done.stderr.startswith("headwater: edges.txt: warning: ")  # of the direction


def test_an_order_is_never_shown_as_a_chance(run):
    assert "%" not in run("detect", "--method", "jordan", "edges.txt", "sharers.txt").stdout


def test_the_json_is_the_daemons(run, daemon):
    daemon.upload("paper", PAPER, direction="both").ok()
    served = daemon.post("/v1/graphs/paper/detect", SHARERS, top_k=2, explain="true",
                         source_listed=0.5, prior='{"v1": 0.2}').ok()
    printed = json.loads(run("detect", "--top-k", "2", "--explain", "edges.txt", "--json", "-",
                             "--direction=both", "--source-listed", "0.5", "--prior",
                             '{"v1": 0.2}', input=SHARERS).stdout)
    for answer in served, printed:
        del answer["graph"], answer["elapsed_ms"]
    assert printed == served


def test_a_prefix_says_which_file_a_flag_is_for(run):
    done = run("detect", "--json", "--graph-skip-rows", "1", "-", "sharers.txt",
               input="v5 v3 0.9\n" + PAPER)
    assert json.loads(done.stdout)["candidates"][0]["score"] == pytest.approx(5 / 12)


def test_history_is_learned_from(run):
    done = run("detect", "--json", "--history", "-", "edges.txt", "sharers.txt",
               input=json.dumps({"cascades": [{"active": ["v4", "v1", "v2"]}] * 60}))
    answer = json.loads(done.stdout)
    assert (answer["learned_from"], answer["candidates"][0]["node"]) == (60, "v4")


def test_trace(run):
    export = EXPORTS / "4cat-twitter.csv"
    answers = json.loads(run("trace", "--json", export).stdout)["results"]
    assert [answer["active_count"] for answer in answers] == [5, 4, 4]
    sources = {answer["candidates"][0]["node"] for answer in answers}
    assert sources == {"Alder_Desk", "HazelWire", "gorse_post"}
    lines = run("trace", "-", input=export.read_text()).stdout.splitlines()
    assert {line.split()[1] for line in lines[1:]} == sources


def test_trace_reaches_every_page(run):
    rows = "".join(f"{who}{i},https://example.org/story/{i},{1700000000 + 100 * i + late}\n"
                   for i in range(130) for who, late in [("first", 0), ("second", 50)])
    done = run("trace", "--json", "-", input="account,link,time\n" + rows)
    assert len({answer["cascade"] for answer in json.loads(done.stdout)["results"]}) == 130


@pytest.mark.parametrize("words, status, cause", [
    ("detect edges.txt", 2, "two files"),
    ("detect edges.txt sharers.txt more.txt", 2, "more.txt"),
    ("detect - -", 2, "one file only"),
    ("detect --topk 3 edges.txt sharers.txt", 2, "--topk is not a flag"),
    ("detect edges.txt sharers.txt --top-k", 2, "needs a value"),
    ("detect --top-k many edges.txt sharers.txt", 2, "whole number"),
    ("detect --method best edges.txt sharers.txt", 2, "not a method"),
    ("trace --direction reverse edges.txt", 2, "not named"),
    ("trace", 2, "export"),
    ("detect absent.txt sharers.txt", 1, "absent.txt: No such file"),
    ("detect . sharers.txt", 1, "directory"),
    ("detect edges.txt -", 1, "standard input"),
])
def test_failures(run, words, status, cause):
    done = run(*words.split(), status=status)
    assert cause in done.stderr and not done.stdout


def test_a_bad_row_is_named(run):
    assert "line 7" in run("detect", "-", "sharers.txt", input=PAPER + "a b -1\n", status=1).stderr


def test_a_full_disk_is_a_failure(run):
    with open("/dev/full", "w") as full:
        run("detect", "edges.txt", "sharers.txt", capture_output=False, stdout=full, status=1)


@pytest.mark.parametrize("flags", [["--explain"], ["--json"], ["--method", "no-loops"]])
def test_users_text_sends_no_control_codes(run, tmp_path, flags):
    name = "a\x1b]0;title\x07\x9b2J\u202eb"
    (tmp_path / "edges.txt").write_text(json.dumps({"edges": [[name, "c", 0.5]]}))
    done = run("detect", *flags, "edges.txt", "-", status=int("no-loops" in flags),
               input=json.dumps({"active": [name, "c", "unknown" + name]}))
    assert "\\u001b" in done.stdout + done.stderr
    assert not CONTROLS.search(done.stdout + done.stderr)
    if "--json" in flags:
        assert json.loads(done.stdout)["candidates"][0]["node"] == name


@pytest.mark.parametrize("on_terminal", [True, False])
def test_the_progress_bar_is_for_terminals(tmp_path, on_terminal):
    """Tracing is held up by a full pipe, so that it lasts long enough to be shown."""
    (tmp_path / "posts.csv").write_text("account,link,time\n" + "".join(
        f"{who}{i},https://example.org/story/{i},{1700000000 + i}\n"
        for i in range(60) for who in "ab"))
    shown, errors = pty.openpty() if on_terminal else os.pipe()
    printed, output = os.pipe()
    fcntl.fcntl(output, fcntl.F_SETPIPE_SZ, 4096)
    with subprocess.Popen([BINARY, "trace", "--json", tmp_path / "posts.csv"], stdout=output,
                          stderr=errors, env=environment()) as process:
        os.close(output)
        os.read(printed, 1)
        time.sleep(0.3)
        while os.read(printed, 1 << 16):
            pass
    os.write(errors, b"end")
    assert process.returncode == 0
    assert (b"tracing  [#" in os.read(shown, 1 << 16)) == on_terminal
    for descriptor in shown, errors, printed:
        os.close(descriptor)


@pytest.mark.parametrize("command", ["detect", "trace"])
def test_help(run, command):
    text = run(command, "--help").stdout
    assert f"Usage: headwater {command}" in text and "--source-listed" in text
    assert f"headwater {command}" in run("--help").stdout
