"""`headwater detect`, `trace` and `claim`."""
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


FIRE = """post_id,account,time,retweeted_id,text
1,witness,2030-02-01 09:00:00,,"Police report a third fire at Maple Mall, nobody hurt"
2,fan,2030-02-01 09:05:00,1,
3,cook,2030-02-01 08:00:00,,Lentil soup wants more cumin than you think
"""
WIRE = """post_id,account,time,retweeted_id,text
11,bigwire,2030-02-01 09:29:00,,Police say there is a third fire at the Maple Mall
12,reader,2030-02-01 09:31:00,11,
13,other,2030-02-01 09:33:00,11,
"""
CLAIM = "police report a third fire at Maple Mall"


def wrapped(columns):
    return environment({"COLUMNS": str(columns)})


@pytest.fixture
def run(tmp_path):
    """Runs a command in a folder that has the four files above, and must gain no file."""
    (tmp_path / "edges.txt").write_text(PAPER)
    (tmp_path / "sharers.txt").write_text(SHARERS)
    (tmp_path / "fire.csv").write_text(FIRE)
    (tmp_path / "wire.csv").write_text(WIRE)

    def command(*words, status=0, **more):
        before = set(tmp_path.iterdir())
        done = subprocess.run([BINARY, *words], cwd=tmp_path, text=True,
                              **{"capture_output": True, "input": "", "env": wrapped(0), **more})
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


def test_trace_reaches_every_message_and_searches_for_the_largest(run):
    rows = "".join(f"{who}{i},https://example.org/story/{i},{1700000000 + 100 * i + late}\n"
                   for i in range(130) for who, late in [("first", 0), ("second", 50)])
    done = run("trace", "--json", "-", input="account,link,time\n" + rows)
    assert len({answer["cascade"] for answer in json.loads(done.stdout)["results"]}) == 130
    searched = run("trace", "--json", "--earlier", "-", input="account,link,time\n" + rows)
    for printed, count in (done, 100), (searched, 130):
        assert sum("earlier" in each for each in json.loads(printed.stdout)["results"]) == count
        assert ("--earlier" in printed.stderr) == (count < 130)


def test_trace_sees_a_small_export_that_changes_a_large_one(run, tmp_path):
    """Past 20,000 shares the second export is kept apart from the first, as an increment."""
    heading = "post_id,account,time,retweeted_id\n"
    (tmp_path / "large.csv").write_text(heading + "".join(
        f"{i},u{i},{1700000000 + i},{i - i % 5000 if i % 5000 else ''}\n" for i in range(25000)))
    small = heading + "30000,late,1700030000,0\n30001,new,1700030001,\n30002,fan,1700030100,30001\n"
    lines = run("trace", "large.csv", "-", input=small).stdout.splitlines()[1:]
    assert [int(line.split()[0]) for line in lines] == [5001, 5000, 5000, 5000, 5000, 2]


@pytest.mark.parametrize("words", [["detect", "edges.txt", "sharers.txt"],
                                   ["trace", "fire.csv", "wire.csv"],
                                   ["claim", CLAIM, "fire.csv", "wire.csv"]])
def test_the_finding_is_the_apis_and_wraps_to_the_width(run, words):
    printed = json.loads(run(*words, "--json").stdout)
    piped, narrow = run(*words).stdout, run(*words, env=wrapped(80)).stdout
    for answer in printed.get("results", [printed]):
        assert answer["finding"]["message"] in piped
        assert answer["finding"]["message"] in " ".join(narrow.split())
    assert max(map(len, narrow.splitlines())) <= 80


def test_a_claim_is_traced_across_exports_as_the_daemon_would(run, daemon):
    for name, export in ("fire.csv", FIRE), ("wire.csv", WIRE):
        daemon.post("/v1/graphs/fire/posts", export, file=name).ok()
    served = daemon.post("/v1/graphs/fire/detect", {"claim": CLAIM, "late_start": True}).ok()
    for words in ["claim", CLAIM], ["trace", "--claim", CLAIM]:
        printed = json.loads(run(*words, "--late-start", "fire.csv", "wire.csv", "--json").stdout)
        for member in "finding", "candidates", "spread", "gaps":
            assert printed[member] == served[member]


def test_a_claim_reads_oldest_first_and_can_be_corrected(run):
    def claim(*flags, fire="fire.csv"):
        return run("claim", CLAIM, "wire.csv", fire, *flags).stdout

    text = claim("--explain")
    assert text.startswith("witness ") and "Lentil" not in text
    assert re.findall(r"^  2030-02-01 (\S+)  (\w+)", text, re.M) == [("09:00:00", "witness"),
                                                                     ("09:29:00", "bigwire")]
    assert "5 posts by 5 accounts, including 3 reshares." in text
    assert "and 1 later post." in claim("--top-k", "1")
    first_key = re.search(r"^ +key (\S+)", text, re.M)[1]
    for corrected in (claim("--exclude", first_key), claim("--since", "2030-02-01T09:10:00Z"),
                      claim(fire="fire.csv?timezone=America/Lima")):
        assert corrected.startswith("bigwire ")


def test_a_claim_that_nobody_made_names_nobody(run):
    text = run("claim", "The ferry has been sold abroad", "fire.csv", "wire.csv").stdout
    assert not {"witness", "bigwire", "cook"} & set(text.split("\n\n")[0].split())
    assert "Posts that make the claim" not in text


def test_a_posts_text_sends_no_control_codes(run):
    export = FIRE.replace("nobody hurt", "\x1b]0;title\x07\nnobody\u202e hurt")
    done = run("claim", "--explain", CLAIM, "-", input=export)
    assert "title" in done.stdout and not CONTROLS.search(done.stdout + done.stderr)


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
    ("claim fire.csv", 2, "in quotes"),
    ("claim fire - -", 2, "one file only"),
    ("trace --since 2030-01-01 fire.csv", 2, "with --claim"),
    ("trace fire.csv?colour=red", 2, "colour"),
    ("detect --claim fire edges.txt sharers.txt", 2, "headwater claim"),
    ("claim fire fire.csv absent.csv", 1, "absent.csv: No such file"),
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


@pytest.mark.parametrize("command", ["detect", "trace", "claim"])
def test_help(run, command):
    text = run(command, "--help").stdout
    assert f"Usage: headwater {command}" in text and "--source-listed" in text
    assert f"headwater {command}" in run("--help").stdout
