"""What the POMDP benchmarks share: timing a fresh process, and running SARSOP. Set SARSOP to `pomdpsol`'s path."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

BINARY = os.environ.get("SARSOP")
PROGRESS = re.compile(r"^ *([\d.e+-]+) +\d+ +\d+ +([\d.e+-]+) +([\d.e+-]+) +[\d.e+-]+ +\d+ +\d+ *$", re.MULTILINE)


class Sarsop(NamedTuple):
    seconds: float
    policy_value: float
    bound: float


def run_sarsop(model: Path, seconds: float) -> Sarsop | None:
    """Its last line of progress, at its own default precision. None if it is not installed."""
    if not BINARY:
        return None
    with tempfile.TemporaryDirectory() as folder:
        command = [BINARY, str(model), "--timeout", str(seconds), "--output", str(Path(folder) / "policy")]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return Sarsop(*map(float, PROGRESS.findall(printed)[-1]))


def command_seconds(*arguments: str, cold: bool = False) -> float:
    """The wall time of Python with these arguments. `cold` gives it an empty Numba cache."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cold else {})
        began = time.perf_counter()
        subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
        return time.perf_counter() - began


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
