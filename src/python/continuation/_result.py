"""The answer of a command: its JSON, its tables and its pictures."""

from __future__ import annotations

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._command import InputError, Option, Scratch, run, words_of
from ._drawing import draw

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

Columns = dict[str, NDArray[Any]]


def read_table(path: Path) -> Columns:
    """Numbers are floats, with NaN for an empty cell. A name that comes again gets .1, as in pandas."""

    def column(cells: Sequence[str]) -> NDArray[Any]:
        if cells and set(cells) <= {"true", "false"}:
            return np.array([cell == "true" for cell in cells])
        try:
            return np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            return np.array(cells)

    with path.open(encoding="utf-8-sig", newline="") as lines:
        header, *rows = csv.reader(lines)
    names = [name + (f".{header[:k].count(name)}" if name in header[:k] else "") for k, name in enumerate(header)]
    return {name: column([row[k] for row in rows]) for k, name in enumerate(names)}


def as_frame(columns: Columns) -> pandas.DataFrame:
    import pandas

    return pandas.DataFrame(columns)


class Result:
    """`result["V"]` is a column of the command's table as a NumPy array, or else a field of its JSON."""

    def __init__(self, data: dict[str, Any], tables: Mapping[str, Columns], pictures: Mapping[str, Any]) -> None:
        self.data = data
        """The JSON of the command."""
        self.tables = dict(tables)
        """The columns of each table, by the name of its file. The first is the main one."""
        self.pictures = list(pictures)
        """The names that `plot` takes."""
        self._marks = dict(pictures)

    @classmethod
    def of(cls, words: Sequence[str], options: Mapping[str, Option], files: Sequence[str], known: Sequence[str] = ()) -> Result:
        """Runs a command that writes a folder. Of its tables and pictures, those that it wrote are read, in the given order."""
        scratch = Scratch()
        folder = Path(str(options.get("out") or scratch.path))
        printed = run([*words, *words_of({**options, "out": folder, "json": True, "format": "marks"})], known)
        paths = [folder / name for name in files if (folder / name).exists()]
        tables = {path.stem: read_table(path) for path in paths if path.suffix == ".csv"}
        return cls(
            json.loads(printed), tables, {path.stem: json.loads(path.read_bytes()) for path in paths if path.suffix != ".csv"}
        )

    def __getitem__(self, name: str) -> Any:
        columns = next(iter(self.tables.values()), {})
        if name not in columns and name not in self.data:
            raise KeyError(f"The result has no {name!r}. It has {', '.join([*columns, *self.data])}.")
        return columns[name] if name in columns else self.data[name]

    def __repr__(self) -> str:
        return f"<Result with the columns {list(next(iter(self.tables.values()), []))} and the fields {list(self.data)}>"

    def to_pandas(self, table: str | None = None) -> pandas.DataFrame:
        """The main table, or another of `tables`."""
        return as_frame(_chosen(self.tables, table, "table"))

    def plot(self, ax: Axes | Sequence[Axes] | None = None, picture: str | None = None) -> Any:
        """Draws the main picture, or another of `pictures`, and returns the axes. Give one for each panel, or none."""
        return draw(_chosen(self._marks, picture, "picture"), ax)


def _chosen(named: Mapping[str, Any], name: str | None, kind: str) -> Any:
    if (name := name or next(iter(named), "")) not in named:
        raise InputError(f"The result has no such {kind}. It has: {', '.join(named) or 'none'}.")
    return named[name]
