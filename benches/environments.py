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
# The cylinder's actions are discrete, and this is the index of the one that is taken.
LEVEL = 7


def seconds_per_step(step: Callable[[Any], object], action: object) -> float:
    start = time.perf_counter()
    for _ in range(STEPS):
        step(action)
    return (time.perf_counter() - start) / STEPS


def one_environment(case: str, resolution: str, action: object) -> None:
    """Rust and Python take short turns on one core, so that a busy machine slows both alike."""
    env = gymnasium.make(
        "wakelab/Cylinder-v0", case=case, overrides={"plant.resolution": resolution}
    )
    env.reset(seed=1)
    command = ["cargo", "bench", "--quiet", "--bench", "steps", "--", case, resolution]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as rust:
        assert rust.stdin and rust.stdout
        # The Rust program reads a number of steps, and answers with the seconds for each. One step
        # shows that it is built and running.
        print(1, file=rust.stdin, flush=True)
        rust.stdout.readline()
        cores = os.sched_getaffinity(0)
        for process in (os.getpid(), rust.pid):
            os.sched_setaffinity(process, {min(cores)})
        rust_times = []
        ratios = []
        for _ in range(ROUNDS):
            print(STEPS, file=rust.stdin, flush=True)
            in_rust = float(rust.stdout.readline())
            in_python = seconds_per_step(env.step, action)
            rust_times.append(in_rust)
            ratios.append(in_python / in_rust)
    os.sched_setaffinity(os.getpid(), cores)
    print(
        f"{case}, {resolution}: {1e6 * min(rust_times):.0f} µs in Rust, "
        f"{statistics.median(ratios):.2f} times from Python"
    )


def vector(resolution: str, count: int = 16) -> None:
    overrides = {"plant.resolution": resolution}
    one_thread = gymnasium.make_vec("wakelab/Cylinder-v0", count, overrides=overrides, jobs=1)
    two_threads = gymnasium.make_vec("wakelab/Cylinder-v0", count, overrides=overrides, jobs=2)
    one_thread.reset(seed=1)
    two_threads.reset(seed=1)
    actions = [LEVEL] * count
    gains = []
    for _ in range(ROUNDS // 3):
        on_one = seconds_per_step(one_thread.step, actions)
        on_two = seconds_per_step(two_threads.step, actions)
        gains.append(on_one / on_two)
    print(f"{count} flows, {resolution}: two threads gain {statistics.median(gains):.2f} times")


if __name__ == "__main__":
    one_environment("cylinder", "standard", LEVEL)
    one_environment("cylinder", "draft", LEVEL)
    one_environment("cylinder-jets", "draft", [0.5])
    vector("standard")
    vector("draft")
