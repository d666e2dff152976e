"""The effect's spectrum: the evidence of each window's whole pattern, against frequency."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spectralfc.errors import InputError
from spectralfc.figures import canvas, palette
from spectralfc.figures.canvas import Box
from spectralfc.figures.lettering.captions import Entry
from spectralfc.figures.scene import Scene
from spectralfc.figures.views.spectrum import BAND_ROOM, draw_bands

_MOST_SPANNED = 8  # windows: with more, their widths would hide the curve


def height(scene: Scene, width: float) -> float:
    """Return the height that suits this width."""
    return 30 + 0.1 * width


def place(scene: Scene, index: int) -> tuple[str, str]:
    """The figure is of every window."""
    return "Whole pattern", ""


def finding(scene: Scene, index: int) -> str:
    """Say in how many windows the pattern is significant."""
    table = _patterns(scene)
    if len(table) == 1:
        return f"p = {table['fwe_pvalue'].item():.2g}"
    return f"Significant in {table['significant'].sum()} of {len(table)} windows"


def notes(scene: Scene, index: int, width: float) -> list[str]:
    """Say what the dashed line is."""
    whole = ["All pairs enter, whichever are selected."] if scene.selection else []
    if np.isinf(_patterns(scene)["z_threshold"].iloc[0]):
        return ["There were too few sign flips for any window to be significant.", *whole]
    return [f"Dashed: family-wise error of {100 * scene.alpha:.3g}% across windows.", *whole]


def keys(scene: Scene, width: float) -> list[list[Entry]]:
    """Return the key to the dots."""
    found = Entry("Significant pattern", palette.ACCENT, "o")
    return [[found, Entry("Not significant", palette.MUTED, "o")]]


def draw(figure: Figure, box: Box, scene: Scene, index: int) -> None:
    """Draw all windows in `box`."""
    table = _patterns(scene).join(scene.windows[["low", "high"]]).sort_values("frequency")
    frame = box.inset(9, 7.5, 2.5, BAND_ROOM)
    axes, highest = canvas.plot_axes(figure, frame), 1.04 * table["high"].max()
    colours = np.where(table["significant"], palette.ACCENT, palette.MUTED)
    # A filter can cut a band short of its centre.
    hz = np.where(table["band"] == "", table["frequency"], (table["low"] + table["high"]) / 2)
    if len(table) <= _MOST_SPANNED:
        axes.hlines(table["z"], table["low"], table["high"], colors=list(colours), linewidth=0.7)
    else:
        axes.plot(hz, table["z"], color=palette.MUTED, linewidth=0.6)
    axes.scatter(hz, table["z"], s=12, c=colours, linewidths=0, zorder=3, clip_on=False)
    heights = [0, 3, table["z"].min(), table["z"].max()]
    rule: dict[str, Any] = {"color": palette.INK, "linewidth": 0.5}
    if np.isfinite(threshold := table["z_threshold"].iloc[0]):
        axes.axhline(threshold, linestyle=(0, (4, 3)), **rule)
        heights.append(threshold)
    axes.set(xlim=(0, highest), ylim=(1.12 * min(heights), 1.12 * max(heights)))
    axes.set(xlabel="Frequency (Hz)", ylabel="Evidence (z)")
    axes.xaxis.set_major_locator(MaxNLocator(min(int(frame.width / 9), 10), steps=[1, 2, 5]))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5], integer=True))
    draw_bands(canvas.overlay(figure, box), frame, highest)


def _patterns(scene: Scene) -> pd.DataFrame:
    if scene.presenter.group is None:
        raise InputError("Only a group's result has a pattern figure. Choose another.", "kind")
    return scene.presenter.group.patterns()
