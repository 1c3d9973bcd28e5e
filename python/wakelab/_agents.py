"""Agents that were written for the Gymnasium environment, as controllers of a run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakelab import _models
from wakelab._arguments import count
from wakelab._native import Case
from wakelab._plant import MOST_HISTORY, decode

Agents = Mapping[str, Any]


class Controller:
    """Gives an agent the environment's observation, and the run an action in its own units."""

    def __init__(self, name: str, agent: Any, case: Case, history: int) -> None:
        # A model's own `predict` is the model.
        owner = getattr(agent, "__self__", None)
        if hasattr(owner, "get_vec_normalize_env") and agent.__name__ == "predict":
            agent = owner
        self.agent, self.actuators, self.history = agent, case.actions(), history
        self.doubts = _models.check(name, agent, case, history)
        self.state: Any = None

    def reset(self) -> None:
        self.state = None
        if hasattr(self.agent, "reset"):
            self.agent.reset()

    def act(self, readings: list[float]) -> list[float]:
        ask = self.predict if hasattr(self.agent, "predict") else self.agent
        return decode(ask(np.array(readings, dtype=np.float32)), self.actuators)

    def predict(self, observation: NDArray[np.float32]) -> Any:
        """Stable-Baselines3 keeps a model's scaling of observations apart from the model."""
        scaling = getattr(self.agent, "get_vec_normalize_env", lambda: None)()
        if scaling is not None:
            observation = scaling.normalize_obs(observation)
        recurrent = {} if self.state is None else {"state": self.state}
        action, self.state = self.agent.predict(observation, deterministic=True, **recurrent)
        return action


def controllers_of(agents: Agents | None, case: Case, history: int) -> list[tuple[str, Controller]]:
    history = count("history", history, MOST_HISTORY)
    if not isinstance(agents, Mapping | None):
        raise TypeError("controllers must be a dict, such as {'mine': agent}")
    for name, agent in (agents or {}).items():
        if not isinstance(name, str):
            raise TypeError(f"a controller's name must be a string, not {name!r}")
        if not (callable(agent) or hasattr(agent, "predict")):
            raise TypeError(f"the controller {name!r} is not a function, and has no `predict`")
    return [(name, Controller(name, one, case, history)) for name, one in (agents or {}).items()]
