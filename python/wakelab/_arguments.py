"""Checks of arguments, and the case that they name."""

import json
import operator
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from wakelab._native import Case

PathLike = str | os.PathLike[str]
Overrides = Mapping[str, Any]

MOST_JOBS = 1024


def checked_count(name: str, value: int, most: int) -> int:
    """`value` as a whole number from 1 to `most`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not 1 <= value <= most:
        raise ValueError(f"{name} is {value}; give a number from 1 to {most}")
    return operator.index(value)


def checked_jobs(jobs: int | None) -> int | None:
    """The number of threads. None stands for one on each core."""
    if jobs is None:
        return None
    return checked_count("jobs", jobs, MOST_JOBS)


def warn(warnings: Iterable[str]) -> None:
    """Writes warnings to the standard error stream, as the command does."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _as_toml(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        entries = (f"{_as_toml(key)} = {_as_toml(item)}" for key, item in value.items())
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    if isinstance(value, str | bool | os.PathLike):
        return json.dumps(value, ensure_ascii=False, default=os.fspath)
    if isinstance(value, int | float):
        return repr(value)
    raise TypeError(f"a case cannot hold {value!r}")


def _assignments(table: Overrides, prefix: str = "") -> Iterator[str]:
    """Yields a `key=value` for each override, as the command's `--set` takes them.

    A nested dict changes only the keys that it has; an empty one empties its table.
    """
    for key, value in table.items():
        # An outer key may be a dotted path. An inner key is one name, and so is quoted.
        path = prefix + _as_toml(key) if prefix else f"{key}"
        if isinstance(value, Mapping) and value:
            yield from _assignments(value, f"{path}.")
        else:
            yield f"{path}={_as_toml(value)}"


def load_case(
    case: PathLike, overrides: Overrides | None, *assignments: str, out: PathLike | None = None
) -> Case:
    """Loads and checks a case. The `assignments` apply after the user's `overrides`."""
    if not isinstance(case, str | os.PathLike):
        raise TypeError(f"case must be a built-in name or a path, not {case!r}")
    if not isinstance(overrides, Mapping | None):
        raise TypeError("overrides must be a dict, such as {'plant.reynolds': 100}")
    return Case(case, [*_assignments(overrides or {}), *assignments], out)
