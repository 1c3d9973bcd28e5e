"""Whether a Stable-Baselines3 model would be evaluated on what it was trained on.

A model is given the environment's own observation, scaled by its `VecNormalize` if it has one. Any
other wrapper of observations or actions is unknown to a run, so such a model is refused.
"""

import copy
from typing import Any

import numpy as np
from gymnasium import spaces

from wakelab._environment import PlantEnv
from wakelab._native import Case
from wakelab._plant import LABEL, action_space

AS_FUNCTION = (
    "or give a function that prepares the observation as training did, and calls the model's "
    "`predict`"
)
WITH_SCALING = (
    'save the scaling with envs.save("scaling.pkl"), and load both with '
    'load(path, env=VecNormalize.load("scaling.pkl", make_vec_env(make)))'
)
WITHOUT_WRAPPER = "use `history` in place of a stack of frames, and VecNormalize for scaling"
# The wrappers of vector environments that leave observations and actions as they are.
PASSIVE_WRAPPERS = ["VecMonitor", "VecCheckNan", "VecVideoRecorder"]
# The number of steps in which a model's wrappers are tried out.
TRIAL_STEPS = 3


class Mismatch(Exception):
    """A model does not fit the case."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy


def scaling_of(model: Any) -> Any:
    """The model's `VecNormalize`, or None. Stable-Baselines3 keeps it apart from the model."""
    if not hasattr(model, "get_vec_normalize_env"):
        return None
    return model.get_vec_normalize_env()


def check(name: str, model: Any, case: Case, history: int) -> list[str]:
    """Refuses a model that does not fit, and returns a warning for what cannot be told."""
    if not (hasattr(model, "observation_space") and hasattr(model, "action_space")):
        return []
    doubts: list[str] = []
    try:
        env = _first_environment(model, doubts)
        # An external plant cannot be copied and must not be stepped, and it has no labels.
        if case.plant_kind() != "external":
            plant = _plant_behind(env, doubts)
            if plant is not None and _has_original_environment(model):
                _check_labels(plant, case, doubts)
            else:
                _check_labels(model, case, doubts)
        _check_action_space(model, case)
        _check_observation_space(model, case.sensors(), history)
        _check_scaling(model, case.sensors(), doubts)
    except Mismatch as mismatch:
        raise ValueError(
            f"the controller {name!r} {mismatch.problem}\n  help: {mismatch.remedy}; {AS_FUNCTION}"
        ) from None
    return [f"{name} {doubt}" for doubt in doubts]


def _has_original_environment(model: Any) -> bool:
    """Whether the model was made for its environment or learned there, not just loaded with it."""
    has_learned_there = getattr(model, "_last_obs", None) is not None
    return has_learned_there or model.get_env().observation_space is model.observation_space


def _check_action_space(model: Any, case: Case) -> None:
    found = model.action_space
    wanted = action_space(case.actions())
    # ClipAction only widens the bounds, and a run clips too.
    is_clipped = (
        isinstance(wanted, spaces.Box)
        and isinstance(found, spaces.Box)
        and found.shape == wanted.shape
        and np.isinf(found.high).all()
    )
    if found != wanted and not is_clipped:
        problem = f"was trained on the actions {found}, and this case has {wanted}"
        raise Mismatch(problem, "evaluate it on the actuators that it was trained with")


def _check_observation_space(model: Any, sensors: int, history: int) -> None:
    found = model.observation_space.shape
    wanted = (history * sensors,)
    if sensors and found != wanted:
        problem = (
            f"was trained on observations of shape {found}, and {sensors} sensor(s) with "
            f"history={history} give {wanted}"
        )
        raise Mismatch(problem, "give the `history` of its environment")


def _check_labels(trained: Any, case: Case, doubts: list[str]) -> None:
    """Compares the case with the labels on the spaces of a model or of its environment.

    A wrapper that changes what a space holds makes a new space, which has no label.
    """
    observation_label = getattr(trained.observation_space, LABEL, None)
    action_label = getattr(trained.action_space, LABEL, None)
    if observation_label is None and action_label is None:
        doubts.append(
            "does not say what it was trained on, so wakelab cannot check that it gets the same "
            "sensors, order of readings and scaling here."
        )
        return
    if observation_label is None:
        raise Mismatch("was trained through a wrapper of its observations", WITHOUT_WRAPPER)
    for part, in_case in case.interface():
        in_training = observation_label.get(part, in_case)
        if in_training != in_case:
            problem = f"was trained with {part} {in_training}, and this case has {in_case}"
            raise Mismatch(problem, "evaluate it on the case that it was trained on")
    if action_label is None and trained.action_space == action_space(case.actions()):
        doubts.append("was trained through a wrapper of its actions, which a run does not apply.")


