"""A page in the browser, and the few things that tests do with one."""

from pathlib import Path

_SCROLL_TO_UNDRAWN = """() => {
    const undrawn = [...document.querySelectorAll(".plot")]
        .find((plot) => plot.clientWidth && !plot.querySelector(".main-svg"));
    undrawn?.scrollIntoView();
    return !undrawn;
}"""
_GO = """(place) => new Promise((done) => {
    addEventListener("hashchange", done, { once: true });
    location.hash = place;
})"""


class Visit:
    def __init__(self, browser, path, place, width=1280, **context):
        viewport = {"width": width, "height": 800}
        self.page = browser.new_context(viewport=viewport, offline=True, **context).new_page()
        self.problems = []
        self._address = path.as_uri()
        self.page.on("console", self._logged)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("dialog", lambda dialog: (self.problems.append("dialog"), dialog.dismiss()))
        self.page.on("request", self._requested)
        self.page.goto(f"{self._address}#{place}" if place else self._address)

    def _logged(self, message):
        if message.type in ("error", "warning"):
            self.problems.append(message.text)

    def _requested(self, request):
        opens_page = request.is_navigation_request() and request.url.startswith("file:")
        if not opens_page and not request.url.startswith(("data:", "blob:")):
            self.problems.append(f"requested {request.url}")

    def go(self, place):
        self.page.evaluate(_GO, place)
        return self

    def draw(self):
        """Scrolls through the view until all its figures are drawn."""
        self.page.wait_for_function(_SCROLL_TO_UNDRAWN)
        return self

    def text(self, selector=".view.shown"):
        return " ".join(self.page.inner_text(selector).split())

    def slot(self, name):
        return self.page.locator(f".shown [data-slot={name}]:visible")

    def cells(self, slot, column=1):
        return self.slot(slot).locator(f"tbody td:nth-child({column})").all_inner_texts()

    def traces(self, slot):
        return self.slot(slot).locator(".plot").evaluate("(plot) => plot.data")

    def download(self, slot, kind):
        with self.page.expect_download() as started:
            self.slot(slot).get_by_role("button", name=f"Download {kind}").click()
        return Path(started.value.path()).read_text(encoding="utf-8")

    def search(self, query):
        self.page.fill("#query", query)
        self.page.press("#query", "Enter")
        self.page.wait_for_selector("#search.shown")
        return self.text()
