"""The console when something is wrong or missing."""
import re
import subprocess

from support.data import ROOT

# A parameter, a field, a flag, a route or curl.
TECHNICAL = re.compile(r"curl|/v1/|\b(GET|POST|PUT)\b|--[a-z]|\b[a-z_]+=|`|"
                       r"\b(date_order|skip_rows|time_column|m(in|ax)_size|source_listed)\b")
POSTS = ("post_id,account,time,parent_id,text\n1,ana,2026-03-01T09:00Z,,The bridge is closed\n"
         "2,bo,2026-03-01T09:04Z,1,\n")


def test_errors_name_their_cause(page, start):
    daemon = start("--demo")
    page.open(daemon.url + "/#trace?graph=demo")
    broken = '["never closed"'
    page.trace(broken)
    page.says("#notices", daemon.post("/v1/graphs/demo/detect", broken).json["detail"][:20])
    page.refused(400)
    page.trace(" ")
    page.says("#notices", "List the accounts")

    for link, words in (("answer?graph=gone&case=1", "There is no graph called"),
                        ("answer?graph=demo", "This answer was not saved")):
        page.open(f"{daemon.url}/#{link}")
        page.says("#notices", words)
        assert not page.shown("main > section")

    page.tab("trace")
    daemon.stop()
    page.paste("#sharers", "a\nb")
    page.click("#trace-run")
    page.says("#notices", "Check that it is running")
    assert all("net::ERR_" in complaint for complaint in page.complaints())


def test_no_advice_names_a_parameter_a_route_or_curl(page, start):
    """Every sample file is read as each kind, rightly or not, for all that the daemon can say."""
    daemon = start("--demo")
    files = [path.read_bytes() for folder in ("typed", "exports", "misread")
             for path in (ROOT / "tests" / "data" / folder).iterdir()]
    replies = [daemon.post("/v1/preview", body, kind=kind).json
               for body in [*files, b"", b"\x1f\x8b\x08broken"]
               for kind in ("posts", "edges", "sharers", "cascades")]
    replies += [daemon.post("/v1/graphs/demo/detect", {"active": ["a", "b"], **fields}).json
                for fields in ({"method": "no-loops"}, {"method": "earliest"}, {"cascade": "x"},
                               {"method": "jordan", "ongoing": True}, {"inactive": ["a", "b"]})]
    replies += [daemon.get("/v1/graphs/gone").json, daemon.get("/v1/graphs/demo/accounts/x").json]
    said = {(item["code"], item.get("detail") or item["message"]) for reply in replies
            for item in (reply, reply.get("error", {}), *reply.get("warnings", ()))
            if "code" in item}
    assert sum(bool(TECHNICAL.search(words)) for _, words in said) > 20
    page.open(daemon.url)
    page.settle()
    shown = page.run("""const {problemWords} = await import('./console/shared/advice.js');
        return arguments[0].map(([code, detail]) => problemWords({code, detail}))""", sorted(said))
    users_own = re.compile(r'"[^"]*"|`[^`]*[^`a-z_][^`]*`')
    assert [words for words in shown if TECHNICAL.search(users_own.sub("", words))] == []
    assert [problem for problem, words in zip(sorted(said), shown)
            if words.startswith("Headwater cannot do this")] == []


def test_an_import_is_followed_through_failed_polls_and_a_reload(page, start):
    daemon = start()
    page.open(daemon.url)
    with page.blocking("*/v1/jobs/*"):
        page.drop(".drop", "town.csv", POSTS)
        page.press("Import posts")
        page.says("#progress", "not answering")
        assert not page.shown(".error")
        page.driver.refresh()
        page.says("#progress", "not answering")
        assert page.texts("#progress button") == ["Cancel"]
    page.says("#notices", "town.csv: Imported 2 posts")

    with page.blocking("*/v1/jobs/*"):
        page.drop("header", "more.csv", POSTS + "3,cy,2026-03-01T09:09Z,1,\n")
        page.press("Import posts")
        page.says("#progress", "not answering")
        page.press("Cancel")
        page.says("#notices", "It is not known whether that went through")
    assert all("ERR_BLOCKED" in complaint for complaint in page.complaints())


def test_a_reload_finds_a_running_test_and_its_cancel(page, start):
    daemon = start("--demo")
    page.open(daemon.url + "/#accuracy?graph=demo")
    page.select("#accuracy-on", "simulated")
    page.press("More settings")
    page.type("[name=trials]", "10000000")
    page.press("Run the test")
    page.says("#accuracy-progress", "Tracing messages")
    page.driver.refresh()
    page.says("#accuracy-progress", "Tracing messages")
    page.press("Cancel")
    page.find("#accuracy-empty")
    assert [job["state"] for job in daemon.get("/v1/jobs").ok()["jobs"]] == ["cancelled"]


def test_wrong_and_read_only_keys(page, start):
    reader, writer = "a-read-key-for-this-test", "a-write-key-for-this-test"
    daemon = start("--demo", "--api-key-file", page.write("write", writer),
                   "--read-key-file", page.write("read", reader))
    page.open(daemon.url + "/#trace?graph=demo")
    page.type("#key", "wrong\n")
    page.says("#notices", "not known")
    page.type("#key", reader + "\n")
    page.find("#sharers")
    page.reload()
    page.press("Try an example")
    page.press("Report")
    page.says("#report-accuracy", "Not measured. Running the test needs a key")
    page.press("Back to the answer")
    page.press("Save case")
    page.type("#case-notes", "Kept through a refusal")
    page.press("Save")
    page.says("#notices", "may only read and trace")
    page.refused(401, 401, 403, 403)
    page.type("#key", writer + "\n")
    page.press("Go on editing")
    page.press("Save")
    page.says("#case-words", "Kept through a refusal")
    assert page.run("return [localStorage.length, document.cookie]") == [0, ""]


def test_a_proxys_refusal_is_explained(page, start, proxy):
    page.open(proxy(start(), "client_max_body_size 1k;") + "/")
    page.drop(".drop", "big.txt", "a b\n" * 1000)
    page.says("#notices", "A proxy in front of Headwater refuses a file this large")
    page.refused(413)


def test_a_build_without_d3_still_answers(page, start, proxy, tmp_path):
    build = tmp_path / "build"
    said = subprocess.run(["cmake", "-S", ROOT, "-B", build, f"-DHEADWATER_D3={tmp_path}/absent"],
                          check=True, capture_output=True, text=True).stderr
    assert "D3 was not found" in said
    stand_in = re.search(r'console_d3_js: .incbin \\"(.*?)\\"', (build / "embedded.c").read_text())
    page.open(proxy(start("--demo"), f"""location = /tools/headwater/console/d3.js {{
        alias {stand_in[1]}; types {{ text/javascript js; }} }}"""))
    page.says("#no-d3", "node-d3")
    page.tab("trace")
    page.press("Try an example")
    page.says("#canvas", "The drawing is unavailable")
    page.click("#leads .name")
    page.says("#selection", "Shared")
    assert page.download("csv").startswith("rank,node") and not page.shown("#save-svg")
    page.press("Report")
    page.says("#report-picture", "without D3")
    page.tab("accuracy")
    page.press("Run the test")
    page.says("#result", "The charts are unavailable")
    assert page.shown("#result-table tbody tr")
