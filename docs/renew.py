"""Renews the output and the pictures that the manual shows: `python -m docs.renew [PAGE.md ...]`.

Read the changes afterwards, since the text around them may no longer hold. The pictures need Chromium on the PATH.
"""

import io
import re
import shutil
import sys
import tempfile
from pathlib import Path

from docs.walkthrough import follow

DOCS = Path(__file__).parent
PARTS = {
    "nitrogen": ".first-page",
    "cooling": ".first-page",
    "sure": "figure:has(h3:text-is('Share of the variance of duration'))",
    "cooler": ".first-page .sketch",
    "fouling": "figure:has(h3:text-is('Measured and fitted hot_outlet_temperature'))",
}
"""`pictures/NAME.png` is this part of the report of the study NAME.toml."""
WINDOW = {"width": 900, "height": 1400}
COLOURS = 64
"""Enough for text and plots, at a third of the size."""


def renew(page: Path) -> None:
    text = page.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        for output in reversed(follow(text, Path(folder))):
            start, end = output.span
            text = text[:start] + output.printed + text[end:]
        page.write_text(text, encoding="utf-8")
        for name in re.findall(r"pictures/([\w-]+)\.png", text):
            if name in PARTS:
                photograph(Path(folder, "thermoq-runs", name, "report.html"), name)


def photograph(report: Path, name: str) -> None:
    from PIL import Image
    from playwright.sync_api import sync_playwright

    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        print(f"{name}.png is left as it is: no Chromium is on the PATH.")
        return
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        tab = browser.new_context(offline=True, viewport=WINDOW).new_page()
        tab.set_default_timeout(120_000)
        tab.goto(report.as_uri())
        tab.wait_for_selector("body[data-drawn]")
        shot = tab.locator(PARTS[name]).first.screenshot(style="nav, .tools { display: none }")
    picture = Image.open(io.BytesIO(shot)).convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
    picture.save(DOCS / "pictures" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:]) if sys.argv[1:] else [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]:
        if "```\n\n```text\n" in page.read_text(encoding="utf-8"):
            print(page, flush=True)
            renew(page)
