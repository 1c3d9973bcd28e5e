"""How time and memory grow with a run's length, a sweep's size and the number of jobs.

Usage: cargo build --release && python3 benches/scaling.py
"""

import tempfile
from pathlib import Path

from usage import WAKELAB, Usage, measure

SMALL_POINTS = """
plant.kind = "lorenz"
evaluation = { baselines = [], starts = 1 }
[controllers.constant]
"""


def wakelab(folder: Path, arguments: str) -> Usage:
    return measure([WAKELAB, *arguments.split()], folder)


def compare_memory(what: str, small: Usage, large: Usage) -> None:
    ratio = large.megabytes / small.megabytes
    print(f"{what}: {small.megabytes:.0f} MB to {large.megabytes:.0f} MB, {ratio:.2f} times")


def longer_run(folder: Path) -> None:
    """Training, settling, averaging and the snapshots all grow tenfold."""
    runs = []
    posts = []
    for scale in (1, 10):
        settings = {
            "plant.resolution": "draft",
            "evaluation.learning_curves": 0,
            "controllers.q-learning.samples": 10_000 * scale,
            "controllers.policy-iteration.samples": 10_000 * scale,
            "evaluation.settle": 150 * scale,
            "evaluation.average": 50 * scale,
            "output.snapshot_span": 50 * scale,
        }
        changes = " ".join(f"--set {key}={value}" for key, value in settings.items())
        runs.append(wakelab(folder, f"run cylinder --out run{scale} --jobs 2 {changes}"))
        posts.append(wakelab(folder, f"post run{scale}"))
    compare_memory("A run ten times as long", *runs)
    compare_memory("Its post-processing", *posts)


def larger_sweep(folder: Path) -> None:
    usages = []
    for points in (100, 1000):
        axis = f'[sweep]\n"plant.r" = {{ from = 10, to = 30, count = {points} }}'
        (folder / "small.toml").write_text(SMALL_POINTS + axis)
        usages.append(wakelab(folder, f"sweep small.toml --out sweep{points} --jobs 2"))
    compare_memory("A sweep of 1,000 points against 100", *usages)


def second_job(folder: Path) -> None:
    sweep = "sweep suction-sweep --set sweep.plant.reynolds=[100,200]"
    one = wakelab(folder, f"{sweep} --out jobs1 --jobs 1")
    two = wakelab(folder, f"{sweep} --out jobs2 --jobs 2")
    print(f"A sweep on two jobs: {one.wall_seconds / two.wall_seconds:.2f} times as fast")


if __name__ == "__main__":
    for benchmark in (longer_run, larger_sweep, second_job):
        with tempfile.TemporaryDirectory() as scratch:
            benchmark(Path(scratch))
