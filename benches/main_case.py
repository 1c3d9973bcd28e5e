"""What `wakelab run cylinder` costs on two cores, beside other builds of wakelab.

Usage: cargo build --release && python3 benches/main_case.py [OTHER_PROGRAM]...
"""

import sys
import tempfile
from pathlib import Path

from usage import WAKELAB, Usage, measure

ROUNDS = 3
JOBS = 2


def run(program: Path) -> Usage:
    with tempfile.TemporaryDirectory() as scratch:
        return measure([program, "run", "cylinder", "--jobs", str(JOBS)], Path(scratch))


def main() -> None:
    programs = [WAKELAB, *(Path(name).resolve() for name in sys.argv[1:])]
    # The programs take turns, so that a busy machine harms all alike. Each keeps its best round.
    best = [run(program) for program in programs]
    for _ in range(ROUNDS - 1):
        for index, program in enumerate(programs):
            usage = run(program)
            if usage.cpu_seconds < best[index].cpu_seconds:
                best[index] = usage
    for program, usage in zip(programs, best, strict=True):
        print(
            f"{program}: {usage.cpu_seconds:.1f} s of processor time "
            f"({usage.cpu_seconds / best[0].cpu_seconds:.2f} times the first) "
            f"in {usage.wall_seconds:.1f} s, "
            f"{usage.cpu_seconds / usage.wall_seconds / JOBS:.0%} busy, {usage.megabytes:.0f} MB"
        )


if __name__ == "__main__":
    main()
