"""What single and vector environments share: the developed flow, the spaces, and pickling."""

import functools
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from wakelab._arguments import Overrides, PathLike, checked_count, load_case, warn
from wakelab._native import Case, Simulation

# Each actuator has its least action, its greatest, and its levels. A continuous one has no levels.
Actuators = list[tuple[float, float, list[float]]]

MOST_HISTORY = 10_000
# The attribute of a space that tells its sensors and actuators. Saved models hold it, so it stays.
LABEL = "wakelab_interface"
# At the default intervals, an episode lasts 150 D/U for the cylinder and 40 for Lorenz.
EPISODE_STEPS = {"cylinder": 400, "lorenz": 1600}
# The agent takes the place of the case's controllers, so they need not suit the overrides.
PLANT_ALONE = ("controllers={}", "analyses=['control']", "evaluation.baselines=['null']")


@functools.lru_cache(maxsize=8)
def developed(case_text: str) -> Simulation:
    """The case's plant with its wake developed. That is slow, so each is kept: step only copies."""
    case = Case.parse(case_text)
    warn(case.warnings())
    return Simulation(case)


class Plant:
    """A case's plant as Gymnasium describes it. This is plain data, and so can be pickled."""

    def __init__(
        self,
        kind: str,
        case: PathLike | None,
        overrides: Overrides | None,
        history: int,
        render_mode: str | None,
    ) -> None:
        if render_mode not in (None, "rgb_array"):
            raise ValueError(f"render_mode is {render_mode!r}; give 'rgb_array' or None")
        self.history = checked_count("history", history, MOST_HISTORY)
        checked = load_case(kind if case is None else case, overrides, *PLANT_ALONE)
        if checked.plant_kind() != kind:
            raise ValueError(
                f"{case} has plant.kind = {checked.plant_kind()!r}, and this environment needs "
                f"{kind!r}; use wakelab/Cylinder-v0 or wakelab/Lorenz-v0 to match the case"
            )
        self.case_text = checked.to_toml()
        # A step returns the cost, whether the plant left its bounds, and then these results.
        self.results = ("performance", "cd", "cl") if kind == "cylinder" else ("performance",)
        simulation = self.simulate()
        self.interval = simulation.interval()
        self.readings = len(simulation.observation())
        self.actuators = simulation.actions()
        self.is_discrete = _are_discrete(self.actuators)

    def simulate(self, state: bytes | None = None) -> Simulation:
        """A new simulation, from the developed wake or from a saved `state`."""
        simulation = developed(self.case_text).copy(self.history)
        if state is not None:
            simulation.restore(state)
        return simulation

    def observation_space(self) -> spaces.Space[Any]:
        # Readings have no bound, and wrappers would scale by any finite one.
        return self._labelled(spaces.Box(-np.inf, np.inf, (self.readings,), np.float32))

    def action_space(self) -> spaces.Space[Any]:
        return self._labelled(action_space(self.actuators))

    def _labelled(self, space: spaces.Space[Any]) -> spaces.Space[Any]:
        """A saved model keeps its spaces, and with them this note of what it was trained on."""
        setattr(space, LABEL, dict(Case.parse(self.case_text).interface()))
        return space

    def decode(self, action: Any) -> list[float]:
        return decode(action, self.actuators)


def _are_discrete(actuators: Actuators) -> bool:
    return all(levels for _, _, levels in actuators)


def action_space(actuators: Actuators) -> spaces.Space[Any]:
    """An index of a level for each actuator if all have levels, or else a number from -1 to 1."""
    if not _are_discrete(actuators):
        return spaces.Box(-1.0, 1.0, (len(actuators),), np.float32)
    counts = [len(levels) for _, _, levels in actuators]
    if len(counts) == 1:
        return spaces.Discrete(counts[0])
    return spaces.MultiDiscrete(counts)


def decode(action: Any, actuators: Actuators) -> list[float]:
    """Turns an element of the action space into the actuators' own units."""
    numbers: NDArray[Any] = np.asarray(action)
    values = numbers.ravel().tolist()
    # The kinds are NumPy's floats, integers and unsigned integers.
    if numbers.dtype.kind not in "fiu" or len(values) != len(actuators):
        raise _not_in_space(action, actuators)
    is_discrete = _are_discrete(actuators)
    decoded = []
    for value, (low, high, levels) in zip(values, actuators, strict=True):
        if not is_discrete:
            # The simulation holds it to the range, and refuses what is not finite.
            decoded.append(0.5 * ((1 - value) * low + (1 + value) * high))
        elif value in range(len(levels)):
            decoded.append(levels[int(value)])
        else:
            raise _not_in_space(action, actuators)
    return decoded


def _not_in_space(action: Any, actuators: Actuators) -> ValueError:
    return ValueError(f"the action {action!r} is not in {action_space(actuators)}")


def refuse_options(options: dict[str, Any] | None, *known: str) -> None:
    """Refuses all but the `known` options of `reset`. An ignored one would seem to work."""
    for name in options or {}:
        if name not in known:
            raise ValueError(
                f"reset has no option {name!r}; change the case with `overrides` when you make "
                "the environment, or go to a saved state with `set_state`"
            )


def draw_seed(generator: np.random.Generator) -> int:
    return int(generator.integers(2**63))
