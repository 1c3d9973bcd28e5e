"""Gymnasium vector environments, whose plants step together on all cores without the GIL."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from wakelab._arguments import Overrides, PathLike, checked_count, checked_jobs
from wakelab._native import Batch
from wakelab._plant import EPISODE_STEPS, Plant, draw_seed, refuse_options

MOST_ENVIRONMENTS = 100_000
# An episode without a limit has this length, which is never reached and fits into an int64.
ENDLESS = 2**62
Observations = NDArray[np.float32]


class PlantVectorEnv(VectorEnv[Observations, Any, NDArray[Any]]):
    """`num_envs` plants, with the numbers that as many single environments would give.

    An episode is cut after `max_episode_steps`. The step after its end resets it. As in
    `gymnasium.make`, None is the registered length and -1 is no limit. `jobs` is the number of
    threads. The other arguments are those of a single environment.
    """

    metadata = {
        "render_modes": ["rgb_array"],
        "render_fps": 15,
        "autoreset_mode": AutoresetMode.NEXT_STEP,
    }
    _kind: str

    def __init__(
        self,
        num_envs: int = 1,
        case: PathLike | None = None,
        *,
        overrides: Overrides | None = None,
        history: int = 1,
        render_mode: str | None = None,
        max_episode_steps: int | None = -1,
        jobs: int | None = None,
    ) -> None:
        self.num_envs = checked_count("num_envs", num_envs, MOST_ENVIRONMENTS)
        if max_episode_steps is None:
            max_episode_steps = EPISODE_STEPS[self._kind]
        elif max_episode_steps == -1:
            max_episode_steps = ENDLESS
        self._episode_steps = checked_count("max_episode_steps", max_episode_steps, ENDLESS)
        self._jobs = checked_jobs(jobs)
        self._plant = Plant(self._kind, case, overrides, history, render_mode)
        self._batch = Batch([self._plant.simulate()] * self.num_envs, self._jobs)
        self._generators = [seeding.np_random()[0] for _ in range(self.num_envs)]
        self._steps = np.zeros(self.num_envs, np.int64)
        self.single_observation_space = self._plant.observation_space()
        self.single_action_space = self._plant.action_space()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self.render_mode = render_mode
        self.interval = self._plant.interval

    def _check_one_for_each(self, name: str, values: Any) -> None:
        if np.ndim(values) == 0 or len(values) != self.num_envs:
            raise ValueError(f"give {self.num_envs} {name}, one for each environment")

    def _begin_episodes(self, chosen: NDArray[np.bool_]) -> list[int | None]:
        """Restarts the chosen environments' counts, and draws their seeds. Others get None."""
        self._steps[chosen] = 0
        seeds: list[int | None] = []
        for generator, is_chosen in zip(self._generators, chosen.tolist(), strict=True):
            seeds.append(draw_seed(generator) if is_chosen else None)
        return seeds

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Observations, dict[str, Any]]:
        """Resets all the environments, or those that `reset_mask` in `options` picks.

        One seed `s` gives them the seeds `s`, `s + 1` and so on.
        """
        refuse_options(options, "reset_mask")
        seeds: Sequence[int | None]
        if seed is None:
            seeds = [None] * self.num_envs
        elif isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seeds = range(seed, seed + self.num_envs)
        else:
            seeds = seed
        chosen = np.ones(self.num_envs, np.bool_)
        if options and "reset_mask" in options:
            chosen = np.asarray(options["reset_mask"], np.bool_)
        self._check_one_for_each("seeds", seeds)
        self._check_one_for_each("entries in reset_mask", chosen)
        for index, own_seed in enumerate(seeds):
            if own_seed is not None and chosen[index]:
                self._generators[index], _ = seeding.np_random(operator.index(own_seed))
        self._batch.reset(self._begin_episodes(chosen))
        return self._batch.observations(), {}

    def step(
        self, actions: Any
    ) -> tuple[Observations, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        self._check_one_for_each("actions", actions)
        decoded = np.array([self._plant.decode(action) for action in actions])
        if not np.isfinite(decoded).all():
            raise ValueError(f"the actions {actions!r} are not all finite")
        ended = self._steps >= self._episode_steps
        self._steps += 1
        # An environment that is given a seed is reset, and takes no step.
        seeds = self._begin_episodes(ended)
        cost, left_bounds, *results = self._batch.step(decoded, seeds).T
        info: dict[str, Any] = {}
        for name, values in zip(self._plant.results, results, strict=False):
            info[name] = values
            # Under this key, Gymnasium marks the environments that have the value.
            info[f"_{name}"] = ~ended
        terminated = left_bounds > 0
        truncated = self._steps >= self._episode_steps
        # A terminated episode counts as full, so that the next step resets it.
        self._steps[terminated] = self._episode_steps
        return self._batch.observations(), -cost, terminated, truncated, info

    def render(self) -> Any:
        if not self.render_mode:
            return None
        return tuple(simulation.picture() for simulation in self._batch.copies())

    def get_state(self) -> list[bytes]:
        """Each plant's state, as a single environment gives it."""
        return [simulation.save() for simulation in self._batch.copies()]

    def set_state(self, states: Sequence[bytes]) -> Observations:
        """Goes on from these states, and returns their observations. Episodes keep their count."""
        if isinstance(states, bytes) or len(states) != self.num_envs:
            raise ValueError(f"give {self.num_envs} states, one for each environment")
        self._batch = Batch([self._plant.simulate(state) for state in states], self._jobs)
        return self._batch.observations()

    def __getstate__(self) -> dict[str, Any]:
        state = self.__dict__.copy()
        state["_batch"] = self.get_state()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.set_state(state["_batch"])
        # A pickle of release 0.1.0 holds a space with huge finite bounds.
        if self.single_observation_space != self._plant.observation_space():
            self.single_observation_space = self._plant.observation_space()
            self.observation_space = batch_space(self.single_observation_space, self.num_envs)


class CylinderVectorEnv(PlantVectorEnv):
    """What `gymnasium.make_vec("wakelab/Cylinder-v0")` makes."""

    _kind = "cylinder"


class LorenzVectorEnv(PlantVectorEnv):
    """What `gymnasium.make_vec("wakelab/Lorenz-v0")` makes."""

    _kind = "lorenz"
