"""The walks compared, and the best gap of each method within a budget."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.common import style
from replication.common.original import EXPECTED_GAP, dimension
from replication.common.results import Results
from replication.methods.mixing import FORGOTTEN, WALKS
from replication.methods.tables import METHODS, median_gaps

_FLOOR = 1e-7  # The optima are not known much better.


def plot(results: Results) -> dict[str, Figure]:
    return {
        "walk_time": plot_walks(results["walk_time"]),
        "adaptive_peers": plot_peers(results["adaptive_peers"]),
    }


def plot_walks(rates: pd.DataFrame) -> Figure:
    """Effective samples a second against the temperature: the median and range of the repeats."""
    figure, axes = style.panels(rates.order.nunique(), height=1.7, sharey=True)
    looks: dict[str, dict[str, Any]] = {
        walk: {"color": colour, "marker": marker}
        for walk, colour, marker in zip(WALKS, style.CATEGORIES, style.MARKERS, strict=False)
    }
    for ax, (order, panel) in zip(axes, rates.groupby("order"), strict=True):
        uniform = 10 * panel.temperature[np.isfinite(panel.temperature)].max()
        for walk, runs in panel.replace(np.inf, uniform).groupby("walk"):
            cells = runs.groupby("temperature")
            rate, is_bound = cells.effective_per_second, cells.correlation.median() >= FORGOTTEN
            ax.plot(rate.median(), **looks[walk])
            ax.plot(rate.median()[is_bound], ls="", mfc="white", **looks[walk])
            band = rate.min().index, rate.min(), rate.max()
            ax.fill_between(*band, color=looks[walk]["color"], alpha=0.15, linewidth=0)
        style.log_axes(ax)
        powers = range(int(np.ceil(np.log10(panel.temperature.min()))), int(np.log10(uniform)) - 1)
        labels = [f"$10^{{{k}}}$" for k in powers]
        ax.set_xticks([*(10.0**k for k in powers), uniform], [*labels, r"$\infty$"])
        ax.set_xticks([], minor=True)
        ax.invert_xaxis()
        ax.set_title(f"$m = {order}$, $n = {dimension(order)}$")
    keys = [style.key(walk.capitalize(), **look) for walk, look in looks.items()]
    if (rates.groupby(["order", "walk", "temperature"]).correlation.median() >= FORGOTTEN).any():
        keys.append(style.key("Extrapolated", marker="o", linestyle="", mfc="white", color="0.2"))
    return style.finish(figure, keys, "Temperature $T$", "Effective samples / s")


def plot_peers(adaptive_peers: pd.DataFrame) -> Figure:
    problems = median_gaps(adaptive_peers)
    figure, panels = style.row(len(problems), sharex=True, sharey=True)
    looks: dict[str, dict[str, Any]] = {
        method: {"color": colour, "marker": marker, "linewidth": 1.6 if method == "adaptive" else 1}
        for method, colour, marker in zip(METHODS, style.CATEGORIES, style.MARKERS, strict=False)
    }
    looks["ellipsoid"] |= {"linestyle": "--"}
    for axes, (title, gaps) in zip(panels, problems.items(), strict=True):
        for method in gaps:
            curve = gaps[method].dropna().clip(lower=_FLOOR)
            if len(curve) == len(gaps) and curve.idxmin() > curve.index[0]:
                curve = curve.loc[: curve.idxmin()]  # The runs had ended by then.
            axes.plot(curve, markevery=[-1], **looks[method])
        axes.axhline(EXPECTED_GAP, **style.GUIDE)
        axes.set_title(title)
        style.log_axes(axes)
    keys = [style.key(METHODS[method], **look) for method, look in looks.items()]
    return style.finish(figure, keys, "Oracle calls", "Best gap", below=True)
