"""Opens every report under a folder in Chromium: no broken image, script error or request.

Usage: check_reports.py FOLDER
"""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

BROKEN_IMAGES = """() => Promise.all([...document.images].map(image =>
    image.decode().then(() => [], () => [`broken image: ${image.alt}`]))).then(all => all.flat())"""
FLAWED_PAGE = '<img src="absent.png"><script>absent()</script><p style="width:9999px">wide'


def faults(browser, path):
    """Opens one page, and lists what is wrong with it."""
    found = []

    def note_request(request):
        if not request.url.startswith((path.as_uri(), "data:")):
            found.append(f"request: {request.url}")

    page = browser.new_page(viewport={"width": 600, "height": 800}, offline=True)
    page.on("request", note_request)
    page.on("pageerror", lambda error: found.append(f"script error: {error}"))
    page.on("console", lambda message: found.append(f"console: {message.text}"))
    page.goto(path.as_uri())
    found += page.evaluate(BROKEN_IMAGES)
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("overflow: the page is wider than the window")
    if not page.evaluate("document.images.length"):
        found.append("no image")
    page.close()
    return found


def main():
    paths = sorted(Path(sys.argv[1]).resolve().rglob("report.html"))
    assert paths, "no report"
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        # A page with every kind of fault shows that the check can fail.
        flawed = Path(scratch, "flawed.html")
        flawed.write_text(FLAWED_PAGE)
        caught = {fault.split(":")[0] for fault in faults(browser, flawed)}
        assert caught >= {"request", "script error", "broken image", "overflow"}, caught
        for path in paths:
            found = faults(browser, path)
            assert not found, (path, found)
    print(f"{len(paths)} reports open cleanly")


if __name__ == "__main__":
    main()
