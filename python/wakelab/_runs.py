"""Running a case, and reading what it stored."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakelab import _native
from wakelab._agents import Agents, controllers_of
from wakelab._arguments import Overrides, PathLike, checked_jobs, load_case, warn


def run(
    case: PathLike,
    out: PathLike | None = None,
    *,
    overrides: Overrides | None = None,
    controllers: Agents | None = None,
    history: int = 1,
    jobs: int | None = None,
    resume: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Does what `wakelab run` does, and returns `summary.json` as a dict.

    `case` is a built-in name or a TOML file, and `overrides` changes its keys, as in
    `{"plant.reynolds": 100}`. `out` defaults to a new folder under `runs/`. Bad input raises
    `ValueError`, a failed run `RuntimeError`, and a file that cannot be written `OSError`. Ctrl-C
    saves the work, and `resume=True` goes on with it.

    `controllers` names agents that are evaluated beside the case's own. Each is a function from the
    Gymnasium environment's observation, with this `history`, to its action; or it has
    Stable-Baselines3's `predict`. Its `reset`, if it has one, is called before each run. A
    model that was trained on other observations or actions than it would get raises `ValueError`.
    """
    if resume and out is None:
        out = _native.latest_folder(case)
    checked = load_case(case, overrides, out=out)
    jobs = checked_jobs(jobs)
    given = controllers_of(controllers, checked, history)
    folder = _native.default_folder(case, resume) if out is None else Path(out)
    checked.run(folder, given, jobs, resume, progress)
    summary = load(folder).summary
    warn(summary["warnings"])
    return summary


def verify(
    folder: PathLike,
    *,
    controllers: Agents | None = None,
    history: int = 1,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Does what `wakelab verify` does, and returns `verification.json` as a dict.

    `controllers` and `history` are those that `run` was given. An agent that is left out stays
    untested, with a warning.
    """
    path = load(folder).folder
    checked = load_case(path / "case.toml", None, out=path)
    given = controllers_of(controllers, checked, history)
    _native.verify(path, given, checked_jobs(jobs), progress)
    warn(load(path).summary["warnings"])
    return dict(json.loads((path / "verification.json").read_text(encoding="utf-8")))


class Run:
    """A finished run's folder. Arrays are read when they are asked for."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        self.summary: dict[str, Any] = json.loads(_native.read_summary(self.folder))
        self.policies: list[str] = list(self.summary.get("policies", {}))

    def __repr__(self) -> str:
        return f"<wakelab.Run in {str(self.folder)!r} with policies {self.policies}>"

    def _check_policy(self, policy: str) -> None:
        if policy not in self.policies:
            raise ValueError(f"{self.folder} has no policy {policy!r}; it has {self.policies}")

    def series(self, policy: str, table: str = "samples") -> dict[str, NDArray[np.float64]]:
        """The columns of a table of `series.h5`. "samples" has a row for each control interval."""
        self._check_policy(policy)
        tables = _native.read_series(self.folder, policy)
        if table not in tables:
            raise ValueError(f"{policy!r} has no table {table!r}; it has {list(tables)}")
        return tables[table]

    def fields(self, policy: str, *, closed: bool = False) -> dict[str, NDArray[np.floating[Any]]]:
        """`u`, `v`, `vorticity` and `pressure` by (`time`, `r`, `theta`), with `x` and `y`.

        The grid moves with the body, whose centre is then at `body_x` and `body_y`. For a plot,
        `closed` repeats the first angle at the end, which leaves no gap along the wake.
        """
        self._check_policy(policy)
        fields = _native.read_fields(self.folder, policy)
        if not fields:
            raise ValueError(
                f"{policy!r} has no snapshots; they need the cylinder, and output.snapshots = true"
            )
        if closed:
            fields["theta"] = np.append(fields["theta"], fields["theta"][0] + 2 * np.pi)
            for name in ["u", "v", "vorticity", "pressure"]:
                fields[name] = np.concatenate([fields[name], fields[name][..., :1]], axis=-1)
        fields["x"] = np.outer(fields["r"], np.cos(fields["theta"]))
        fields["y"] = np.outer(fields["r"], np.sin(fields["theta"]))
        return fields

    def linear_model(self) -> dict[str, Any]:
        """`A`, `B`, `C` and `D`, with `interval`, `steady_action` and `steady_reading`."""
        if "linear_model" not in self.summary:
            raise ValueError(f"{self.folder} has no linear model; `wakelab linearise` makes one")
        return _native.read_model(self.folder)


def load(folder: PathLike) -> Run:
    """Opens the folder of a finished run, or of one point of a sweep."""
    return Run(folder)
