"""Times a step from Python beside the same step in Rust, and the vector environment on two cores.

Usage: pip install . && python benches/environments.py
"""

import os
import statistics
import subprocess
import time
from collections.abc import Callable
from typing import Any

import gymnasium

import wakelab  # noqa: F401 (registers the environments)

ROUNDS = 200
STEPS = 20
CASES = [("cylinder", "standard", 7), ("cylinder", "draft", 7), ("cylinder-jets", "draft", [0.5])]


def seconds_per_step(step: Callable[[Any], object], action: object) -> float:
    start = time.perf_counter()
    for _ in range(STEPS):
        step(action)
    return (time.perf_counter() - start) / STEPS


def one_environment(case: str, resolution: str, action: object) -> None:
    """The two take short turns on one core, so that a busy machine slows both alike."""
    env = gymnasium.make(
        "wakelab/Cylinder-v0", case=case, overrides={"plant.resolution": resolution}
    )
    env.reset(seed=1)
    command = ["cargo", "bench", "--quiet", "--bench", "steps", "--", case, resolution]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as rust:
        assert rust.stdin and rust.stdout
        pairs, cores = [], os.sched_getaffinity(0)
        print(1, file=rust.stdin, flush=True)
        rust.stdout.readline()
        for process in (0, rust.pid):
            os.sched_setaffinity(process, {min(cores)})
        for _ in range(ROUNDS):
            print(STEPS, file=rust.stdin, flush=True)
            pairs.append((float(rust.stdout.readline()), seconds_per_step(env.step, action)))
    os.sched_setaffinity(0, cores)
    ratio = statistics.median(python / native for native, python in pairs)
    print(
        f"{case}, {resolution}: {1e6 * min(pairs)[0]:.0f} µs in Rust, {ratio:.2f} times from Python"
    )


def vector(resolution: str, count: int = 16) -> None:
    overrides = {"plant.resolution": resolution}
    envs = [
        gymnasium.make_vec("wakelab/Cylinder-v0", count, overrides=overrides, jobs=jobs)
        for jobs in (1, 2)
    ]
    for env in envs:
        env.reset(seed=1)
    rounds = [[seconds_per_step(env.step, [7] * count) for env in envs] for _ in range(ROUNDS // 3)]
    gain = statistics.median(one / two for one, two in rounds)
    print(f"{count} flows, {resolution}: two threads gain {gain:.2f} times")


if __name__ == "__main__":
    for arguments in CASES:
        one_environment(*arguments)
    for resolution in ("standard", "draft"):
        vector(resolution)
