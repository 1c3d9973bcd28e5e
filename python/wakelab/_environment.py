"""Gymnasium environments of one plant each."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from wakelab._arguments import Overrides, PathLike
from wakelab._plant import Plant, draw_seed, refuse_options

Observation = NDArray[np.float32]


class PlantEnv(gymnasium.Env[Observation, Any]):
    """A case's plant, moved on by one control interval in each step.

    `case` is a built-in name or a TOML file, and `overrides` changes its keys. An observation
    holds the last `history` readings of every sensor, newest first. The reward is minus the cost.
    An episode terminates only if a body on springs leaves its bounds.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 15}
    _kind: str

    def __init__(
        self,
        case: PathLike | None = None,
        *,
        overrides: Overrides | None = None,
        history: int = 1,
        render_mode: str | None = None,
    ) -> None:
        self._plant = Plant(self._kind, case, overrides, history, render_mode)
        self._simulation = self._plant.simulate()
        self.observation_space = self._plant.observation_space()
        self.action_space = self._plant.action_space()
        self.render_mode = render_mode
        self.interval = self._plant.interval

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts from a random phase of the uncontrolled plant, with new gusts and noise."""
        refuse_options(options)
        super().reset(seed=seed)
        self._simulation.reset(draw_seed(self.np_random))
        return self._simulation.observation(), {}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        cost, left_bounds, *results = self._simulation.step(self._plant.decode(action))
        info = dict(zip(self._plant.results, results, strict=False))
        terminated = bool(left_bounds)
        # Gymnasium's TimeLimit wrapper cuts the episodes.
        truncated = False
        return self._simulation.observation(), -cost, terminated, truncated, info

    def render(self) -> Any:
        return self._simulation.picture() if self.render_mode else None

    def get_state(self) -> bytes:
        """Saves the plant, its gusts and noise, and the history, but no seeds of later resets."""
        return self._simulation.save()

    def set_state(self, state: bytes) -> Observation:
        """Goes on from a state of the same case, and returns its observation."""
        self._simulation.restore(state)
        return self._simulation.observation()

    def __getstate__(self) -> dict[str, Any]:
        state = self.__dict__.copy()
        state["_simulation"] = self.get_state()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._simulation = self._plant.simulate(state["_simulation"])
        # A pickle of release 0.1.0 holds a space with huge finite bounds.
        if self.observation_space != self._plant.observation_space():
            self.observation_space = self._plant.observation_space()


class CylinderEnv(PlantEnv):
    """`wakelab/Cylinder-v0`. `info` has `performance`, `cd` and `cl`, averaged over the step."""

    _kind = "cylinder"


class LorenzEnv(PlantEnv):
    """`wakelab/Lorenz-v0`. `info` has `performance`, the distance to the left fixed point."""

    _kind = "lorenz"
