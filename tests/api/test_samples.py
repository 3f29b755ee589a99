"""Files that other programs wrote give the counts that their publishers state."""
import csv
import io
import json

import pytest

from support import data

TYPED = data.ROOT / "tests" / "data" / "typed"
COUNTS = {
    "networks/out.advogato": (6539, 47135),
    "networks/out.ego-gplus": (23628, 39242),
    "networks/out.ego-twitter": (23370, 33101),
    "networks/soc-Epinions1.txt.gz": (75879, 508837),
    "networks/congress.edgelist": (475, 13289),
    "formats/gephi-edges-names.csv": (26, 650),
    "formats/gephi-lesmis.gexf": (77, 508),
    "formats/gephi-got.graphml": (107, 704),
    "formats/igraph-lesmis.graphml": (77, 508),
    "formats/nodexl-sample.graphml": (67, 68),
    "formats/suitesparse-dolphins.mtx": (62, 318),
    "formats/out.ucidata-zachary": (34, 78),
    "formats/snap-email-Eu-core.txt.gz": (1005, 24929),
    "formats/derived-networkx3-nodelink.json": (60, 648),
    "formats/igraph-lesmis.gml": (77, 508),
    "formats/igraph-lesmis.net": (77, 508),
}
TYPED_WARNINGS = {
    "spreadsheet-mangled-ids.csv": "rounded_ids", "repeated-edge.csv": "repeated_edges",
    "followers.csv": "direction_assumed", "count-row.txt": "possible_count_row",
}


@pytest.mark.parametrize("file", COUNTS)
def test_counts_and_exact_export(daemon, file):
    graph = daemon.upload("g", data.require(file).read_bytes()).ok()
    assert (graph["nodes"], graph["edges"]) == COUNTS[file]
    exported = daemon.get("/v1/graphs/g/edges", format="json").body
    copy = daemon.upload("copy", exported).ok()
    assert (copy["nodes"], copy["edges"]) == COUNTS[file]
    tables = [daemon.get(f"/v1/graphs/{name}/edges").text for name in ("g", "copy")]
    assert sorted(tables[0].splitlines()) == sorted(tables[1].splitlines())
    assert len(list(csv.reader(io.StringIO(tables[0])))) == 1 + graph["edges"]


def test_typed_files(daemon):
    for file, expected in json.loads((TYPED / "expected.json").read_text()).items():
        reply = daemon.upload("g", (TYPED / file).read_bytes())
        if "status" in expected:
            assert (reply.status, reply.json["line"]) == (expected["status"], expected["line"])
            continue
        reply.ok()
        edges = daemon.get("/v1/graphs/g/edges", format="json").ok()["edges"]
        weights = {(source, target): weight for source, target, weight in edges}
        assert set(weights) == set(map(tuple, expected["edges"])), file
        for edge, weight in zip(expected["edges"], expected.get("weights", ())):
            assert weights[tuple(edge)] == pytest.approx(weight, rel=1e-15), file
        if "warning" in expected:
            assert TYPED_WARNINGS[file] in reply.warnings, file
