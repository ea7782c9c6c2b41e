"""A bifurcation diagram, as read from its diagram.json."""

from __future__ import annotations

import html
import json
import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._command import InputError, Option, Range, Scratch, in_python_terms, run, warn, words_of
from ._drawing import draw, restyle
from ._result import Result, as_frame, read_table

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

PRC_FILES = ["prc.csv", "interaction.csv", "prc.marks", "interaction.marks"]
SENSITIVITY_FILES = ["sensitivity.csv", "sensitivity.marks"]


@dataclass(frozen=True)
class SpecialPoint:
    """A bifurcation point. `data` has all that diagram.json says of it."""

    label: str
    kind: str
    parameters: dict[str, float]
    error: float | None
    period: float | None
    criticality: str | None
    state: dict[str, float] = field(repr=False)
    data: dict[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return self.label


class Branch:
    """`branch["V"]` is a NumPy array with a value for each point.

    The name is a varied parameter, a variable, an output, or a field such as "period" or "stable". On a cycle a
    variable is that of the orbit's start, and "V_min", "V_max" and "V_mean" are its extremes and its mean.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self.data = data
        self.id: int = data["id"]
        self.kind: str = data["kind"]

    def __len__(self) -> int:
        return len(self.data["points"])

    def __repr__(self) -> str:
        return f"<Branch {self.id}: {self.kind}, {len(self)} points>"

    def __getitem__(self, name: str) -> NDArray[Any]:
        stem, _, ending = name.rpartition("_")
        measure = {"min": "minimum", "max": "maximum", "mean": "mean"}.get(ending)

        def value(point: dict[str, Any]) -> Any:
            named = {**point, **point.get("outputs", {}), **point["state"], **point["parameters"]}
            return named[name] if name in named else point.get(measure, point["state"]).get(stem) if measure else None

        values = [value(point) for point in self.data["points"]]
        if all(one is None for one in values):
            raise KeyError(
                f"No point of branch {self.id} has {name!r}. Its variables are {list(self.data['points'][0]['state'])}."
            )
        is_numeric = all(one is None or type(one) in (int, float) for one in values)
        return np.array(values, dtype=float if is_numeric else bool if all(isinstance(one, bool) for one in values) else object)


class Diagram:
    """`diagram["HB1"]` is a special point. In a notebook a diagram shows as the interactive page."""

    def __init__(self, scratch: Scratch, summary: str = "") -> None:
        self._scratch, self._file = scratch, str(scratch.path / "diagram.json")
        self.summary = in_python_terms(summary)
        """What the command prints. It is empty for a diagram that was loaded."""
        self.data: dict[str, Any] = json.loads(Path(self._file).read_bytes())
        """The whole of diagram.json."""
        self.diagnostics: list[dict[str, Any]] = self.data.get("diagnostics", [])
        self.complete: bool | None = self.data.get("complete")
        """Whether nothing stable may be missing or misjudged. It is None in files of the first release."""
        self.branches = [Branch(branch) for branch in self.data["branches"]]
        self.special_points = [
            SpecialPoint(
                one["label"],
                one["kind"],
                one["parameters"],
                one["error"],
                one.get("period"),
                one.get("criticality"),
                one["point"]["state"],
                one,
            )
            for one in self.data["specialPoints"]
        ]
        self._known = [one["message"] for one in self.diagnostics]

    @classmethod
    def compute(cls, words: Sequence[str], options: Mapping[str, Option], known: Sequence[str]) -> Diagram:
        """Runs `diagram`, and warns if the result is incomplete."""
        scratch = Scratch()
        diagram = cls(scratch, run(["diagram", *words, *words_of({**options, "out": scratch.path, "no_plots": True})], known))
        if doubts := [one["message"] for one in diagram.diagnostics if one["affectsStable"]]:
            warn(
                f"The diagram is incomplete. {doubts[0]}" + (f" `diagnostics` has {len(doubts) - 1} more." if doubts[1:] else "")
            )
        if options.get("out"):
            diagram.save(str(options["out"]))
        return diagram

    def __repr__(self) -> str:
        return self.summary or f"<Diagram of {self.data['model']['name']}: {len(self.branches)} branches>"

    def _repr_html_(self) -> str:
        page = html.escape(self._exported("diagram.html", page=True).read_text("utf-8"))
        return f'<iframe srcdoc="{page}" style="width:100%;height:760px;border:0" title="Bifurcation diagram"></iframe>'

    def __getitem__(self, label: str) -> SpecialPoint:
        if (point := next((one for one in self.special_points if one.label == label), None)) is None:
            raise KeyError(f"The diagram has no point {label!r}. It has {[one.label for one in self.special_points]}.")
        return point

    def plot(self, ax: Axes | None = None, *, color: str | None = None, name: str | None = None, **options: Option) -> Any:
        """Draws on Matplotlib axes, and returns them. The options are those of `plot`, as in show="period" or x_range=(0, 5).

        To tell diagrams apart, give each a `name` for the legend. It then has one colour: `color`, or the next of the cycle.
        """
        marks = self._scratch.path / "plot.marks"
        run(["plot", self._file, *words_of({**options, "out": marks})])
        panels = json.loads(marks.read_bytes())
        named = len(ax.get_legend_handles_labels()[1]) if ax is not None else 0
        restyle(panels[0], color or (f"C{named}" if name else None), name)
        return draw(panels, ax)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes diagram.json into a folder, for `load_diagram` and for the commands that take a diagram."""
        if Path(folder).suffix.lower() in (".png", ".svg", ".pdf", ".json"):
            raise InputError("save takes a folder. For a picture, use plot().figure.savefig(path).")
        Path(folder).mkdir(parents=True, exist_ok=True)
        partial = Path(folder, ".diagram.json.partial")
        shutil.copyfile(self._file, partial)
        partial.replace(Path(folder, "diagram.json"))

    def to_pandas(self, table: str = "branches") -> pandas.DataFrame:
        """One of the tables of `export`, such as "branches" or "special-points"."""
        return as_frame(read_table(self._exported(f"{table}.csv")))

    def restart(self, label: str | SpecialPoint, vary: Mapping[str, Range] | None = None, **options: Option) -> Diagram:
        """A new diagram from a special point, in any one or two parameters."""
        return Diagram.compute([self._file, "--from", str(label)], {**options, "vary": vary}, self._known)

    def sensitivity(self, label: str | SpecialPoint) -> Result:
        """How a special point moves with every parameter."""
        return Result.of(["sensitivity", self._file, "--point", str(label)], {}, SENSITIVITY_FILES, self._known)

    def prc(self, orbit: str | float | SpecialPoint, **options: Option) -> Result:
        """The phase response of the cycle at a special point, or at a value of the parameter."""
        return Result.of(["prc", self._file], {**options, "orbit": str(orbit)}, PRC_FILES, self._known)

    def _exported(self, name: str, page: bool = False) -> Path:
        if not (path := self._scratch.path / name).exists():
            run(["export", self._file, *words_of({"page": page})])
        return path


def load_diagram(path: str | os.PathLike[str]) -> Diagram:
    """Opens a diagram.json, or the folder that holds one."""
    file, scratch = Path(path, "diagram.json") if Path(path).is_dir() else Path(path), Scratch()

    # The executable names what is wrong with a file, and its tables may well be wanted.
    run(["export", str(file), "--out", str(scratch.path)])
    shutil.copyfile(file, scratch.path / "diagram.json")
    return Diagram(scratch)
