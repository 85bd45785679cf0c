"""Time the app's redraws on Bristol Bay in 2018, from a key press to the last plot in view.

python benchmarks/app_redraw.py
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable

from app_browser import bristol_bay_tab, wait_until_drawn
from playwright.sync_api import Page
from real_data import real_data

START = "record=bristol-bay&year=2018&as_of=2018-07-01"
DAYS_OF_JULY = range(2, 10)
HOURS = range(13, 21)
RISKS = ("0.1", "0.15", "0.2", "0.25", "0.3")


def seconds(step: Callable[[object], None], values: Iterable[object]) -> list[float]:
    times = []
    for value in values:
        start = time.perf_counter()
        step(value)
        times.append(time.perf_counter() - start)
    return times


def open_screen(tab: Page, address: str, screen: str, scroll_to: str) -> None:
    tab.goto(f"{address}?screen={screen}&{START}")
    wait_until_drawn(tab, "#command")
    tab.locator(scroll_to).first.evaluate("part => part.scrollIntoView()")
    wait_until_drawn(tab, "#command")


def main() -> None:
    with bristol_bay_tab() as (tab, address):

        def next_day(day: object) -> None:
            tab.get_by_role("slider", name="Reports up to").press("ArrowRight")
            wait_until_drawn(tab, "#command", f"--as-of 2018-07-{day:02}")

        def edit(hours: object) -> None:
            before = tab.locator("#outcomes").evaluate("part => part.firstChild.isOld = true")
            tab.locator(".day [name=hours]").first.fill(str(hours))
            while before:
                before = tab.locator("#outcomes").evaluate("part => part.firstChild.isOld")
            wait_until_drawn(tab, "#outcomes", "What-if")

        def more_risk(risk: object) -> None:
            tab.get_by_role("slider", name="Risk limit").press("ArrowRight")
            wait_until_drawn(tab, "#command", f"--risk {risk} ")

        open_screen(tab, address, "forecast", "#sections figure")
        times = {"Forecast: move the date": seconds(next_day, DAYS_OF_JULY)}
        open_screen(tab, address, "plan", ".district")
        times["Plan: move the date"] = seconds(next_day, DAYS_OF_JULY)
        open_screen(tab, address, "plan", ".district")
        times["Plan: move the risk"] = seconds(more_risk, RISKS)
        times["Plan: edit a period"] = seconds(edit, HOURS)

    command = [sys.executable, "-m", "aafms", "forecast", real_data("bristol-bay/record")]
    command += ["--as-of", "2018-07-01"]
    shell = min(seconds(lambda _: subprocess.run(command, capture_output=True, check=True), "123"))
    print(f"'aafms forecast' from the shell takes {shell:.2f} s on this machine.\n")
    print("| Redraw | Median, s | Slowest, s | Median over the command's |\n|---|--:|--:|--:|")
    for name, taken in times.items():
        median = statistics.median(taken)
        print(f"| {name} | {median:.2f} | {max(taken):.2f} | {median / shell:.2f} |")


if __name__ == "__main__":
    main()
