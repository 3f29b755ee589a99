"""Workbooks and zip archives."""
import gzip
import io
import zipfile
from datetime import date, datetime, time

import pytest

openpyxl = pytest.importorskip("openpyxl")

EDGES = "source,target\na,b\nb,c\n"


def workbook(epoch=None, **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def archive(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return file.getvalue()


def by_hand(rows, strings="", styles=""):
    """A workbook with shared strings and prefixed names, as Excel and .NET write them."""
    parts = {"worksheet": "s.xml", "sharedStrings": "t.xml", "styles": "f.xml"}
    relations = "".join(f'<Relationship Id="{kind}" Type="x/{kind}" Target="{path}"/>'
                        for kind, path in parts.items())
    return archive({
        "xl/s.xml": f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>",
        "xl/t.xml": f"<sst>{strings}</sst>", "xl/f.xml": f"<styleSheet>{styles}</styleSheet>",
        "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>",
        "xl/workbook.xml": '<workbook><sheet name="S" r:id="worksheet"/></workbook>'})


def edges_of(daemon, body, **query):
    daemon.upload("g", body, **query).ok()
    exported = daemon.get("/v1/graphs/g/edges", format="json").ok()["edges"]
    return {(source, target): weight for source, target, weight in exported}


def times_of(daemon, body, **query):
    daemon.delete("/v1/graphs/times")
    daemon.upload("times", EDGES).ok()
    daemon.post("/v1/graphs/times/cascades", body, **query).ok()
    cascade, = daemon.get("/v1/graphs/times/cascades", format="json").ok()["cascades"]
    return {share["node"]: share["time"] for share in cascade["active"]}


def test_ids_are_read_as_the_sheet_holds_them(daemon):
    rows = [["source", "target"], [100012345678901, "1768200422683574373"], ["007", 7.0],
            ['Roe, "K"', "#tag"], ["two\nlines", "Zoë"]]
    assert set(edges_of(daemon, workbook(S=rows))) == {
        ("100012345678901", "1768200422683574373"), ("007", "7"), ('Roe, "K"', "#tag"),
        ("two lines", "Zoë")}
    assert "rounded_ids" in daemon.upload("g", workbook(S=[[1.7682004226835743e18, 1]])).warnings


def test_shared_strings_formulas_and_percentages(daemon):
    rows = ('<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="s"><x:v>1</x:v></x:c>'
            '<x:c s="1"><x:f>1/4</x:f><x:v>0.25</x:v></x:c></x:row>')
    strings = ("<si><r><t>Ki</t></r><r><t>m</t></r><rPh><t>kimu</t></rPh></si>"
               "<si><t>a_x005F_x0041_</t></si>")
    styles = '<cellXfs><xf numFmtId="0"/><xf numFmtId="9"/></cellXfs>'
    assert edges_of(daemon, by_hand(rows, strings, styles)) == {("Kim", "a_x0041_"): 0.25}


@pytest.mark.parametrize("epoch", [None, datetime(1904, 1, 1)])
def test_dates_are_read_as_the_sheet_holds_them(daemon, epoch):
    rows = [["cascade", "node", "time"], ["x", "a", datetime(2024, 3, 4, 9, 0, 7)],
            ["x", "b", datetime(2024, 3, 4, 23, 59, 59, 500000)]]
    body = workbook(epoch, S=rows)
    assert times_of(daemon, body) == {"a": 1709542807, "b": 1709596799.5}


@pytest.mark.parametrize("day", [date(2024, 3, 4), datetime(2024, 3, 4)])
def test_a_date_column_is_joined_with_a_clock_column(daemon, day):
    daemon.upload("g", "a b\nb a\n").ok()
    rows = [["Account", "Date", "Time"], ["a", day, time(13, 5)], ["b", day, time(9, 0)]]
    answer = daemon.post("/v1/graphs/g/detect", workbook(S=rows), method="earliest").ok()
    assert answer["candidates"][0]["node"] == "b"


def test_the_choice_of_sheet(daemon):
    body = workbook(Blank=[], Notes=[["Collected in March"]], Follows=[["a", "b"]])
    assert '"Notes" was read' in daemon.upload("g", body).problem(422, "invalid_row")["detail"]
    for sheet in "Follows", "follows", 3:
        assert set(edges_of(daemon, body, sheet=sheet)) == {("a", "b")}
    problem = daemon.upload("g", body, sheet="Other").problem(400, "invalid_parameter")
    assert problem["field"] == "sheet" and '"Follows"' in problem["detail"]


def test_a_nodexl_workbook(daemon):
    edges = [[None, None, "Visual Properties", "Other Columns"],
             ["Vertex 1", "Vertex 2", "Color", "Relationship"],
             ["b", "a", None, "Retweet"], ["c", "b", None, "Replies to"]]
    body = workbook(Vertices=[["Vertex"], ["a"]], Edges=edges)
    assert set(edges_of(daemon, body)) == {("a", "b"), ("b", "c")}


def test_a_refusal_names_the_row_of_the_sheet(daemon):
    rows = [["source", "target"], ["two\nlines", "b"], [], [], [None, "c"]]
    assert daemon.upload("g", workbook(S=rows)).problem(422, "invalid_row")["line"] == 5


@pytest.mark.parametrize("content", [
    EDGES, EDGES.encode("utf-16"), gzip.compress(EDGES.encode()), '[["a","b"],["b","c"]]',
    workbook(S=[["a", "b"], ["b", "c"]])], ids=["csv", "utf-16", "gzip", "json", "xlsx"])
@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_zip_with_one_file_of_data(daemon, content, method):
    body = archive({"README.txt": "x y", "data/": "", "__MACOSX/data/._a": "x", ".DS_Store": "x",
                    "data/réseau": content, "plot.png": "x"}, method)
    assert set(edges_of(daemon, body)) == {("a", "b"), ("b", "c")}


def test_a_zip_with_several_files_asks_which(daemon):
    body = archive({"net/nodes.csv": "id\na\n", "net/arêtes.csv": EDGES})
    assert "arêtes.csv" in daemon.upload("g", body).problem(422, "ambiguous_file")["detail"]
    assert len(edges_of(daemon, body, sheet="arêtes.csv")) == 2


@pytest.mark.parametrize("body, status, code", [
    (archive({"a.csv": EDGES * 9})[:-30], 400, "invalid_archive"),
    (archive({"a.csv": EDGES}, zipfile.ZIP_STORED).replace(b"b,c", b"b,d"), 400, "invalid_archive"),
    (archive({"a.csv": EDGES}, zipfile.ZIP_LZMA), 415, "unsupported_format"),
    (archive({"a.zip": archive({"b.zip": archive({"c": EDGES})})}), 415, "unsupported_format"),
    (archive({"README.md": "x"}), 415, "unsupported_format"),
    (archive({"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}), 415,
     "unsupported_format"),
    (by_hand('<x:row><x:c t="s"><x:v>9</x:v></x:c></x:row>'), 400, "invalid_archive"),
    (by_hand('<x:row r="9999999999"><x:c><x:v>1</x:v></x:c></x:row>'), 400, "invalid_archive"),
    (by_hand("<x:row>"), 400, "invalid_archive"),
], ids=["cut short", "wrong checksum", "lzma", "nested", "no data", "docx", "no such string",
        "far row", "broken xml"])
def test_what_cannot_be_unpacked_is_refused(daemon, body, status, code):
    daemon.upload("g", body).problem(status, code)


def test_what_unpacks_past_the_limit_is_refused(start):
    daemon = start("--max-upload", 1 << 20)
    repeated = '<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="s"><x:v>0</x:v></x:c></x:row>' * 2000
    for body in (archive({"a.csv": "a,b\n" * (1 << 19)}), by_hand(" " * (2 << 20)),
                 by_hand(repeated, f"<si><t>{'x' * 4000}</t></si>")):
        assert len(body) < 10000
        daemon.upload("g", body).problem(413, "body_too_large")


def test_a_long_sheet_is_read_whole(daemon):
    pairs = {(f"user {n}", f"user {n // 2}") for n in range(1, 4000)}
    strings = "".join(f"<si><t>user {n}</t></si>" for n in range(4000))
    rows = "".join(f'<row><c t="s"><v>{n}</v></c><c t="s"><v>{n // 2}</v></c><c/>'
                   f'<c t="s"><v>4000</v></c></row>' for n in range(1, 4000))
    body = by_hand(rows, strings + f"<si><t>{'long ' * 100}</t></si>")
    assert set(edges_of(daemon, body, source=1, target=2, weight="none")) == pairs


def test_a_sheet_s_escapes_are_decoded(daemon):
    cells = ["A_x0020_b", "_xD83C__xDF33__x0022_", "_x005F_x0041_", "_xD83C_x"]
    rows = "".join(f'<x:row><x:c t="str"><x:v>{cell}</x:v></x:c><x:c><x:v>1</x:v></x:c></x:row>'
                   for cell in cells)
    daemon.request("PUT", "/v1/graphs/g", by_hand(rows), header="false").ok()
    edges = daemon.get("/v1/graphs/g/edges", format="json").ok()["edges"]
    assert sorted(edge[0] for edge in edges) == ["A b", "_x0041_", "_xD83C_x", '🌳"']


def far_rows(count, columns):
    return "".join("<x:row>" + "".join(f'<x:c r="{column}"><x:v>{row + place}</x:v></x:c>'
                                       for place, column in enumerate(columns)) + "</x:row>"
                   for row in range(count))


def test_cells_in_the_last_column_cost_no_more_than_others(daemon):
    """Written out in full, the empty cells would be 330 MB."""
    far = by_hand(far_rows(20000, ["A", "B", "XFD"]))
    assert daemon.request("PUT", "/v1/graphs/g", far, weight="none").ok()["edges"] == 20000
    scattered = by_hand(far_rows(20000, ["A", "B", "BAA", "XFD"]))
    reply = daemon.request("PUT", "/v1/graphs/g", scattered, weight="none")
    assert "far apart" in reply.problem(422, "invalid_row")["detail"]
