"""One look for all figures: the article's width and typeface, and colour-blind safe scales."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

# Embedding Matplotlib's Computer Modern would fill the log with remarks on the font's dates.
logging.getLogger("fontTools").setLevel(logging.ERROR)

WIDTH = 6.3  # inches, the article's text width, so that nothing is scaled
MARKERS = "os^Dv<>ph*"
# Okabe and Ito's palette, for categories without an order.
CATEGORIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GUIDE: dict[str, Any] = {"color": "0.35", "linewidth": 0.7, "zorder": 1}

_RC = {
    "font.family": "serif",
    "font.serif": ["cmr10"],
    "font.size": 9,
    "mathtext.fontset": "cm",
    "axes.formatter.use_mathtext": True,
    "axes.titlesize": 9,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.92",
    "grid.linewidth": 0.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.7,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}


def panels(
    count: int, *, columns: int = 2, height: float = 1.8, **sharing: bool
) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each `height` inches high."""
    mpl.rcParams.update(_RC)  # type: ignore[arg-type]
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(WIDTH, rows * height + 0.3), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)  # type: ignore[call-overload]
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def ordered(levels: Iterable[int]) -> dict[int, dict[str, Any]]:
    """A colour and a marker for each level: the larger, the darker, in greyscale too."""
    ranked = sorted(set(levels))
    colours = mpl.colormaps["viridis"](np.linspace(0.88, 0, len(ranked)))
    return {
        level: {"color": colour, "marker": MARKERS[rank % len(MARKERS)]}
        for rank, (level, colour) in enumerate(zip(ranked, colours, strict=True))
    }


def log_axes(axes: Axes) -> None:
    """Both axes logarithmic, labelled at powers of ten only."""
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(numticks=8))
        axis.set_minor_formatter(NullFormatter())


def row(count: int, **sharing: bool) -> tuple[Figure, list[Axes]]:
    """A figure with all its panels side by side, for `finish` to put a legend `below`."""
    return panels(count, columns=count, height=1.85, **sharing)


def key(label: str, **look: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=label, **look)


def walk_length_keys(looks: dict[int, dict[str, Any]]) -> list[Line2D]:
    """A legend entry for each walk length."""
    return [key(rf"$\ell$ = {length:,}", **look) for length, look in looks.items()]


def finish(
    figure: Figure, keys: Sequence[Artist], xlabel: str = "", ylabel: str = "", below: bool = False
) -> Figure:
    """Label the outer panels, and put the legend to their right or `below` them."""
    for axes in figure.axes:
        place = axes.get_subplotspec()
        if place and xlabel and place.is_last_row():
            axes.set_xlabel(xlabel)
        if place and ylabel and place.is_first_col():
            axes.set_ylabel(ylabel)
    if below:
        _legend_below(figure, keys)
    else:
        figure.legend(handles=keys, loc="outside right center")
    return figure


def _legend_below(figure: Figure, keys: Sequence[Artist]) -> None:
    """In as few rows as fit the figure's width."""
    spacing: dict[str, Any] = {"columnspacing": 1.2, "handletextpad": 0.4, "borderpad": 0}
    for rows in range(1, len(keys) + 1):
        columns = -(-len(keys) // rows)
        legend = figure.legend(handles=keys, loc="outside lower center", ncols=columns, **spacing)
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()
