"""Draws one panel on matplotlib's axes."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import Normal, Stroke

from ._mathtext import label

if TYPE_CHECKING:
    from _osghotrg.engine import Curve, Heat, Panel

MARKERS = "ox+^Dsv"
GREY = "0.5"
SOLID = {"dash_offset": 0, "dash_list": None}
#: For `Axes.plot`, by the style of a curve.
STYLES: dict[str, dict[str, Any]] = {
    "points": {"linestyle": "none", "markersize": 4, "fillstyle": "none"},
    "joined": {"linewidth": 0.8, "markersize": 4, "fillstyle": "none"},
    "line": {"linewidth": 1.2},
    "dashed": {"linewidth": 1.0, "linestyle": "--"},
    "ghost": {"linewidth": 0.8},
    "dots": {"linestyle": "none", "marker": ".", "markersize": 4},
    "bold": {"linestyle": "-"},
    "bold_dashed": {"linestyle": "--"},
    "bold_dotted": {"linestyle": ":"},
    "landmark": {"linestyle": "none", "marker": "o", "zorder": 3},
}
#: In a line of a panel's title.
LETTERS = 52


def draw_panel(ax: Axes, panel: Panel, explained: set[str]) -> None:
    """It gets a legend if it has a label that is not yet among those `explained`."""
    if panel["heat"]:
        _draw_heat(ax, panel, panel["heat"])
    # Artists are made in the sequence of the legend, which a user's own `ax.legend()` then keeps.
    layers = sorted(enumerate(panel["curves"]), key=lambda layer: layer[1]["rank"] or 0)
    labels = set()
    for layer, curve in layers:
        artist = _draw_curve(ax, curve, is_on_a_map=panel["heat"] is not None)
        artist.set_zorder(artist.get_zorder() + 0.1 * layer / len(layers))
        if curve["rank"] is not None:
            artist.set_label(label(curve["label"]))
            labels.add(label(curve["label"]))
    _draw_marks(ax, panel)

    x, y = panel["x"], panel["y"]
    if x["base"]:
        ax.set_xscale("log", base=x["base"])
    elif x["limits"][1] - x["limits"][0] < 0.05:
        # The window of a step needs long labels.
        ax.locator_params(axis="x", nbins=4)
    if y["base"]:
        ax.set_yscale("log", base=y["base"])
    ax.set(xlim=x["limits"], ylim=y["limits"], xlabel=label(x["label"]), ylabel=label(y["label"]))
    if panel["title"]:
        ax.set_title(_wrapped(label(panel["title"])), fontsize="medium")
    if not labels <= explained:
        ax.legend(fontsize="small")
        explained |= labels


def _wrapped(title: str) -> str:
    # A formula has no spaces, so it is not broken.
    width = LETTERS + title.count("$") * 4
    return textwrap.fill(title, width, break_long_words=False, break_on_hyphens=False)


def _draw_heat(ax: Axes, panel: Panel, heat: Heat) -> None:
    cells = np.array(heat["rows"])
    edges = []
    for (low, high), count in [(panel["x"]["limits"], cells.shape[1]), (panel["y"]["limits"], cells.shape[0])]:
        half_a_cell = (high - low) / max(count - 1, 1) / 2 if heat["is_smooth"] else 0
        edges += [low - half_a_cell, high + half_a_cell]
    image = ax.imshow(
        cells,
        cmap="RdBu_r" if heat["is_diverging"] else None,
        vmin=heat["limits"][0],
        vmax=heat["limits"][1],
        extent=(edges[0], edges[1], edges[2], edges[3]),
        origin="lower",
        aspect="auto",
        interpolation="bilinear" if heat["is_smooth"] else "nearest",
    )
    ax.figure.colorbar(image, ax=ax, label=label(heat["label"]))


def _draw_curve(ax: Axes, curve: Curve, is_on_a_map: bool) -> Artist:
    style, position = curve["style"], curve["colour"]
    ink, paper = matplotlib.rcParams["text.color"], matplotlib.rcParams["axes.facecolor"]
    colour = ink if position is None else f"C{position}"
    if style == "ghost" or (style == "dots" and position is None):
        colour = GREY
    if style == "area":
        # One with a name is a region, and the others are bands of error. Ink would be lost on a dark map.
        tint = paper if position is None and is_on_a_map else colour
        return ax.fill(curve["x"], curve["y"], color=tint, linewidth=0, alpha=0.6 if curve["label"] else 0.3)[0]

    options = STYLES[style].copy()
    if style in ("points", "joined"):
        options["marker"] = MARKERS[(position or 0) % len(MARKERS)]
    if is_on_a_map:
        options["path_effects"] = [Stroke(linewidth=2.8, foreground=paper, dashes=SOLID), Normal()]
    [line] = ax.plot(curve["x"], curve["y"], color=colour, **options)
    _draw_errors(ax, curve, colour)
    for step in curve["steps"]:
        ax.errorbar(step["x"], step["y"], xerr=step["error"], fmt="none", ecolor=ink, elinewidth=1)
    return line


def _draw_errors(ax: Axes, curve: Curve, colour: str) -> None:
    y, error = np.array(curve["y"]), np.array(curve["error"])
    if not np.isfinite(error).any():
        return
    if curve["has_a_band"]:
        ax.fill_between(curve["x"], y - error, y + error, color=colour, alpha=0.2, linewidth=0)
    else:
        ax.errorbar(curve["x"], y, yerr=error, fmt="none", ecolor=colour, elinewidth=0.8)


def _draw_marks(ax: Axes, panel: Panel) -> None:
    left, right = panel["x"]["limits"]
    if panel["shaded_from"] is not None and panel["shaded_from"] < right:
        ax.axvspan(max(panel["shaded_from"], left), right, color=GREY, alpha=0.15, linewidth=0)
    for row, mark in enumerate(panel["marks"]):
        is_left = mark["x"] < left + 0.6 * (right - left)
        ax.axvline(mark["x"], color=GREY, linestyle="--", linewidth=0.8)
        ax.annotate(
            label(mark["label"]),
            xy=(mark["x"], 0.93 - 0.08 * row),
            xycoords=("data", "axes fraction"),
            xytext=(3 if is_left else -3, 0),
            textcoords="offset points",
            ha="left" if is_left else "right",
            fontsize="small",
        )
