"""Has wakelab evaluate a Python function, beside a PID with the same law.

Usage: python own_controller.py [FOLDER]
"""

import sys

import numpy as np
from numpy.typing import NDArray

import wakelab

GAIN = -0.04
DELAY = 6  # In control intervals.
INTERVAL = 0.375  # The case's control.interval.
JET_LIMIT = 0.1  # The case's greatest action.


def delayed(observation: NDArray[np.float32]) -> list[float]:
    """The observation has the newest reading first, and the action runs from -1 to 1."""
    return [GAIN * float(observation[DELAY]) / JET_LIMIT]


def main(folder: str = "own-controller") -> None:
    overrides = {
        "plant.reynolds": 100,
        "plant.resolution": "draft",
        "controllers": {},
        "controllers.pid": {"p": GAIN, "delay": DELAY * INTERVAL},
    }
    summary = wakelab.run(
        "cylinder-lqg",
        folder,
        overrides=overrides,
        controllers={"delayed": delayed},
        history=DELAY + 1,
    )
    for name in ["pid", "delayed"]:
        print(f"{name}: drag reduction {summary['policies'][name]['drag_reduction']:.2%}")
    print(f"Report: {folder}/report.html")


if __name__ == "__main__":
    main(*sys.argv[1:])
