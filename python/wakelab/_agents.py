"""Agents that were written for the Gymnasium environment, as controllers of a run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakelab import _models
from wakelab._arguments import checked_count
from wakelab._native import Case
from wakelab._plant import MOST_HISTORY, decode

Agents = Mapping[str, Any]


class Controller:
    """Gives an agent the environment's observation, and the run an action in its own units.

    The run reads `history` and `doubts`, and calls `reset` and `act`.
    """

    def __init__(self, name: str, agent: Any, case: Case, history: int) -> None:
        # A model's `predict` method is evaluated as the model, so that it gets the model's checks.
        owner = getattr(agent, "__self__", None)
        if hasattr(owner, "get_vec_normalize_env") and agent.__name__ == "predict":
            agent = owner
        self.agent = agent
        self.actuators = case.actions()
        self.history = history
        self.doubts = _models.check(name, agent, case, history)
        self.recurrent_state: Any = None

    def reset(self) -> None:
        self.recurrent_state = None
        if hasattr(self.agent, "reset"):
            self.agent.reset()

    def act(self, readings: list[float]) -> list[float]:
        observation = np.array(readings, dtype=np.float32)
        if hasattr(self.agent, "predict"):
            return decode(self._predict(observation), self.actuators)
        return decode(self.agent(observation), self.actuators)

    def _predict(self, observation: NDArray[np.float32]) -> Any:
        scaling = _models.scaling_of(self.agent)
        if scaling is not None:
            observation = scaling.normalize_obs(observation)
        options: dict[str, Any] = {"deterministic": True}
        if self.recurrent_state is not None:
            options["state"] = self.recurrent_state
        action, self.recurrent_state = self.agent.predict(observation, **options)
        return action


def controllers_of(agents: Agents | None, case: Case, history: int) -> list[tuple[str, Controller]]:
    """Checks the agents that a user has given, and returns each one's name and controller."""
    history = checked_count("history", history, MOST_HISTORY)
    if agents is None:
        return []
    if not isinstance(agents, Mapping):
        raise TypeError("controllers must be a dict, such as {'mine': agent}")
    for name, agent in agents.items():
        if not isinstance(name, str):
            raise TypeError(f"a controller's name must be a string, not {name!r}")
        if not (callable(agent) or hasattr(agent, "predict")):
            raise TypeError(f"the controller {name!r} is not a function, and has no `predict`")
    return [(name, Controller(name, agent, case, history)) for name, agent in agents.items()]
