"""A case's plant with the exact gradients of its cost and its readings."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakelab._arguments import Overrides, PathLike, load_case
from wakelab._native import Tape
from wakelab._plant import PLANT_ALONE, developed, draw_seed

Array = NDArray[np.float64]


class Differentiable:
    """A simulated plant that can also go backwards.

    `case` is a built-in name or a TOML file, and `overrides` changes its keys. Actions are in the
    actuators' own units. They are held to the range from `low` to `high`, beyond which their
    gradient is zero, and are never rounded to a `step`.
    """

    def __init__(self, case: PathLike = "cylinder", overrides: Overrides | None = None) -> None:
        checked = load_case(case, overrides, *PLANT_ALONE)
        self._case_text = checked.to_toml()
        simulation = developed(self._case_text)
        self._tape = Tape(simulation)
        self._generator = np.random.default_rng()
        self.interval = simulation.interval()
        self.low: Array = np.array([low for low, _, _ in checked.actions()])
        self.high: Array = np.array([high for _, high, _ in checked.actions()])

    def reset(self, seed: int | None = None) -> Array:
        """Starts as the Gymnasium environment does with this seed, and returns the readings."""
        if seed is not None:
            self._generator = np.random.default_rng(seed)
        self._tape.reset(draw_seed(self._generator))
        return self._tape.observation()

    def cost_and_gradient(self, actions: ArrayLike) -> tuple[float, Array]:
        """The mean cost under `actions`, by (interval, actuator), and its derivative by each.

        The state stays as it was.
        """
        numbers = np.asarray(actions, dtype=np.float64)
        if numbers.ndim != 2 or numbers.shape[1] != len(self.low) or not numbers.size:
            raise ValueError(
                f"actions has the shape {numbers.shape}; give (intervals, {len(self.low)})"
            )
        cost, gradient = self._tape.cost_and_gradient(numbers.ravel().tolist())
        return cost, gradient.reshape(numbers.shape)

    def step(self, action: ArrayLike) -> tuple[Array, float]:
        """Moves on by one control interval, and returns the readings and the cost."""
        cost = self._tape.step(np.asarray(action, dtype=np.float64).ravel().tolist())
        return self._tape.observation(), cost

    def step_back(self, on_readings: ArrayLike, on_cost: float) -> Array:
        """The vector-Jacobian product of the last step that has not been gone back through.

        Given a loss's derivatives by what that step returned, it gives the derivative by its
        action, through that step and all later ones. The present state stays, and the next `step`
        forgets the steps before it.
        """
        cotangent = np.asarray(on_readings, dtype=np.float64).ravel().tolist()
        return self._tape.step_back(cotangent, float(on_cost))

    @property
    def steps(self) -> int:
        """The steps that `step_back` can still go back through."""
        return self._tape.steps()

    def forget(self) -> None:
        """Keeps the present state, and lets go of the steps that led to it."""
        self._tape.forget()

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the present state, but no steps to go back through."""
        state = self.__dict__.copy()
        state["_tape"] = self._tape.simulation().save()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        simulation = developed(state["_case_text"]).copy()
        simulation.restore(state["_tape"])
        self.__dict__.update(state)
        self._tape = Tape(simulation)
