"""Files as people save them, files that NetworkX writes, export and patch."""
import csv
import gzip
import io
import json
import random

import networkx as nx
import pytest

EDGES = {("Zoë", "kim"): 0.5, ("kim", "Lee Roe"): 0.25, ("Lee Roe", "Zoë"): 0.125}
CLEAN = "source,target,weight\n" + "".join(f"{u},{v},{p}\n" for (u, v), p in EDGES.items())
SAVED = {
    "plain": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n,\n").encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "semicolons": lambda text: text.replace(",", ";").replace("0.", "0,").encode(),
    "quotes": lambda text: "".join('"' + line.replace(",", '","') + '"\n'
                                   for line in text.splitlines()).encode(),
    "title": lambda text: ("Shares in March\n\n" + text).encode(),
    "capitals": lambda text: (text.split("\n")[0].upper() + text[text.index("\n"):]).encode(),
    "columns reversed": lambda text: "".join(",".join(line.split(",")[::-1]) + "\n"
                                             for line in text.splitlines()).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


def edges_of(daemon, name="g"):
    exported = daemon.get(f"/v1/graphs/{name}/edges", format="json").ok()["edges"]
    return {(source, target): weight for source, target, weight in exported}


@pytest.mark.parametrize("how", SAVED)
def test_a_saved_graph_is_the_clean_one(daemon, how):
    daemon.upload("g", SAVED[how](CLEAN)).ok()
    assert edges_of(daemon) == EDGES


@pytest.mark.parametrize("how", SAVED)
def test_a_saved_list_of_sharers_is_the_clean_one(daemon, how):
    daemon.upload("g", CLEAN).ok()
    text = "node,time\nZoë,2025-04-03 10:00\nkim,2025-04-03 09:00\nLee Roe,2025-04-03 09:30\n"
    answer = daemon.post("/v1/graphs/g/detect", SAVED[how](text)).ok()
    assert (answer["active_count"], answer["candidates"][0]["node"]) == (3, "kim")
    assert not answer.get("unknown_nodes")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("write", [
    nx.write_edgelist, nx.write_weighted_edgelist, nx.write_graphml_xml, nx.write_gexf,
    nx.write_gml, nx.write_pajek,
    lambda graph, file: file.write(json.dumps(nx.node_link_data(graph)).encode())])
def test_what_networkx_writes(daemon, write, kind):
    draw, graph, file = random.Random(1), kind(), io.BytesIO()
    for _ in range(300):
        graph.add_edge(*(f"u{n}" for n in draw.sample(range(60), 2)), weight=draw.random())
    write(graph, file)
    # An edge list does not say that it is undirected.
    unmarked = kind is nx.Graph and "edgelist" in write.__name__
    daemon.upload("g", file.getvalue(), **({"direction": "both"} if unmarked else {})).ok()
    assert edges_of(daemon) == nx.get_edge_attributes(graph.to_directed(), "weight")


def test_pointed_hebrew_in_windows_1255_is_the_same_id(daemon):
    name = "\u05e9\u05c1\u05b8\u05dc\u05d5\u05b9\u05dd"
    daemon.upload("g", f"{name},b\n".encode("cp1255"), encoding="windows-1255").ok()
    assert list(edges_of(daemon)) == [(name, "b")]


def test_formulas_stay_text_in_csv_and_load_back(daemon):
    ids = ["=1+1", "+1", "-2", "@kim", "'=quoted", 'a,"b"', "plain"]
    edges = dict.fromkeys(zip(ids, ids[1:] + ids[:1]), 0.5)
    daemon.upload("g", {"edges": [[*edge, 0.5] for edge in edges]}).ok()
    exported = daemon.get("/v1/graphs/g/edges").text
    assert not [cell for row in csv.reader(io.StringIO(exported)) for cell in row
                if cell[0] in "=+-@"]
    daemon.upload("copy", exported).ok()
    assert edges_of(daemon, "copy") == edges


@pytest.mark.parametrize("weights", ["probability", "count", "weighted-cascade", "constant:0.3"])
def test_patches_give_what_a_fresh_upload_would(daemon, weights):
    draw = random.Random(weights)

    def some_edges(count, nodes):
        return {tuple(f"u{n}" for n in draw.sample(range(nodes), 2)):
                draw.randint(1, 9) if weights == "count" else draw.random() for _ in range(count)}

    def rows(edges):
        return [[*edge, weight] for edge, weight in edges.items()]

    edges = some_edges(80, 15)
    version = daemon.upload("g", {"edges": rows(edges)}, weights=weights).ok()["version"]
    for turn in range(1, 6):
        removed, added = draw.sample(sorted(edges), 10), some_edges(12, 15 + turn)
        patched = daemon.request("PATCH", "/v1/graphs/g/edges",
                                 {"upsert": rows(added), "remove": removed}).ok()
        assert patched["version"] > version
        version = patched["version"]
        edges = {**{edge: edges[edge] for edge in edges if edge not in removed}, **added}
        daemon.upload("fresh", {"edges": rows(edges)}, weights=weights).ok()
        assert edges_of(daemon) == pytest.approx(edges_of(daemon, "fresh"), rel=1e-14)


@pytest.mark.parametrize("body, code", [
    ("a b\n" + "x" * (2 << 20) + "\n", "line_too_long"),
    ("a b\nc " + "x" * 5000 + "\n", "id_too_long"),
    ('{"notes":' + "[" * 1000, "nesting_too_deep"),
    ("<graphml>" + "<graph>" * 1000, "nesting_too_deep"),
], ids=lambda value: value[:16])
def test_limits(daemon, body, code):
    daemon.upload("g", body).problem(413, code)


def test_an_external_entity_is_not_read(daemon, tmp_path):
    (tmp_path / "private").write_text("private words")
    reply = daemon.upload(
        "g", f'<!DOCTYPE graphml [<!ENTITY e SYSTEM "file://{tmp_path}/private">]>'
        '<graphml><graph><edge source="a" target="b">&e;</edge></graph></graphml>')
    assert "private words" not in reply.problem(400, "invalid_xml")["detail"]
