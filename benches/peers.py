"""wakelab and OpenFOAM side by side at Re=200: error against processor time.

Usage: cargo build --release && python3 benches/peers.py FIGURE.svg
Needs numpy, matplotlib and Debian's openfoam.
"""

import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import openfoam
from usage import WAKELAB, measure

# Cd, the lift's amplitude and St in unbounded flow; docs/validation.md says where they come from.
CONVERGED = (1.3191, 0.6687, 0.1949)
GRIDS = (openfoam.Grid(48, 64, 0.16), openfoam.Grid(64, 96, 0.1), openfoam.Grid(96, 128, 0.08))
# Each resolution, with the time that is added to a run to tell the cost of one D/U.
RESOLUTIONS = {"draft": 10_000, "standard": 2_000, "fine": 200}
ROUNDS = 3


@dataclass
class Result:
    solver: str
    setting: str
    seconds: float
    values: list[float]

    def errors(self) -> list[float]:
        pairs = zip(self.values, CONVERGED, strict=True)
        return [100 * (value / converged - 1) for value, converged in pairs]

    def worst(self) -> float:
        return max(map(abs, self.errors()))


def run_openfoam(grid: openfoam.Grid) -> Result:
    result = openfoam.run(openfoam.Flow.kicked(grid), openfoam.Wall(), end=100)
    statistics = openfoam.statistics(result.history)
    values = [statistics[name] for name in ("cd", "cl_amplitude", "strouhal")]
    return Result("OpenFOAM", f"{grid.rings} × {grid.angles}", result.seconds_per_unit, values)


def run_wakelab(resolution: str, extra: int) -> Result:
    """The cost is the difference of a long and a short run, with the sensor read and stored."""
    seconds = []
    for settle in (100, 100 + extra):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            (folder / "case.toml").write_text(
                f"plant.resolution = '{resolution}'\noutput.snapshots = false\n"
                f"evaluation = {{ baselines = ['null'], settle = {settle} }}"
            )
            command = [str(WAKELAB), "run", "case.toml", "--out", "run", "--jobs", "1"]
            seconds.append(measure(command, folder).cpu_seconds)
            null = json.loads((folder / "run" / "summary.json").read_text())["policies"]["null"]
    values = [null[name] for name in ("cd", "cl_amplitude", "strouhal")]
    return Result("wakelab", resolution, (seconds[1] - seconds[0]) / extra, values)


def draw(results: list[Result], path: str) -> None:
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    for solver, colour in (("wakelab", "#0072b2"), ("OpenFOAM", "#d55e00")):
        own = [result for result in results if result.solver == solver]
        points = [(1e3 * result.seconds, result.worst()) for result in own]
        axes.loglog([x for x, _ in points], [y for _, y in points], "o-", c=colour, label=solver)
        for result, point in zip(own, points, strict=True):
            axes.annotate(result.setting, point, xytext=(5, 6), textcoords="offset points")
    axes.axhline(1, color="grey", linestyle="--", linewidth=0.8)
    axes.margins(0.15)
    axes.set_xlabel("processor time for one D/U (ms)")
    axes.set_ylabel("worst error in Cd, CL, St (%)")
    axes.legend(frameon=False)
    figure.savefig(path, metadata={"Date": None})


def run_all() -> list[Result]:
    peer = [run_openfoam(grid) for grid in GRIDS]
    return peer + [run_wakelab(*resolution) for resolution in RESOLUTIONS.items()]


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    # In turn, so that a busy machine harms all alike; each setting then has its median time.
    rounds = [run_all() for _ in range(ROUNDS)]
    results = [
        sorted(runs, key=lambda run: run.seconds)[ROUNDS // 2] for runs in zip(*rounds, strict=True)
    ]
    baseline = results[len(GRIDS) - 1].seconds
    print("| Solver | Setting | Cd | CL amplitude | St | ms for one D/U | Times cheaper |")
    print("| --- " * 7 + "|")
    for result in results:
        errors = " | ".join(f"{error:+.2f}%" for error in result.errors())
        cost = f"{1e3 * result.seconds:.3g} | {baseline / result.seconds:.0f}"
        print(f"| {result.solver} | {result.setting} | {errors} | {cost} |")
    draw(results, sys.argv[1])


if __name__ == "__main__":
    main()
