"""Draw the manual's plots. `app_pictures.py` takes those of the app.

python benchmarks/pictures.py
"""

import tempfile
import warnings
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from numpy.typing import NDArray
from real_data import real_data
from real_seasons import BAY_YEARS, scored_rows

import aafms
from aafms.pages.description import Page, Plot
from aafms.pages.figures import style
from aafms.pages.figures.timing import densities_figure
from aafms.pages.season_blocks import while_reported
from aafms.pages.simulation import simulation_page
from aafms.studies.timing.seasons import read_seasons

IMAGES = Path(__file__).parents[1] / "docs" / "images"
WIDTH_INCHES, HEIGHT_INCHES, KEY_INCHES = 3.25, 3.25, 0.375
DOTS_PER_INCH, MARGIN_DOTS = 160, 16


def pixels(figure: Figure) -> NDArray[np.uint8]:
    figure.set_dpi(DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def mundy_seasons() -> None:
    """Side by side, under one key."""
    panels, entries = [], {}
    for year, rows in aafms.replay().groupby("year"):
        figure = aafms.plot(while_reported(rows))
        legend = figure.legends.pop()
        names = [text.get_text() for text in legend.get_texts()]
        entries |= dict(zip(names, legend.legend_handles, strict=True))
        figure.axes[0].set_title(str(year), loc="left", color=style.INK, fontweight="bold")
        if panels:
            figure.axes[0].set_ylabel("")
        figure.set_size_inches(WIDTH_INCHES, HEIGHT_INCHES)
        panels.append(pixels(figure))
    key = Figure(figsize=(len(panels) * WIDTH_INCHES, KEY_INCHES), layout="constrained")
    style.add_legend(key, entries)
    picture = np.vstack([pixels(key), np.hstack(panels)])
    margins = [(MARGIN_DOTS,) * 2, (MARGIN_DOTS,) * 2, (0, 0)]
    padded = np.pad(picture, margins, constant_values=255)
    imsave(IMAGES / "replay.png", padded, metadata={"Software": None})


def first_plot(page: Page) -> Figure:
    blocks = (block for section in page.sections for block in section.blocks)
    return next(block for block in blocks if isinstance(block, Plot)).draw()


def main() -> None:
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    mundy_seasons()
    with tempfile.TemporaryDirectory() as folder:
        published = real_data("bristol-bay/published")
        bay = aafms.fetch("bristol-bay", Path(folder, "bay"), from_folder=published)
    plan = aafms.plan_in_full(bay, "2018-07-01")
    weeks = aafms.replay(2018, record=bay, arrivals=True)
    rules = ["kalman", "regression", "preseason", "proportion"]
    scenarios = ["baseline", "late-run", "two-peaks", "collapse", "record-run"]
    simulated = aafms.simulate(seasons=1, events=True)
    figures = {
        "forecast": aafms.plot(aafms.replay(2017, record=bay).query("date <= '2017-07-25'")),
        "arrivals": aafms.plot(weeks.query("as_of <= '2018-07-22'"), "arrivals"),
        "error": aafms.plot(aafms.score_replay(scored_rows(bay, BAY_YEARS, rules[:3])), "error"),
        "calendar": aafms.plot(plan, "calendar"),
        "escapement": aafms.plot(plan, "escapement", district="Egegik"),
        "heat-map": aafms.plot(
            aafms.stress(scenarios, rules=rules, seasons=40).rows, "heat-map", metric="wis"
        ),
        "timeline": first_plot(simulation_page("baseline", simulated.truth, simulated.events)),
        "timing": densities_figure(read_seasons(bay, range(2014, 2018)), cumulative=False),
    }
    for name, figure in figures.items():
        figure.savefig(
            IMAGES / f"{name}.png", dpi=110, bbox_inches="tight", metadata={"Software": None}
        )


if __name__ == "__main__":
    main()
