"""POST /v1/preview tells what a file is and how it reads, and stores nothing."""
import pytest

from support.data import ROOT

EXPORTS = ROOT / "tests" / "data" / "exports"
KINDS = {
    "posts": "twarc-csv.csv crowdtangle.csv meltwater.csv twitter-v1.jsonl telegram-result.json "
             "x-api-v2-page.json reddit.csv coortweet.csv",
    "edges": "follows-names.csv graph.xlsx graph.gml graph.net yed.graphml index-column.csv "
             "author-retweeted.csv signed.csv",
    "cascades": "case-history.csv negative-delay.csv",
    "sharers": "flood-names.txt us-times.csv retweeters-user-list.csv reddit-sharers.txt",
}


def preview(daemon, body, **query):
    return daemon.post("/v1/preview", body, **query).ok()


def words(shown):
    return [row["words"] for row in shown["sample"]]


@pytest.mark.parametrize("kind", KINDS)
def test_the_kind_of_each_sample(daemon, kind):
    for file in KINDS[kind].split():
        shown = preview(daemon, (EXPORTS / file).read_bytes())
        assert shown["kind"] == kind, file
        assert bool(shown["sample"]) == ("error" not in shown) == (file != "signed.csv"), file


@pytest.mark.parametrize("body, kind", [
    ("a b\nb c\n", "edges"), ("1\t2\n3\t4\n", "edges"), ("a\nb\n", "sharers"),
    ("a,2024-03-14 09:00\nb,2024-03-14 09:04\n", "sharers"), ("node,via\nb,a\nc,b\n", "sharers"),
    ("x,a,2024-03-14\nx,b,2024-03-15\n", "cascades"), ('["a", "b"]', "sharers"),
    ('{"active": ["a"]}', "sharers"), ('[["a", "b"]]', "edges"),
    ('{"cascades": [{"active": ["a", "b"]}]}', "cascades")])
def test_the_kind_of_a_bare_file(daemon, body, kind):
    shown = preview(daemon, body)
    assert shown["kind"] == kind and shown["sample"], shown


def test_edges_in_words(daemon):
    graphs = daemon.get("/v1/graphs").ok()
    body = "follower,followee,weight\nb,a,0.5\nc,b,0.5\n"
    shown = preview(daemon, body)
    assert words(shown) == ["messages pass from a to b", "messages pass from b to c"]
    assert shown["direction"] == "reverse" and '"a" to "b"' in shown["direction_note"]
    assert shown["headings"] == ["follower", "followee", "weight"]
    assert shown["columns"] == {"source": "follower", "target": "followee", "weight": "weight"}
    assert words(preview(daemon, body, direction="forward"))[0] == "messages pass from b to a"
    assert daemon.get("/v1/graphs").ok() == graphs


def test_sharers_in_words(daemon):
    shown = preview(daemon, "user,time,via\nb,14/3/2024 10:04,a\n", timezone="Europe/Paris")
    assert words(shown) == ["b reshared a at 2024-03-14T09:04:00Z"]
    assert shown["columns"] == {"column": "user", "time_column": "time", "via": "via"}


def test_a_file_that_cannot_be_read_still_has_its_columns(daemon):
    body = "one,two,three,four\n1,2,3,4\n"
    shown = preview(daemon, body, kind="edges")
    assert shown["error"]["code"] == "ambiguous_columns" and not shown["sample"]
    assert shown["headings"] == ["one", "two", "three", "four"]
    assert words(preview(daemon, body, kind="edges", source="four", target="one")) == \
        ["messages pass from 4 to 1"]
    assert preview(daemon, b"%PDF-1.7")["error"]["status"] == 415
    daemon.post("/v1/preview", body, kind="poems").problem(400, "invalid_parameter")


def test_a_workbook_names_its_sheets(daemon):
    shown = preview(daemon, (EXPORTS / "graph.xlsx").read_bytes())
    assert shown["sheets"] == ["Sheet"] and shown["columns"]["sheet"] == "Sheet"


def test_the_start_of_a_large_graph_is_enough(daemon):
    body = '{"edges": [' + "".join(f"[{n}, {n + 1}], " for n in range(5000)) + "[7"
    shown = preview(daemon, body)
    assert "error" not in shown and words(shown)[0] == "messages pass from 0 to 1"
