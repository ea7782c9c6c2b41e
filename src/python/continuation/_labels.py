"""Keeps labels apart. It does so each time the axes are drawn, since zooming and the layout change what fits."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Annotation, Text
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.backend_bases import RendererBase

Places: TypeAlias = NDArray[np.float64]

# Lengths and costs are in points. A label lies on a ring round its point, and beyond the first a line leads to it.
_RINGS = np.array([4, 13, 22, 34, 50, 70, 100])
_CLEARANCE = 1.5
_COVERS_A_CURVE = 40

# The first direction, which wins a tie, is up and to the right.
_ANGLES = np.pi / 4 + np.linspace(0, 2 * np.pi, 24, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Labels(Artist):
    """The labels of one set of axes. It is drawn just before them, and only moves them; one with no room is hidden."""

    zorder = 2.9

    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self._host = axes
        self._labels: list[Annotation] = []
        self.set_in_layout(False)

    @classmethod
    def of(cls, axes: Axes) -> Labels:
        """Pictures that are laid over each other share one."""
        labels = next((artist for artist in axes.artists if isinstance(artist, cls)), None)
        if labels is None:
            axes.add_artist(labels := cls(axes))
        return labels

    def add(self, text: str, point: tuple[float, float], colour: str) -> None:
        leader = {"arrowstyle": "-", "color": colour, "lw": 0.4, "shrinkA": 0, "shrinkB": 2}
        label = self._host.annotate(
            text,
            point,
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            color=colour,
            fontsize="small",
            arrowprops=leader,
        )
        label.set_bbox({"pad": 0, "visible": False})
        label.set_in_layout(False)
        self._labels.append(label)

    def draw(self, renderer: RendererBase) -> None:
        points_per_pixel = 72 / self._host.figure.dpi
        frame = self._host.bbox.get_points() * points_per_pixel
        ink = _ink(self._host, points_per_pixel, frame)
        taken = np.empty((0, 2))
        self._labels = [label for label in self._labels if label.axes is not None]
        for label in self._labels:
            label.set_visible(True)
            anchor = self._host.transData.transform(label.xy) * points_per_pixel
            half = np.array(Text.get_window_extent(label, renderer).size) * points_per_pixel / 2
            offsets = (_RINGS[:, None, None] * _DIRECTIONS + np.clip(2 * _DIRECTIONS, -1, 1) * half).reshape(-1, 2)
            centres, rings, room = anchor + offsets, np.repeat(_RINGS, len(_ANGLES)), half + _CLEARANCE

            costs = rings + _COVERS_A_CURVE * _covers(centres, room, ink)
            inside = ((centres - room >= frame[0]) & (centres + room <= frame[1])).all(axis=1)
            for k in (k for k in np.argsort(costs, kind="stable") if inside[k]):
                leader = np.linspace(anchor, centres[k], 40)[(np.linspace(0, 1, 40) * rings[k] > _RINGS[0])]
                if not _covers(centres[[k]], room, taken).any() and not _covers(leader, np.full(2, _CLEARANCE), taken).any():
                    break
            else:
                label.set_visible(False)
                continue

            label.xyann = tuple(offsets[k])
            if label.arrow_patch is not None:
                label.arrow_patch.set_visible(len(leader) > 0)
            taken = np.concatenate([taken, leader, _filled(centres[k], half)])


def _covers(centres: Places, half: NDArray[np.float64], places: Places) -> NDArray[np.bool_]:
    """For each box, whether any of the places lies in it."""
    return np.asarray((abs(centres[:, None] - places) < half).all(axis=2).any(axis=1))


def _filled(centre: NDArray[np.float64], half: NDArray[np.float64]) -> Places:
    sides = [np.linspace(middle - reach, middle + reach, 2 + int(reach)) for middle, reach in zip(centre, half, strict=True)]
    return np.column_stack([grid.ravel() for grid in np.meshgrid(*sides)])


def _ink(axes: Axes, points_per_pixel: float, frame: NDArray[np.float64]) -> Places:
    """Places in the frame that a curve or a marker covers, about two points apart."""
    places = [np.empty((0, 2))]
    for line in axes.lines:
        corners = line.get_transform().transform(line.get_xydata()) * points_per_pixel
        corners = corners[np.isfinite(corners).all(axis=1)]
        if len(corners) > 1 and line.get_linestyle() != "None":
            # A segment that leaves the frame may be of any length.
            steps = np.minimum(np.hypot(*np.diff(corners, axis=0).T), np.hypot(*(frame[1] - frame[0])))
            along = np.concatenate([[0], np.cumsum(steps)])
            corners = np.column_stack([np.interp(np.arange(0, along[-1], 2), along, values) for values in corners.T])
        places.append(corners[((corners >= frame[0]) & (corners <= frame[1])).all(axis=1)])
    return np.unique(np.round(np.concatenate(places) / 2), axis=0) * 2.0
