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

# These are the values in unbounded flow; docs/validation.md says where they come from.
CONVERGED = {"cd": 1.3191, "cl_amplitude": 0.6687, "strouhal": 0.1949}
GRIDS = (
    openfoam.Grid(rings=48, angles=64, time_step=0.16),
    openfoam.Grid(rings=64, angles=96, time_step=0.1),
    openfoam.Grid(rings=96, angles=128, time_step=0.08),
)
# Each resolution has the time that is added to a run to tell the cost of one D/U.
EXTRA_TIMES = {"draft": 10_000, "standard": 2_000, "fine": 200}
SETTLING_TIME = 100
ROUNDS = 3


@dataclass
class Result:
    solver: str
    setting: str
    seconds_per_unit: float
    values: dict[str, float]

    def errors(self) -> list[float]:
        """The error of each value, in percent."""
        return [100 * (self.values[name] / exact - 1) for name, exact in CONVERGED.items()]

    def worst_error(self) -> float:
        return max(abs(error) for error in self.errors())


def run_openfoam(grid: openfoam.Grid) -> Result:
    result = openfoam.run(openfoam.Flow.kicked(grid), openfoam.Wall(), end=SETTLING_TIME)
    values = openfoam.statistics(result.history)
    return Result("OpenFOAM", f"{grid.rings} × {grid.angles}", result.seconds_per_unit, values)


def run_wakelab(resolution: str, extra_time: int) -> Result:
    """The cost is the difference of a long and a short run, with the sensor read and stored."""
    short_seconds, _ = run_uncontrolled(resolution, SETTLING_TIME)
    long_seconds, values = run_uncontrolled(resolution, SETTLING_TIME + extra_time)
    return Result("wakelab", resolution, (long_seconds - short_seconds) / extra_time, values)


def run_uncontrolled(resolution: str, settle: int) -> tuple[float, dict[str, float]]:
    """Returns the processor time of one run of wakelab, and the values that it finds."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "case.toml").write_text(
            f"plant.resolution = '{resolution}'\noutput.snapshots = false\n"
            f"evaluation = {{ baselines = ['null'], settle = {settle} }}"
        )
        command = [str(WAKELAB), "run", "case.toml", "--out", "run", "--jobs", "1"]
        seconds = measure(command, folder).cpu_seconds
        null = json.loads((folder / "run" / "summary.json").read_text())["policies"]["null"]
    return seconds, {name: null[name] for name in CONVERGED}


def draw(results: list[Result], path: str) -> None:
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    for solver, colour in (("wakelab", "#0072b2"), ("OpenFOAM", "#d55e00")):
        own = [result for result in results if result.solver == solver]
        milliseconds = [1e3 * result.seconds_per_unit for result in own]
        errors = [result.worst_error() for result in own]
        axes.loglog(milliseconds, errors, "o-", c=colour, label=solver)
        for result, x, y in zip(own, milliseconds, errors, strict=True):
            axes.annotate(result.setting, (x, y), xytext=(5, 6), textcoords="offset points")
    axes.axhline(1, color="grey", linestyle="--", linewidth=0.8)
    axes.margins(0.15)
    axes.set_xlabel("processor time for one D/U (ms)")
    axes.set_ylabel("worst error in Cd, CL, St (%)")
    axes.legend(frameon=False)
    figure.savefig(path, metadata={"Date": None})


def run_all() -> list[Result]:
    results = [run_openfoam(grid) for grid in GRIDS]
    for resolution, extra_time in EXTRA_TIMES.items():
        results.append(run_wakelab(resolution, extra_time))
    return results


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    # The settings take turns, so that a busy machine harms all alike. Each keeps its median round.
    rounds = [run_all() for _ in range(ROUNDS)]
    results = []
    for runs_of_setting in zip(*rounds, strict=True):
        by_time = sorted(runs_of_setting, key=lambda run: run.seconds_per_unit)
        results.append(by_time[ROUNDS // 2])
    finest_openfoam = results[len(GRIDS) - 1]
    print("| Solver | Setting | Cd | CL amplitude | St | ms for one D/U | Times cheaper |")
    print("| --- " * 7 + "|")
    for result in results:
        errors = " | ".join(f"{error:+.2f}%" for error in result.errors())
        times_cheaper = finest_openfoam.seconds_per_unit / result.seconds_per_unit
        cost = f"{1e3 * result.seconds_per_unit:.3g} | {times_cheaper:.0f}"
        print(f"| {result.solver} | {result.setting} | {errors} | {cost} |")
    draw(results, sys.argv[1])


if __name__ == "__main__":
    main()
