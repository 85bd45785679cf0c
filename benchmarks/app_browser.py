"""The app on Bristol Bay in headless Chromium, for the scripts that time it and picture it."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from real_data import real_data

import aafms

LAPTOP = {"width": 1280, "height": 800}

# Resolves once `selector` holds `text`, and every plot in view has been drawn and painted.
_DRAWN = """([selector, text]) => new Promise((resolve, reject) => {
  setTimeout(() => reject(new Error(`${selector} never showed ${text}`)), 60000);
  const look = () => document.querySelector(selector)?.textContent.includes(text)
    && !isWorking() && !isFetching && !plotsInView().length
    ? requestAnimationFrame(resolve) : setTimeout(look, 5);
  look();
})"""


@contextmanager
def bristol_bay_tab() -> Iterator[tuple[Page, str]]:
    """A laptop's browser tab, and the address of an app whose one record is `bristol-bay`."""
    command = [sys.executable, "-m", "aafms", "serve", ".", "--no-browser"]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        published = real_data("bristol-bay/published")
        aafms.fetch("bristol-bay", Path(folder, "bristol-bay"), from_folder=published)
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--disable-background-networking", "--disable-component-update"],
        )
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as server:
            try:
                yield browser.new_page(viewport=LAPTOP), server.stdout.readline().strip()
            finally:
                server.terminate()


def wait_until_drawn(tab: Page, selector: str, text: str = "") -> None:
    tab.wait_for_selector(selector, state="attached", timeout=120_000)
    tab.evaluate(_DRAWN, [selector, text])
