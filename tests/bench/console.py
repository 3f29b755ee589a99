"""The console's speed on large answers, and its picture in the docs."""
import random
import statistics
import tempfile
from contextlib import contextmanager

from support import report
from support.browser import Page, launch
from support.daemon import Daemon
from support.data import ROOT

FRAMES = 20
TRACE = """$('trace-run').click();
    while ($('trace-form').ariaBusy) await new Promise((go) => setTimeout(go, 20))"""


@contextmanager
def console():
    with Daemon() as daemon, launch() as driver, tempfile.TemporaryDirectory() as folder:
        yield daemon, Page(driver, folder)


def busy_ms(page, script):
    """The processor time of the page's thread, until the script's promise and two frames end."""
    def total():
        metrics = page.driver.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")
    before = total()
    page.run("const frame = () => new Promise(requestAnimationFrame), $ = (id) =>"
             f"document.getElementById(id); {script}; await frame(); await frame()")
    return 1000 * (total() - before)


def showing_ms(page, daemon, size):
    page.open(daemon.url)
    page.driver.execute_cdp_cmd("Performance.disable", {})
    page.driver.execute_cdp_cmd("Performance.enable", {"timeDomain": "threadTicks"})
    page.paste("#sharers", "\n".join(f"user{i}" for i in range(size)))
    busy_ms(page, "")
    return busy_ms(page, TRACE)


def speed():
    draw, rows = random.Random(1), []
    ties = [(f"user{draw.randrange(i)}", f"user{i}") for i in range(1, 20_000)]
    with console() as (daemon, page):
        daemon.upload("tree", {"edges": [[*pair, draw.uniform(0.2, 0.6)]
                                         for a, b in ties for pair in ((a, b), (b, a))]}).ok()
        page.driver.set_script_timeout(300)
        for size in 200, 2000, 20_000:
            shown = statistics.median(showing_ms(page, daemon, size) for _ in range(3))
            moved = busy_ms(page, f"""for (let i = 0; i < {FRAMES}; i++) {{
                const key = i % 2 ? 'ArrowLeft' : 'ArrowRight';
                $('tree').dispatchEvent(new KeyboardEvent('keydown', {{key}})); await frame() }}""")
            rows.append([f"{size:,}", f"{shown:.0f} ms", f"{moved / FRAMES:.0f} ms"])
    report.table("guide.md", "console", ["Sharers", "Showing the answer", "A frame of panning"],
                 rows)


def picture():
    """A claim, traced in the sample."""
    with console() as (daemon, page):
        page.emulate(1360, 900, scale=1.5)
        page.open(daemon.url)
        page.press("Try a sample export")
        page.press("Import posts")
        page.says("#notices", "Imported")
        page.claim("dead fish at Mill Lane")
        page.driver.save_screenshot(str(ROOT / "docs" / "console.png"))


if __name__ == "__main__":
    report.run(__doc__, speed, picture)