def _first_environment(model: Any, doubts: list[str]) -> Any:
    """Checks the wrappers of a live model's vector environment, and returns its first environment.

    That is None if the model has none, or if they are in other processes.
    """
    envs: Any = model.get_env() if hasattr(model, "get_env") else None
    scaling = scaling_of(model)
    while hasattr(envs, "venv"):
        wrapper = envs
        envs = wrapper.venv
        name = type(wrapper).__name__
        # `vars` reads the wrapper itself, which would hand an unknown name on to the next.
        scales_again = wrapper is not scaling and vars(wrapper).get("norm_obs", False)
        if scales_again or wrapper.observation_space.shape != envs.observation_space.shape:
            raise Mismatch(f"was trained through {name}", WITHOUT_WRAPPER)
        if wrapper is not scaling and name not in [*PASSIVE_WRAPPERS, "VecNormalize"]:
            doubts.append(f"was trained through {name}, which a run does not apply.")
    if not hasattr(envs, "envs"):
        return None
    return envs.envs[0]


def _plant_behind(env: Any, doubts: list[str]) -> PlantEnv | None:
    """The environment within `env`, if its wrappers are known to change nothing."""
    if env is None or not isinstance(env.unwrapped, PlantEnv):
        return None
    try:
        is_transparent = _is_transparent(_copy_without_files(env))
    except (TypeError, RuntimeError):
        doubts.append(f"was trained through wrappers that cannot be copied and tried out: {env}")
        return None
    if not is_transparent:
        problem = f"was trained through a wrapper that changes its observations or actions: {env}"
        raise Mismatch(problem, WITHOUT_WRAPPER)
    return env.unwrapped


def _copy_without_files(env: Any) -> Any:
    """A Monitor may hold an open file, which cannot be copied. The copy has None in its place."""
    # `deepcopy` takes these as the copies that it has made, by the `id` of their originals.
    copies: dict[int, Any] = {}
    wrapper = env
    while wrapper is not env.unwrapped:
        copies[id(vars(wrapper).get("results_writer"))] = None
        wrapper = wrapper.env
    return copy.deepcopy(env, copies)


def _is_transparent(env: Any) -> bool:
    """Steps the wrapped `env`, and watches what reaches the plant and what comes back."""
    plant = env.unwrapped
    step = plant.step
    plant_actions = []
    plant_observations = []

    def watched_step(action: Any) -> Any:
        result = step(action)
        plant_actions.append(np.copy(action))
        plant_observations.append(np.copy(result[0]))
        return result

    plant.step = watched_step
    env.reset(seed=0)
    plant.action_space.seed(0)
    for steps in range(1, TRIAL_STEPS + 1):
        action = plant.action_space.sample()
        if action not in env.action_space:
            return False
        observation = env.step(action)[0]
        applied = plant_actions[-1]
        read = plant_observations[-1]
        if len(plant_actions) != steps or np.shape(observation) != read.shape:
            return False
        if not (np.allclose(applied, action, atol=1e-6) and np.allclose(observation, read)):
            return False
    return True


def _check_scaling(model: Any, sensors: int, doubts: list[str]) -> None:
    """Checks that the model has a `VecNormalize` if, and only if, it was trained under one.

    Training under one leaves the last unscaled observation in the model's `_last_original_obs`.
    """
    scaling = scaling_of(model)
    if scaling is not None:
        _check_present_scaling(model, scaling, doubts)
    elif not hasattr(model, "_last_original_obs"):
        if hasattr(model, "set_training_mode"):
            doubts.append(
                "is a model's policy, which knows no scaling of observations. Give the model."
            )
    elif model._last_original_obs is not None:
        _check_lost_scaling(model, sensors, doubts)


def _check_present_scaling(model: Any, scaling: Any, doubts: list[str]) -> None:
    if not scaling.norm_obs:
        return
    steps = getattr(model, "num_timesteps", 0)
    observations = scaling.obs_rms.count
    if observations < 1:
        raise Mismatch("has a VecNormalize that has seen no observation", WITH_SCALING)
    if getattr(model, "_last_original_obs", None) is None and steps > 0:
        raise Mismatch("was trained without the VecNormalize that it has", "leave that out")
    if observations < steps / 2:
        doubts.append(
            f"has a VecNormalize that has seen {observations:.0f} observations in {steps} steps, "
            "so it may not be that of its training."
        )


def _check_lost_scaling(model: Any, sensors: int, doubts: list[str]) -> None:
    """Checks a model that has a `_last_original_obs`, and no `VecNormalize`."""
    problem = "was trained under VecNormalize, whose scaling is not saved with a model"
    is_off_policy = hasattr(model, "replay_buffer")
    if not is_off_policy:
        raise Mismatch(problem, WITH_SCALING)

    # An off-policy model sets it without scaling too, to the observation before the last. The two
    # then share all but one instant of their history, if they have one.
    last = model._last_obs
    if last is None or last.shape[-1] <= sensors or not sensors:
        # A model that has been saved and loaded has an empty buffer.
        is_live = hasattr(model.replay_buffer, "size") and model.replay_buffer.size() > 0
        if not is_live:
            doubts.append(f"may have been trained under VecNormalize. If it was, {WITH_SCALING}.")
        return
    older_readings = last[0, sensors:]
    follows_original = np.array_equal(older_readings, model._last_original_obs[0, :-sensors])
    # After a reset, the history is filled with the first reading.
    follows_reset = np.array_equal(older_readings, last[0, :-sensors])
    if not (follows_original or follows_reset):
        raise Mismatch(problem, WITH_SCALING)
