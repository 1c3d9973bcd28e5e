"""What a program costs: processor time, wall time and memory."""

import os
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

WAKELAB = Path(__file__).resolve().parents[1] / "target" / "release" / "wakelab"


@dataclass
class Usage:
    cpu_seconds: float
    wall_seconds: float
    megabytes: float


def measure(
    command: Sequence[str | Path], folder: Path, environment: Mapping[str, str] = os.environ
) -> Usage:
    """Runs a command in a folder, where its output goes to `log`."""
    start = time.perf_counter()
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, env=environment)
        _, status, used = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{command[0]} failed:\n{(folder / 'log').read_text()[-2000:]}")
    return Usage(
        cpu_seconds=used.ru_utime + used.ru_stime,
        wall_seconds=time.perf_counter() - start,
        # Linux counts the peak memory in kilobytes.
        megabytes=used.ru_maxrss / 1024,
    )
