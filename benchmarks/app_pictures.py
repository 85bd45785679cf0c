"""Take the manual's pictures of the app, on Bristol Bay in 2018.

python benchmarks/app_pictures.py
"""

import io
from pathlib import Path

from app_browser import bristol_bay_tab, wait_until_drawn
from PIL import Image
from playwright.sync_api import Page

IMAGES = Path(__file__).parents[1] / "docs" / "images"
EVENING = "record=bristol-bay&year=2018&as_of=2018-07-01"
REVISION = """Egegik district: revised daily figures
Date,District,Catch
30 June 2018,Egegik,412000
1 July 2018,Egegik,305500
"""


def take(tab: Page, name: str) -> None:
    picture = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / f"app-{name}.png", optimize=True)


def main() -> None:
    with bristol_bay_tab() as (tab, address):
        tab.goto(f"{address}?screen=data&{EVENING}")
        file = {"name": "egegik.csv", "mimeType": "text/csv", "buffer": REVISION.encode()}
        tab.get_by_label("Drop it here").set_input_files(file)
        tab.get_by_role("radio", name="Daily counts").check()
        tab.get_by_role("button", name="Continue").click()
        wait_until_drawn(tab, "#checking", "What was understood")
        take(tab, "data")

        tab.goto(f"{address}?screen=forecast&{EVENING}")
        wait_until_drawn(tab, "#command")
        take(tab, "forecast")

        tab.goto(f"{address}?screen=plan&{EVENING}")
        tab.locator(".day [name=hours]").first.fill("18")
        wait_until_drawn(tab, "#outcomes", "What-if")
        tab.locator(".editing").evaluate("part => part.scrollIntoView()")
        wait_until_drawn(tab, "#outcomes")
        take(tab, "plan")


if __name__ == "__main__":
    main()
