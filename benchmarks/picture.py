"""Draw the README's picture: the bundled 1975-77 replay, with its seasons side by side.

python benchmarks/picture.py
"""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from numpy.typing import NDArray

import aafms
from aafms.pages.figures import style
from aafms.pages.season_blocks import while_reported

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "replay.png"
WIDTH_INCHES, HEIGHT_INCHES, KEY_INCHES = 3.25, 3.25, 0.375
DOTS_PER_INCH, MARGIN_DOTS = 160, 16


def pixels(figure: Figure) -> NDArray[np.uint8]:
    figure.set_dpi(DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def main() -> None:
    warnings.simplefilter("ignore", aafms.AafmsWarning)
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
    imsave(PICTURE, np.pad(picture, margins, constant_values=255), metadata={"Software": None})


if __name__ == "__main__":
    main()
