"""One Chromium for every test that needs a browser, and the viewer as its user sees it."""

import json
import shutil
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from scriptnet import writers
from scriptnet.reading import Scan
from scriptnet.results import Failure
from scriptnet.writers.pictures import embedded

OFFLINE = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
OFFLINE += " --disable-component-update --disable-sync"


@pytest.fixture(scope="session")
def shared_tab():
    playwright = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=OFFLINE.split())
        yield browser.new_context().new_page()
        browser.close()


@pytest.fixture
def tab(shared_tab):
    """Whatever is opened in it must log no error and ask for no other file."""
    errors, addresses = [], set()
    listeners = {
        "console": lambda message: errors.append(message.text),
        "pageerror": lambda error: errors.append(error.stack),
        "request": lambda request: addresses.add(request.url),
    }
    shared_tab.set_viewport_size({"width": 1280, "height": 760})
    for name, listener in listeners.items():
        shared_tab.on(name, listener)
    yield shared_tab
    for name, listener in listeners.items():
        shared_tab.remove_listener(name, listener)
    assert errors == []
    assert {url for url in addresses if not url.startswith(("data:", "blob:"))} == {
        shared_tab.url.split("#")[0]
    }


@pytest.fixture
def open_viewer(tab):
    def open_file(path):
        tab.goto(path.as_uri())
        return Viewer(tab)

    return open_file


@pytest.fixture
def show(open_viewer, tmp_path):
    """Opens pages and failures in the viewer. Each page's scan is `grey`, or blank paper."""
    form = writers.load("html")

    def piece(result, grey):
        if isinstance(result, Failure):
            return form.failure(result)
        grey = np.full((result.height, result.width), 250, np.uint8) if grey is None else grey
        return form.page(result, 0, embedded(result, Scan(grey, "", 1, result.width, result.height)))

    def write_and_open(*results, grey=None):
        pieces = [piece(result, grey) for result in results]
        (tmp_path / "view.html").write_bytes("".join([form.head, *pieces, form.tail]).encode())
        return open_viewer(tmp_path / "view.html")

    return write_and_open


class Viewer:
    def __init__(self, tab):
        self.tab = tab

    def keys(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def press(self, button):
        self.tab.get_by_role("button", name=button, exact=True).click()

    def text(self, name):
        return self.tab.locator(f"#{name}").inner_text()

    def place(self, name="paper"):
        return self.tab.locator(f"#{name}").bounding_box()

    def point(self, x, y, page_width):
        """Where a point of an upright page is on the screen."""
        paper = self.place()
        scale = paper["width"] / page_width
        return paper["x"] + x * scale, paper["y"] + y * scale

    def click(self, box, page_width=400):
        self.tab.mouse.click(*self.point((box[0] + box[2]) / 2, (box[1] + box[3]) / 2, page_width))

    def drag(self, start, end):
        self.tab.mouse.move(*start)
        self.tab.mouse.down()
        self.tab.mouse.move(*end, steps=2)
        self.tab.mouse.up()

    def drag_over(self, box, page_width=400):
        self.drag(self.point(*box[:2], page_width), self.point(*box[2:], page_width))

    def pixels(self):
        """The stage as it looks, and the screen's coordinates of its corner."""
        stage = self.place("stage")
        self.tab.evaluate("document.getElementById('picture').decode()")
        picture = Image.open(BytesIO(self.tab.screenshot(clip=stage))).convert("RGB")
        return np.asarray(picture, int), (stage["x"], stage["y"])

    def download(self):
        with self.tab.expect_download() as download:
            self.keys("Control+s")
        return download.value

    def saved_lines(self):
        return self.download().path().read_text("utf-8").splitlines(keepends=True)

    def saved(self):
        return [json.loads(line) for line in self.saved_lines()]
