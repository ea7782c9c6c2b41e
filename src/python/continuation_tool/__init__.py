"""The executable, and the `continuation` command that starts it. It stands apart so that the command need not import NumPy."""

import os
import signal
import subprocess
import sys
from functools import cache
from pathlib import Path

# The level x86-64-v3, as Linux names its parts.
_AVX2_LEVEL = {"avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "abm", "movbe"}


def _has_avx2() -> bool:
    try:
        with Path("/proc/cpuinfo").open() as lines:
            return set(next((line for line in lines if line.startswith("flags")), "").split()) >= _AVX2_LEVEL
    except OSError:
        return False


@cache
def executable() -> str:
    """The one that suits this processor, unless CONTINUATION_EXECUTABLE names another."""
    folder = Path(__file__).with_name("bin")
    usual, baseline = (
        folder / ("continuation.exe" if sys.platform == "win32" else "continuation"),
        folder / "continuation-baseline",
    )
    return os.environ.get("CONTINUATION_EXECUTABLE") or str(baseline if baseline.exists() and not _has_avx2() else usual)


def main() -> int:
    command = [executable(), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)

    # Ctrl-C reaches the executable too, which writes what it has.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)
