"""OpenFOAM's values for `wakelab validate`, on two meshes, which shows how converged they are.

Usage: python3 benches/references.py [FLOW]...
The flows are uncontrolled, suction, steady-jets, sine-jets and locked-jets. Each takes about
10 minutes.
Needs numpy and Debian's openfoam.
"""

import sys

import numpy as np
from openfoam import Array, Flow, Grid, Wall, run, statistics

WALLS = {
    "uncontrolled": Wall(),
    "steady-jets": Wall(jets=0.02),
    "sine-jets": Wall(jets=0.04, frequency=0.65),
    "locked-jets": Wall(jets=0.04, frequency=0.2),
    "suction": Wall(transpiration=-0.06),
}
# Each mesh starts from the flow on the one before. The times are whole periods of the sine.
COARSE = Grid(rings=96, angles=128, time_step=0.08)
FINE = Grid(rings=192, angles=256, time_step=0.02)
GRIDS_AND_END_TIMES = ((COARSE, 120), (FINE, 40))
# A flow without a period is averaged over this many D/U.
WINDOW = 25


def means(history: Array) -> dict[str, float]:
    """Means under a Hann window at the end, for a flow with two frequencies and so no period."""
    time = history[:, 0]
    _, drag, lift = history[time > time[-1] - WINDOW].T
    weights = np.hanning(len(drag))
    mean_lift = np.average(lift, weights=weights)
    variance = np.average((lift - mean_lift) ** 2, weights=weights)
    return {"cd": float(np.average(drag, weights=weights)), "cl_rms": float(np.sqrt(variance))}


def show(name: str, label: str, values: dict[str, float]) -> None:
    figures = "  ".join(f"{key} {value:.4f}" for key, value in values.items())
    print(f"{name:14}{label:16}{figures}", flush=True)


def main() -> None:
    names = sys.argv[1:] or list(WALLS)
    if not set(names) <= set(WALLS):
        raise SystemExit(__doc__)
    for name in names:
        flow = Flow.kicked(COARSE)
        measure = means if name == "sine-jets" else statistics
        for grid, end in GRIDS_AND_END_TIMES:
            result = run(flow.mapped(grid), WALLS[name], end)
            flow = result.last
            history = result.history
            show(name, f"{grid.rings} × {grid.angles}", measure(history))
            # A flow that has settled gives the same.
            show(name, "10 D/U earlier", measure(history[history[:, 0] <= end - 10]))


if __name__ == "__main__":
    main()
