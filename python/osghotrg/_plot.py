"""Lays out a figure of the engine with matplotlib. Fonts and colours are those of `rcParams`."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._artists import draw_panel
from ._fields import items_of
from ._mathtext import label, sentence
from ._warnings import OsghotrgWarning, issue

if TYPE_CHECKING:
    from _osghotrg.engine import Panel, Sketch

#: In inches, of one of several panels.
PANEL = (4.2, 3.1)
#: In a line of small text.
LETTERS_IN_AN_INCH = 14


def draw(sketch: Sketch, numbers: object, ax: Any) -> Figure:
    panels = _chosen(sketch["panels"], numbers)
    axes = _own_axes(panels) if ax is None else _given_axes(ax)
    if len(axes) < len(panels):
        text = f"only {len(axes)} of {len(panels)} panels have axes: choose them with plots or panels"
        issue([OsghotrgWarning(text, "unavailable")])
    explained: set[str] = set()
    for panel, own in zip(panels, axes, strict=False):
        draw_panel(own, panel, explained)

    figure = axes[0].figure.figure
    assert isinstance(figure, Figure)
    if ax is None:
        figure.suptitle("\n".join(label(line) for line in (sketch["title"], sketch["subtitle"]) if line))
    if sketch["notes"]:
        _add_notes(sketch["notes"], figure, None if ax is None else axes[0])
    return figure


def _chosen(panels: list[Panel], numbers: object) -> list[Panel]:
    if not panels:
        raise ValueError("these plots have nothing to show of this result")
    if numbers is None:
        return panels
    wanted = items_of("panels", numbers)
    known = range(1, len(panels) + 1)
    if not wanted or any(number not in known for number in wanted):
        raise ValueError(f"panels = {numbers!r} is not allowed: use numbers from 1 to {len(panels)}")
    return [panels[list[object](known).index(number)] for number in wanted]


def _given_axes(ax: Any) -> list[Axes]:
    axes = list(np.ravel(ax))
    if not axes or not all(isinstance(own, Axes) for own in axes):
        raise ValueError(f"ax = {ax!r} is not allowed: use matplotlib Axes, or a list of them")
    return axes


def _own_axes(panels: list[Panel]) -> list[Axes]:
    from matplotlib import pyplot

    count = len(panels)
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    size = (PANEL[0] * columns, PANEL[1] * rows + 0.8) if count > 1 else None
    figure = pyplot.figure(figsize=size, layout="constrained")
    return [figure.add_subplot(rows, columns, position + 1) for position in range(count)]


def _add_notes(notes: list[str], figure: Figure, below: Axes | None) -> None:
    """Warnings stay with the picture: under the figure, or under the user's first axes."""
    inches = figure.get_figwidth() * (below.get_position().width if below else 1)
    lines = [line for note in notes for line in textwrap.wrap(note, max(20, int(LETTERS_IN_AN_INCH * inches)))]
    text = "\n".join(sentence(line) for line in lines)
    style: dict[str, Any] = {"fontsize": "small", "color": "tab:red", "gid": "warnings"}
    if below:
        below.annotate(text, (0.5, 0), (0, -4), below.xaxis.label, "offset points", ha="center", va="top", **style)
    else:
        figure.supxlabel(text, **style)
