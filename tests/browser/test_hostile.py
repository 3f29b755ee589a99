"""Ids, posts, labels, titles and notes stay text: on the page, in the report and in downloads."""
import csv
import io
import json
import subprocess
from xml.etree import ElementTree

HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", "</text><script>a()</script>", "@sum(1)", "-2+3",
           "'=quoted", 'say "hi", go', "it's $(touch ran)", "`touch ran`", "__proto__",
           "\u202egnp.exe", "bell\x07\x1b[0m", "back\\nslash %s", "&amp;", "名前🙂", "w" * 300]
MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"


def stays_text(page):
    page.settle()
    assert page.run("return document.querySelector('main :is(img[src=x], script, b, i)')") is None
    return page.overflow() == 0


def test_hostile_ids(page, start):
    chain = list(zip(HOSTILE, HOSTILE[1:]))
    daemon = start()
    daemon.upload("g", {"edges": [[a, b, 0.6] for a, b in chain]
                        + [[b, a, 0.4] for a, b in chain]}).ok()
    page.open(daemon.url)
    strangers = ["<b>stranger</b>", "<i>`other`</i>"]
    everyone = set(HOSTILE + strangers)
    page.trace(json.dumps(HOSTILE + strangers, ensure_ascii=False))
    page.click("#caveats summary")
    assert sorted(page.texts("#unknown li")) == strangers
    assert set(page.texts("#tree .account")) == set(HOSTILE)
    page.click("#leads-more")
    assert stays_text(page)
    page.type("#lead-search", "<img")
    page.click("#leads .name")
    assert page.text("#selection strong") == HOSTILE[0] and stays_text(page)

    table = page.download("csv")
    cells = [row[column] for row in csv.DictReader(io.StringIO(table))
             for column in ("node", "heard_from") if row[column]]
    formulas = {"=1+1", "@sum(1)", "-2+3", "'=quoted"}
    assert set(cells) == everyone - formulas | {"'" + formula for formula in formulas}
    saved = json.loads(page.download("json"))
    assert {share["node"] for share in saved["sharers"]} == everyone
    picture = ElementTree.fromstring(page.download("svg"))
    assert {element.tag.split("}")[1] for element in picture.iter()} <= {
        "svg", "g", "rect", "path", "circle", "text", "title"}
    assert {title.text for title in picture.findall(".//{*}title")} == {
        name.replace("\x07\x1b", "\ufffd\ufffd") for name in HOSTILE}

    page.unfold("#copy-curl")
    page.press("Copy as curl")
    again = subprocess.check_output(["bash", "-c", page.text("#copied")], cwd=page.folder, env={})
    assert json.loads(again)["candidates"] == saved["candidates"]
    assert not (page.folder / "ran").exists()

    page.tab("trace")
    page.drop("#sharers", "back.csv", table)
    assert json.loads(page.download("json"))["candidates"] == saved["candidates"]


def test_hostile_posts_titles_and_notes(page, start):
    rows = io.StringIO()
    csv.writer(rows).writerows([
        ["post_id", "username", "created_at", "retweeted_id", "text", "post_url", MARKUP],
        [1, "<i>a/b?c#d</i>", "2026-03-01T09:00Z", "", MARKUP + "w" * 300, "javascript:a()", ""],
        [2, "bo", "2026-03-01T09:04Z", 1, MARKUP, "https://social.example/bo/2", ""]])
    page.emulate(375, 667)
    page.open(start().url)
    page.drop(".drop", "<b>posts.csv", rows.getvalue())
    page.says("#file-rows", "<i>a/b?c#d</i>")
    assert stays_text(page)
    page.press("Import posts")
    page.says("#claim-messages", MARKUP)
    assert stays_text(page)
    page.claim(MARKUP)
    assert MARKUP in page.text("#matches") and stays_text(page)
    page.tab("messages")
    page.click("#starters a")
    assert page.text("#account-name") == "<i>a/b?c#d</i>" and stays_text(page)
    page.click("#account-started a")
    assert page.leads()[0][0] == "<i>a/b?c#d</i>" and not page.shown("#leads [target]")
    page.type("#lead-search", "bo")
    assert page.find("#leads [target]").get_attribute("href") == "https://social.example/bo/2"

    page.press("Save case")
    page.type("#case-title", MARKUP)
    page.type("#case-notes", "=1+1\n" + MARKUP + "w" * 100)
    page.press("Save")
    page.says("#notices", "Saved")
    assert page.text("#answer-title") == MARKUP and stays_text(page)
    assert not any(cell.startswith(("=", "+", "-", "@"))
                   for row in csv.reader(io.StringIO(page.download("csv"))) for cell in row)
    page.press("Report")
    assert page.text("#report-title") == MARKUP and stays_text(page)
    page.tab("cases")
    assert MARKUP in page.text("#cases") and stays_text(page)
    page.complaints()  # two posts are too few for the report's test, which is refused


def test_only_web_addresses_are_linked(page, start):
    page.open(start().url)
    urls = ["javascript:a()", " JavaScript:a()", "data:text/html,x", "//x.example",
            "HTTP://x.example"]
    assert page.run("""const {accountsOf} = await import('./console/answer/accounts.js');
        const active = arguments[0].map((url) => ({node: url, url}));
        const answer = {candidates: [], sharers: active};
        return accountsOf({answer, message: {active}, posts: [], work: {}}).map(({url}) => url)""",
                    urls) == [None, None, None, None, "http://x.example/"]


def test_the_policy_forbids_markup_and_inline_code(page, start):
    daemon = start()
    page.open(daemon.url)
    policy = daemon.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy
    assert page.run("try { document.body.innerHTML = '<b>'; } catch (error) { return error.name; }"
                    ) == "TypeError"
    assert any("TrustedHTML" in complaint for complaint in page.complaints())
