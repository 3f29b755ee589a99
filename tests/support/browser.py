"""Headless Chromium and Firefox, and the console as a user sees it."""
import base64
import os
import shutil
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from .daemon import wait_for
from .data import ROOT

PATIENCE = 60
AXE = ROOT / ".ci" / "node_modules" / "axe-core" / "axe.min.js"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-dev-shm-usage", "--lang=en-US",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def launch():
    """A driver of the Chromium on PATH. Skips the test if there is none."""
    webdriver = pytest.importorskip("selenium.webdriver")
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not browser or not driver:
        pytest.skip("needs chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=webdriver.chrome.service.Service(driver), options=options)


def launch_firefox():
    """A driver of the Firefox on PATH, which looks up no host. Skips the test if there is none."""
    webdriver = pytest.importorskip("selenium.webdriver")
    browser = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = shutil.which("geckodriver")
    if not browser or not driver:
        pytest.skip("needs Firefox and geckodriver on PATH: Debian has firefox-esr, and "
                    "conda-forge has geckodriver")
    options = webdriver.FirefoxOptions()
    options.binary_location = browser
    options.add_argument("--headless")
    options.set_preference("network.dns.disabled", True)
    options.set_preference("network.proxy.type", 0)
    service = webdriver.firefox.service.Service(driver, log_path=os.devnull)
    return webdriver.Firefox(service=service, options=options)


@contextmanager
def frozen(daemon):
    """Holds every reply back, so that a test can act while the page waits."""
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        daemon.process.send_signal(signal.SIGCONT)


class Page:
    """Elements are named by CSS selectors. Files pass through `folder`. Emulating, dropping,
    downloading and reading the browser's log work only in Chromium."""

    def __init__(self, driver, folder):
        self.driver, self.folder = driver, Path(folder)
        self.downloads = self.folder / "downloads"
        self.downloads.mkdir(exist_ok=True)
        if driver.name == "firefox":
            driver.set_window_size(1440, 1000)
            return
        driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                               {"behavior": "allow", "downloadPath": str(self.downloads)})
        self.emulate()

    def emulate(self, width=1440, height=900, scheme="light", scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [
            {"name": "prefers-color-scheme", "value": scheme},
            {"name": "prefers-reduced-motion", "value": "reduce"}]})

    def open(self, url):
        self.driver.get("about:blank")
        self.driver.get(url)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def until(self, condition):
        """Each look costs the browser a few milliseconds, so it rests between them."""
        return wait_for(lambda: condition() or time.sleep(0.04), PATIENCE)

    def shown(self, selector):
        """The matching elements that are displayed now."""
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter((element) => element.checkVisibility())", selector)

    def find(self, selector):
        return self.until(lambda: self.shown(selector))[0]

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter((element) => element.checkVisibility())"
                        ".map((element) => element.textContent)", selector)

    def text(self, selector):
        return self.until(lambda: self.texts(selector))[0]

    def says(self, selector, words):
        """Waits for the words to be displayed there."""
        try:
            self.until(lambda: any(words in text for text in self.texts(selector)))
        except AssertionError:
            raise AssertionError(f"{words!r} is not in {self.texts(selector)}") from None

    def click(self, selector):
        self.click_on(self.find(selector))

    def click_on(self, element):
        self.run("arguments[0].scrollIntoView({block: 'nearest'})", element)  # clear of fixed bars
        element.click()

    def press(self, label):
        """Clicks the displayed button or link with these words."""
        self.click_on(self.until(lambda: self.run(
            "return [...document.querySelectorAll('button, a, summary, label')].find((element) =>"
            "element.checkVisibility() && element.textContent.trim() === arguments[0])",
            label)))

    def type(self, selector, text):
        field = self.find(selector)
        field.clear()
        field.send_keys(text)

    def keys(self, *keys):
        """Presses keys, by their names in Selenium's Keys or as themselves."""
        from selenium.webdriver import ActionChains, Keys
        ActionChains(self.driver).send_keys(*(getattr(Keys, key, key) for key in keys)).perform()

    def select(self, selector, value):
        self.find(selector).find_element("css selector", f"[value='{value}']").click()

    def paste(self, selector, text):
        self.run("arguments[0].value = arguments[1];"
                 "arguments[0].dispatchEvent(new Event('input'))", self.find(selector), text)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def choose(self, selector, name, content):
        """Picks a file in a file input."""
        self.driver.find_element("css selector", selector).send_keys(self.write(name, content))

    def drop(self, selector, name, content):
        self.drop_all(selector, {name: content})

    def drop_all(self, selector, files):
        """Drags files from outside the browser onto an element."""
        x, y = self.centre(selector)
        data = {"items": [], "files": [self.write(*file) for file in files.items()],
                "dragOperationsMask": 1}
        for step in "dragEnter", "dragOver", "drop":
            self.driver.execute_cdp_cmd("Input.dispatchDragEvent",
                                        {"type": step, "x": x, "y": y, "data": data})

    def add(self, name, content):
        """Drops an export of posts, and imports it as the page proposes."""
        self.drop("header", name, content)
        self.says("#file-name", name)
        self.press("Import posts")
        self.says("#notices", name)
        self.settle()

    def pick(self, name, value):
        """Sets one of the choices for reading a file."""
        self.select(f"#file-form [name={name}]", value)
        self.settle()

    @contextmanager
    def blocking(self, pattern):
        """Makes the requests for such addresses fail, as a broken connection does."""
        self.driver.execute_cdp_cmd("Network.enable", {})
        self.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": [pattern]})
        try:
            yield
        finally:
            self.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": []})
            self.driver.execute_cdp_cmd("Network.disable", {})

    def centre(self, selector):
        return self.run("const box = arguments[0].getBoundingClientRect();"
                        "return [box.x + box.width / 2, box.y + box.height / 2]",
                        self.find(selector))

    def tab(self, name):
        self.click(f"nav [data-page={name}]")
        self.find(f"#{name}-page")
        self.settle()

    def trace(self, sharers):
        self.tab("trace")
        self.paste("#sharers", sharers)
        self.click("#trace-run")
        self.settle()

    def claim(self, text):
        self.tab("claim")
        self.paste("#claim", text)
        self.click("#claim-run")
        self.find("#matches-panel")
        self.settle()

    def unfold(self, selector):
        """Opens the fold that holds this element, if one does."""
        self.find("#answer-page")
        self.run("document.querySelector(arguments[0]).closest('details')"
                 "?.setAttribute('open', '')", selector)

    def answer(self, question, value):
        """Picks a radio button of the questions beside an answer."""
        self.unfold(f"#questions [name={question}]")
        self.click(f"#questions [name={question}][value='{value}']")
        self.settle()

    def save(self, title, notes=""):
        """Saves the answer as a case."""
        self.press("Save case")
        self.paste("#case-title", title)
        self.paste("#case-notes", notes)
        self.press("Save")
        self.says("#notices", "Saved")
        self.settle()

    def leads(self):
        """Each lead's name and its chance, as shown."""
        self.find("#answer-page")
        return list(zip(self.texts("#leads .name"), self.texts("#leads .chance")))

    def settle(self):
        self.until(lambda: not self.shown("[aria-busy], [inert], .progress"))

    def reload(self):
        self.driver.refresh()
        self.find("main > section")
        self.settle()

    def overflow(self):
        """How many pixels the page is wider than the window."""
        return self.run("const {scrollWidth, clientWidth} = document.documentElement;"
                        "return scrollWidth - clientWidth")

    def violations(self):
        """What axe-core finds wrong with the page as it is now."""
        if not AXE.exists():
            pytest.skip("needs axe-core: npm --prefix .ci ci")
        if not self.run("return 'axe' in window"):
            self.run(AXE.read_text())
        return self.run("""const {violations} = await axe.run({resultTypes: ['violations'],
                                                               preload: false});
            return violations.flatMap(({id, nodes}) => nodes.map(({target}) => `${id} ${target}`))
            """)

    def pdf(self):
        """The path of the page as printed on A4."""
        printed = self.driver.execute_cdp_cmd("Page.printToPDF",
                                              {"paperWidth": 8.27, "paperHeight": 11.69})
        return self.write("printed.pdf", base64.b64decode(printed["data"]))

    def download(self, kind):
        """The text of the answer's download as csv, json or svg. `downloaded` is its name."""
        self.unfold(f"#save-{kind}")
        self.click(f"#save-{kind}")
        path = self.until(lambda: [path for path in self.downloads.glob(f"*.{kind}")
                                   if path.stat().st_size])[0]
        text = path.read_bytes().decode("utf-8-sig")
        self.downloaded = path.name
        path.unlink()
        return text

    def complaints(self):
        """What the browser's console has gained since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("WARNING", "SEVERE")]

    def refused(self, *statuses):
        """Chromium logs each 4xx reply as an error. Exactly these must have been logged."""
        logged = self.complaints()
        assert len(logged) == len(statuses), logged
        for message, status in zip(logged, statuses):
            assert f"status of {status}" in message, logged
