"""The console when something is wrong or missing."""
import re
import subprocess

from support.data import ROOT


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
    page.says("#notices", "Check that the daemon is running")
    assert all("net::ERR_" in complaint for complaint in page.complaints())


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
    page.says("#case-words", "Kept through a refusal")
    assert page.run("return [localStorage.length, document.cookie]") == [0, ""]


def test_a_proxys_refusal_is_explained(page, start, proxy):
    page.open(proxy(start(), "client_max_body_size 1k;") + "/")
    page.drop("#welcome .drop", "big.txt", "a b\n" * 1000)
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
