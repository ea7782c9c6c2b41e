"""Runs the executable: keywords become its options, and what it says becomes exceptions, warnings and progress."""

import inspect
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from continuation_tool import executable

Range: TypeAlias = tuple[float, float]
Option: TypeAlias = bool | float | str | os.PathLike[str] | Range | Sequence[float | str] | Mapping[str, object] | None

_BAD_INPUT, _FAILED_IN_PART, _STOPPED = 2, 3, 130
_PROGRESS = re.compile(r"\d+ s, \d+ points: |Resuming: ")
_ON_KEYWORDS = "\nA keyword is an option of the command. Parameters go in with_parameters(a=1), and ranges in {'a': (0, 5)}."
_OPTION = re.compile(r"(?<!\S)(?P<quote>'|\()?--(?!help)(?P<name>[A-Za-z][\w-]*)")
_MEMBERS = {"set": "with_parameters", "init": "with_initial", "use-set": "with_set", "from": "restart", "json": "data"}

# After Ctrl-C the executable has so many seconds to save its finished rows.
_GRACE = 5


class InputError(ValueError):
    """The model or an option cannot be used, or the question has no answer for this model. The message says why."""


class ContinuationWarning(UserWarning):
    """Something about a result is in doubt or missing."""


class Scratch:
    """A folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="continuation-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def in_python_terms(message: str) -> str:
    """The executable names its options, and the user knows them as keywords and members."""

    def renamed(option: re.Match[str]) -> str:
        name = _MEMBERS.get(option["name"], option["name"].replace("-", "_"))
        return f"'{name}" if option["quote"] == "'" else f"{option['quote'] or ''}`{name}`"

    return _OPTION.sub(renamed, message)


def warn(message: str) -> None:
    """The warning points at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] in (__package__, "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(in_python_terms(message), ContinuationWarning, stacklevel=level)


def words_of(options: Mapping[str, object]) -> list[str]:
    """True is a flag, a list repeats its option, a dictionary gives NAME=VALUE for each item, and a tuple is LOW:HIGH."""

    def text(value: object) -> str:
        if isinstance(value, tuple):
            return ":".join(map(text, value))
        return ",".join(map(text, value)) if isinstance(value, list | np.ndarray) else str(value)

    def as_range(value: object) -> object:
        if isinstance(value, list | np.ndarray) and len(value) != 2:
            raise InputError(f"A range is its two ends, as in (0, 5), and not {len(value)} values.")
        return tuple(value) if isinstance(value, list | np.ndarray) else value

    words: list[str] = []
    for keyword, value in options.items():
        option = "--" + keyword.rstrip("_").replace("_", "-")
        if keyword in ("vary", "kick", "x_range", "y_range"):
            value = {name: as_range(ends) for name, ends in value.items()} if isinstance(value, Mapping) else as_range(value)
        if isinstance(value, bool | np.bool_) or value is None:
            words += [option] if value else []
        elif isinstance(value, Mapping):
            words += [word for name, item in value.items() for word in (option, f"{name}={text(item)}")]
        else:
            words += [
                word for item in (value if isinstance(value, list | np.ndarray) else [value]) for word in (option, text(item))
            ]
    return words


def run(words: Sequence[str], known: Sequence[str] = ()) -> str:
    """Returns what the command prints. Warnings that are already known are not repeated."""
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            [executable(), *words], stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, encoding="utf-8"
        ) as process:
            messages = _listen(process)
        output.seek(0)
        printed = output.read().decode("utf-8").replace("\r\n", "\n")

    errors = [in_python_terms(message.removeprefix("error: ")) for message in messages if not message.startswith("warning: ")]
    if process.returncode == _BAD_INPUT:
        raise InputError("\n".join(errors) + (_ON_KEYWORDS if "Unknown option" in "".join(errors) else ""))
    if process.returncode == _STOPPED and not printed:
        raise TimeoutError("\n".join(errors))
    if process.returncode not in (0, _FAILED_IN_PART, _STOPPED) or (process.returncode and not printed):
        raise RuntimeError("\n".join([f"continuation {words[0]} ended with code {process.returncode}.", *errors]))
    for message in messages:
        if (text := message.removeprefix("warning: ").removeprefix("error: ")) not in known:
            warn(text)
    return printed


def _listen(process: subprocess.Popen[str]) -> list[str]:
    messages = []
    try:
        for line in process.stderr or ():
            if _PROGRESS.match(line):
                print(line, end="", file=sys.stderr, flush=True)
            elif not line.startswith("Wrote "):
                messages.append(line.rstrip())
    except KeyboardInterrupt:
        process.terminate()
        try:
            process.communicate(timeout=_GRACE)
        except subprocess.TimeoutExpired:
            process.kill()
        raise
    return messages
