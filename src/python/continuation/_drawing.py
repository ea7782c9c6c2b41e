"""Draws on Matplotlib axes what the executable would draw itself. It reads the marks of a picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._command import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHAPES = {"Circle": "o", "Square": "s", "Diamond": "D", "Triangle": "^", "Cross": "x"}


def draw(panels: list[dict[str, Any]], axes: Axes | Sequence[Axes] | None) -> Any:
    """Returns the axes, as plt.subplots does. If there are fewer than panels, they get the first ones."""
    if axes is None:
        from matplotlib import pyplot

        shares = all(panel["x"] == panels[0]["x"] for panel in panels)
        axes = pyplot.subplots(len(panels), sharex=shares, figsize=(6.4, max(4.8, 1.8 * len(panels))), layout="constrained")[1]
    targets = np.ravel(np.array(axes, dtype=object))
    if len(targets) > len(panels):
        raise InputError(f"The picture has {len(panels)} panels, and {len(targets)} axes are given.")
    for panel, target in zip(panels, targets, strict=False):
        _draw_panel(panel, target)
    return axes


def restyle(panel: dict[str, Any], color: str | None, name: str | None) -> None:
    """Gives all of a panel one colour, or one entry in the legend."""
    marks = [mark for kind in ("lines", "dots", "markers", "labels") for mark in panel[kind]]
    for mark in marks if color else ():
        mark["colour"] = color
    for mark in [*panel["lines"], *panel["dots"], *panel["markers"]] if name else ():
        mark["text"] = []
    if name:
        panel["lines"].append(
            {"x": [], "y": [], "colour": color, "width": 1.3, "dashes": [], "text": [{"text": name, "level": 0}]}
        )


def _text(runs: list[dict[str, Any]]) -> str:
    """Subscripts and superscripts become mathtext."""

    def script(run: dict[str, Any]) -> str:
        plain: str = run["text"].replace("$", r"\$")
        upright = plain.replace("_", r"\_").replace("%", r"\%").replace("#", r"\#")
        return plain if run["level"] == 0 else "$" + ("_" if run["level"] < 0 else "^") + r"{\mathrm{" + upright + "}}$"

    return "".join(map(script, runs))


def _draw_panel(panel: dict[str, Any], axes: Axes) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    from ._labels import Labels

    # On axes that hold something already, the window grows to show both.
    before = [axes.get_xlim(), axes.get_ylim()] if axes.has_data() else [(), ()]
    listed = set(axes.get_legend_handles_labels()[1])

    def entry(mark: dict[str, Any]) -> str:
        text = _text(mark["text"])
        is_new = text not in listed
        listed.add(text)
        return text if is_new else ""

    def place(mark: dict[str, Any]) -> list[Any]:
        return [np.array(mark[axis], dtype=float) for axis in "xy"]

    for shade in panel["shades"]:
        rings = [Path(np.column_stack(place(ring))[[*range(len(ring["x"])), 0]], closed=True) for ring in shade["rings"]]
        axes.add_patch(PathPatch(Path.make_compound_path(*rings), color=shade["colour"], lw=0.3, zorder=0, label=entry(shade)))
    for dots in panel["dots"]:
        axes.plot(*place(dots), "o", color=dots["colour"], ms=2 * dots["radius"], mew=0, label=entry(dots))
    for line in panel["lines"]:
        style = (0, line["dashes"]) if line["dashes"] else "-"
        axes.plot(
            *place(line),
            color=line["colour"],
            lw=line["width"],
            ls=style,
            zorder=1.5 + line.get("layer", 0) / 1000,
            label=entry(line),
        )
    for mark in panel["markers"]:
        fill = mark["colour"] if mark["filled"] else "white"
        axes.plot(*place(mark), _SHAPES[mark["shape"]], color=mark["colour"], mfc=fill, ms=2 * mark["radius"], label=entry(mark))
    for arrow in panel["arrows"]:
        tail, tip = zip(arrow["x"], arrow["y"], strict=True)
        axes.annotate(
            "", tip, tail, arrowprops={"arrowstyle": "-|>", "color": arrow["colour"], "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
        )
    for label in panel["labels"]:
        Labels.of(axes).add(_text(label["text"]), (label["x"][0], label["y"][0]), label["colour"])

    for name, earlier in zip("xy", before, strict=True):
        axis = panel[name]
        ends = [*axis["ends"], *earlier]
        if axis["logSide"]:
            axes.set(**{f"{name}scale": "log" if axis["logSide"] > 0 else "symlog"})
        axes.set(**{f"{name}label": _text(axis["text"]), f"{name}lim": (min(ends), max(ends))})
    if "notice" in panel:
        axes.text(0.01, 0.01, panel["notice"], transform=axes.transAxes, color="#cc3311", fontsize="small")
    if not panel["framed"]:
        axes.set_axis_off()
    if panel["legend"] and listed - {""}:
        # Above the frame, where it hides nothing, in as many columns as fit.
        widest = 30 + 4.6 * max(map(len, listed))
        columns = max(1, int(axes.get_window_extent().width * 72 / axes.figure.dpi / widest))
        place_above: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": columns, "columnspacing": 1}
        axes.legend(title=_text(panel["text"]) or None, frameon=False, fontsize="small", **place_above)
    elif panel["text"]:
        axes.set_title(_text(panel["text"]))
