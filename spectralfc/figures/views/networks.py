"""Each two networks: a group's test of them, or else their share of edges beside each region's."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from spectralfc.figures import canvas, palette, summaries
from spectralfc.figures.canvas import Box
from spectralfc.figures.lettering import captions, headings
from spectralfc.figures.scene import Scene
from spectralfc.support.arrays import Flags, Floats

_SIDE_BY_SIDE_MM = 120
_BARS_HEIGHT = 38
_LABEL_ROOM = 9
_SCALE_ROOM = 16
_WIDEST_TESTS = 110
_SMALL_SQUARE = 0.45


def finding(scene: Scene, index: int) -> str:
    """Count what this view tests."""
    if not _is_tested(scene):
        return headings.finding(scene, index)
    count = int(np.triu(_tests(scene, index)[1] <= scene.alpha).sum())
    return headings.finding(scene, index, count, "network pair")


def notes(scene: Scene, index: int, width: float) -> list[str]:
    """Explain the cells."""
    if scene.windows["problem"].iloc[index]:
        return []
    if _is_tested(scene):
        found = (_tests(scene, index)[1] <= scene.alpha).any()
        marks = "A dot marks a significant one." if found else "None is significant."
        said = [f"Each cell tests the mean over its pairs of regions. {marks}"]
        if ends := scene.selection.ends(scene.regions):
            said.append(f"Only the cells that hold pairs of {ends} are filled.")
        if scene.selection:
            said.append("A selection of edges does not change these tests.")
    else:
        said = headings.selection_notes(scene, index)
    few = (summaries.network_counts(scene, index)[1] > 0) & ~summaries.well_filled(scene)
    if scene.arrangement.has_networks and few.any():
        said.append("Small squares hold too few pairs to set the scale.")
    return said


def height(scene: Scene, width: float) -> float:
    """Return the height that suits this width."""
    if _is_tested(scene):
        return min(width, _WIDEST_TESTS) - _SCALE_ROOM + 2
    side = _matrix_side(scene, width)
    return max(side, _BARS_HEIGHT) + 2 if width >= _SIDE_BY_SIDE_MM else side + _BARS_HEIGHT + 2


def draw(figure: Figure, box: Box, scene: Scene, index: int) -> None:
    """Draw one window's summary in `box`. Without networks there are only the regions' bars."""
    if scene.windows["problem"].iloc[index]:
        captions.draw_notice(canvas.overlay(figure, box), box, scene, index)
        return
    if _is_tested(scene):
        _draw_tests(figure, box, scene, index)
        return
    side, (share, *tops) = _matrix_side(scene, box.width), summaries.network_limits(scene)
    beside = box.width >= _SIDE_BY_SIDE_MM
    if side:
        left = box.left if beside else box.centre[0] - side / 2
        matrix = Box(left, box.top - side - 1, side, side)
        _draw_shares(canvas.overlay(figure, box), matrix, scene, index, share)
    bars = box.inset(left=side + 3 if side else 0) if beside else box.inset(top=side)
    bars, layout = bars.inset(left=9, bottom=5, right=1, top=3), scene.arrangement
    halves = bars.inset(bottom=bars.height / 2 + 1.5), bars.inset(top=bars.height / 2 + 1.5)
    totals = summaries.region_totals(scene, index)
    for title, half, values, top in zip(("Degree", "Strength"), halves, totals, tops, strict=True):
        axes, colours = canvas.plot_axes(figure, half), np.array(layout.colours)[layout.order]
        places = np.arange(len(values))
        if scene.signed and title == "Degree":
            rising = summaries.hub_table(scene, index)["positive"].reindex(layout.order).fillna(0)
            axes.bar(places, rising, 0.85, color=palette.POSITIVE)
            falling = values[layout.order] - rising
            axes.bar(places, falling, 0.85, bottom=rising, color=palette.NEGATIVE)
        else:
            axes.bar(places, values[layout.order], 0.85, color=colours, linewidth=0)
        axes.set(xlim=(-1, len(values)), ylim=(0, 1.05 * top), xticks=[], ylabel=title)
        axes.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5], integer=title == "Degree"))
        axes.yaxis.set_label_coords(-6.3 / half.width, 0.5)
    axes.set_xlabel("Regions, by network" if side else "Regions")


def _matrix_side(scene: Scene, width: float) -> float:
    if not scene.arrangement.has_networks:
        return 0
    return 0.42 * width if width >= _SIDE_BY_SIDE_MM else min(width, 70)


def _is_tested(scene: Scene) -> bool:
    return scene.presenter.group is not None and scene.arrangement.has_networks


def _tests(scene: Scene, index: int) -> tuple[Floats, Floats, float]:
    """Return effects and q-values by block, and the largest effect of a well-filled cell."""
    assert scene.presenter.group
    table, size = scene.presenter.group.networks(), len(scene.arrangement.blocks)
    block = dict(zip(scene.regions["network"], scene.arrangement.membership, strict=True))
    rows, columns = (table[f"network_{end}"].map(block).to_numpy(int) for end in "ab")
    windows = np.repeat(np.arange(len(scene.windows)), len(table) // len(scene.windows))
    cells = np.full((len(scene.windows), size, size, 2), np.nan)
    cells[windows, rows, columns] = cells[windows, columns, rows] = table[["effect", "qvalue"]]
    limit = np.nanmax([0, *np.abs(cells[:, summaries.well_filled(scene), 0]).ravel()])
    # Regions in no network are not tested.
    named = size - int((scene.regions["network"] == "").any())
    shown = cells[index, :named, :named]
    return shown[..., 0], shown[..., 1], float(f"{limit:.2g}") or 1


def _selected_cells(scene: Scene) -> Flags:
    """Return which two blocks have a pair that touches the chosen regions and networks."""
    pairs, member = scene.pairs(0), scene.arrangement.membership
    touching = scene.selection.touching(scene.regions, pairs.first, pairs.second)
    cells = np.zeros((len(scene.arrangement.blocks),) * 2, bool)
    cells[member[pairs.first[touching]], member[pairs.second[touching]]] = True
    return cells | cells.T


def _draw_tests(figure: Figure, box: Box, scene: Scene, index: int) -> None:
    page, (effects, qvalues, limit) = canvas.overlay(figure, box), _tests(scene, index)
    hidden = ~_selected_cells(scene)[: len(effects), : len(effects)]
    effects[hidden] = qvalues[hidden] = np.nan
    side = box.height - 2 - _LABEL_ROOM
    left = box.centre[0] - (side + _SCALE_ROOM - _LABEL_ROOM) / 2
    cells = Box(left, box.top - 1 - side, side, side)
    colours = ScalarMappable(
        Normalize(-limit, limit), LinearSegmentedColormap.from_list("", palette.DIVERGING)
    )
    step = _draw_grid(page, cells, scene, colours.to_rgba(effects))
    rows, columns = np.nonzero(qvalues <= scene.alpha)
    x, y = cells.left + (columns + 0.5) * step, cells.top - (rows + 0.5) * step
    area = min(0.9 * step, 4.5) ** 2
    page.scatter(
        x, y, area, "white", edgecolors=palette.INK, linewidths=0.5, zorder=3, gid="significant"
    )
    tall = min(side, 40)
    axes = canvas.plot_axes(figure, Box(cells.right + 2, cells.centre[1] - tall / 2, 2.2, tall))
    ticks = [-limit, 0, limit]
    bar = figure.colorbar(colours, cax=axes)
    bar.set_ticks(ticks, labels=[f"{tick:.2g}".replace("-", "−") for tick in ticks])
    axes.tick_params(labelsize=canvas.SMALL)
    axes.spines["outline"].set_linewidth(0.4)
    bar.set_label(scene.quantity.capitalize() if side > 40 else "Effect", labelpad=0.5)


def _draw_shares(page: Axes, box: Box, scene: Scene, index: int, top: float) -> None:
    shares, filled = summaries.network_shares(scene, index), summaries.well_filled(scene)
    found, possible = summaries.network_counts(scene, index)
    cells = box.inset(left=_LABEL_ROOM, bottom=_LABEL_ROOM, right=4, top=4)
    fills = LinearSegmentedColormap.from_list("", palette.SEQUENTIAL)(shares / top)
    fills[~filled] = to_rgba(palette.SHADE)
    fills[found == 0] = 0
    step = _draw_grid(page, cells, scene, fills)
    heading = "Pairs that are edges (%)"
    page.text(cells.centre[0], cells.top + 1.3, heading, ha="center")
    for row, column in np.argwhere((found > 0) & (step > 2.6)):
        share, cell = shares[row, column], (row, column)
        text = f"{100 * share:.0f}" if share >= 0.01 else "<1"
        text = text if filled[cell] else f"{found[cell]:.0f}/{possible[cell]:.0f}"
        ink = "white" if share > 0.5 * top and filled[cell] else palette.INK
        x, y = cells.left + (column + 0.5) * step, cells.top - (row + 0.5) * step
        page.text(x, y, text, size=canvas.SMALL, va="center_baseline", ha="center", color=ink)


def _draw_grid(page: Axes, cells: Box, scene: Scene, fills: Floats) -> float:
    """Draw named cells of these RGBA colours, and return the side of one."""
    step, filled = cells.width / len(fills), summaries.well_filled(scene)
    for row, column in np.ndindex(fills.shape[:2]):
        x, y = cells.left + column * step, cells.top - (row + 1) * step
        side = step if filled[row, column] else _SMALL_SQUARE * step
        corner = x + (step - side) / 2, y + (step - side) / 2
        page.add_patch(Rectangle(corner, side, side, fc=fills[row, column], lw=0))
        page.add_patch(Rectangle((x, y), step, step, fill=False, ec=palette.FAINT, lw=0.25))
    named = scene.arrangement.blocks[: len(fills)] if step > canvas.LINE_PITCH else ()
    for place, block in enumerate(named):
        name, along = canvas.one_line(block.short_name), (place + 0.5) * step
        page.text(cells.left - 1.7, cells.top - along, name, canvas.ROW_LABEL)
        page.text(cells.left + along, cells.bottom - 1.7, name, canvas.ROW_LABEL, rotation=90)
        beside = (cells.left - 1.2, cells.top - (place + 1) * step), 0.8, step
        below = (cells.left + place * step, cells.bottom - 1.2), step, 0.8
        for strip in (beside, below):
            page.add_patch(Rectangle(*strip, fc=block.colour, lw=0))
    return step
