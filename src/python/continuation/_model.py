"""A model with its settings, and the commands that take one."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from ._command import InputError, Option, Range, Scratch, run, words_of
from ._diagram import PRC_FILES, SENSITIVITY_FILES, Diagram
from ._result import Result, read_table


@dataclass(frozen=True)
class Model:
    """Use `load` to get one. It is immutable, and its file is read again for each computation.

    Each computing method takes the further options of its command as keywords: `no_cycles=True` is --no-cycles, `set={"I": 5}` is
    --set I=5, a tuple is a range, and a list repeats its option.
    """

    source: str
    settings: tuple[str, ...] = ()
    _scratch: Scratch | None = field(default=None, repr=False, compare=False)
    _known: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @cached_property
    def data(self) -> dict[str, Any]:
        """The JSON of `check`."""
        return dict(json.loads(run(["check", *self._words, "--json"], self._known)))

    @property
    def variables(self) -> list[str]:
        return list(self.data["variables"])

    @property
    def parameters(self) -> Mapping[str, float]:
        return MappingProxyType(self.data["parameters"])

    @property
    def initial(self) -> Mapping[str, float]:
        return MappingProxyType(self.data["initial"])

    def with_parameters(self, values: Mapping[str, float] | None = None, /, **named: float) -> Model:
        return self._with(set={**(values or {}), **named})

    def with_initial(self, values: Mapping[str, float] | None = None, /, **named: float) -> Model:
        return self._with(init={**(values or {}), **named})

    def with_set(self, name: str) -> Model:
        """With one of the file's named sets, or a .set file. Sets are applied before all other changes."""
        return self._with(use_set=name)

    def freeze(self, *names: str) -> Model:
        """With some variables, computed quantities or the time as parameters."""
        return self._with(freeze=list(names))

    def diagram(self, vary: Mapping[str, Range] | None = None, **options: Option) -> Diagram:
        """Every branch in the range of one parameter, or every curve in the plane of two."""
        return Diagram.compute(self._words, {**options, "vary": vary}, self._known)

    def simulate(self, time: float | None = None, **options: Option) -> Result:
        """The solution, with a column for the time and for each variable and output."""
        files = ["trajectory.csv", "section.csv", "trace.marks", "projection.marks", "section.marks"]
        return self._run("simulate", {**options, "time": time}, files)

    def equilibria(self, **options: Option) -> list[dict[str, Any]]:
        """Each has its "state", "type" and "stable", and "eigenvalues" and "eigenvectors" as complex arrays."""
        found = json.loads(run(["equilibria", *self._words, *words_of({**options, "json": True})], self._known))
        return [
            {
                **one,
                "eigenvalues": np.array([complex(value["re"], value["im"]) for value in one["eigenvalues"]]),
                "eigenvectors": np.array(
                    [np.array(vector["re"]) + 1j * np.array(vector["im"]) for vector in one["eigenvectors"]]
                ),
            }
            for one in found
        ]

    def phase(self, **options: Option) -> Result:
        """The phase plane."""
        return self._run("phase", options, ["phase.marks", "phase-trace.marks"])

    def prc(self, **options: Option) -> Result:
        """The phase response of the cycle."""
        return self._run("prc", options, PRC_FILES)

    def threshold(self, kick: Mapping[str, Range], when: str, **options: Option) -> float:
        """The least initial value, or value of a parameter, at which a condition is ever met."""
        words = words_of({**options, "kick": kick, "when": when, "json": True})
        return float(json.loads(run(["threshold", *self._words, *words], self._known))["value"])

    def dissect(self, *slow: str, **options: Option) -> Result:
        """The burst over its fast subsystem. Its name is `result["class"]`."""
        files = ["solution.csv", "dissection.marks", "drift.marks", "solution.marks"]
        return self._run("dissect", {"slow": list(slow), **options}, files)

    def sensitivity(self, **options: Option) -> Result:
        """How the equilibrium or the period that the initial values lead to depends on every parameter."""
        return self._run("sensitivity", options, SENSITIVITY_FILES)

    def screen(self, **options: Option) -> Result:
        """The parameters, by the distance to the nearest change of what is stable."""
        return self._run("screen", options, ["screen.csv", "screen.marks"])

    def scan(self, vary: Mapping[str, Range], points: int | None = None, **options: Option) -> Result:
        """What the model settles into over a grid. With `out=folder` it can be resumed."""
        return self._run("scan", {**options, "vary": vary, "points": points}, ["scan.csv", "scan.marks"])

    def sweep(self, vary: Mapping[str, Range], **options: Option) -> Result:
        """A diagram for each row of `table=path` or of `grid={"gK": [4, 8]}`. With `out=folder` it can be resumed."""
        if options.get("shard"):
            raise InputError("A shard has no table of its own. Run shards from the shell, and then this without one.")
        scratch = Scratch()
        folder = Path(str(options.get("out") or scratch.path))
        printed = run(["sweep", *self._words, *words_of({**options, "vary": vary, "out": folder, "no_plots": True})], self._known)
        return Result({"summary": printed}, {"sweep": read_table(folder / "sweep.csv")}, {})

    @property
    def _words(self) -> list[str]:
        return [self.source, *self.settings]

    def _with(self, **options: Option) -> Model:
        changed = replace(self, settings=(*self.settings, *words_of(options)))

        # Reading it now names a wrong setting where it is made.
        return replace(changed, _known=tuple(changed.data["warnings"]))

    def _run(self, command: str, options: Mapping[str, Option], files: Sequence[str]) -> Result:
        return Result.of([command, *self._words], options, files, self._known)


def load(source: str | os.PathLike[str]) -> Model:
    """A built-in model by its name, any file that the command reads, or the text of a model."""
    scratch = None
    if isinstance(source, str) and ("\n" in source or "'=" in source or source.startswith("<")):
        scratch = Scratch()
        (scratch.path / "model.ode").write_text(source, "utf-8")
        source = scratch.path / "model.ode"
    model = Model(str(Path(source).resolve() if Path(source).is_file() else source), (), scratch)
    return replace(model, _known=tuple(model.data["warnings"]))
