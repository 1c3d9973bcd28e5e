"""Whether a Stable-Baselines3 model would be judged on what it was trained on.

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


class Mismatch(Exception):
    """What is wrong, and the remedy."""


def check(name: str, model: Any, case: Case, history: int) -> list[str]:
    """Refuses a model that does not fit, and returns a warning for what cannot be told."""
    if not all(hasattr(model, space) for space in ["observation_space", "action_space"]):
        return []
    try:
        env, doubts = _first_environment(model)
        # A rig cannot be copied, and must not be stepped.
        plant, unseen = _plant_behind(None if case.plant_kind() == "external" else env)
        # A model that was given its environment only on loading did not learn in it.
        has_learned_there = getattr(model, "_last_obs", None) is not None
        is_original = plant is not None and (
            has_learned_there or model.get_env().observation_space is model.observation_space
        )
        doubts += unseen + _check_labels(plant if is_original else model, case)
        _check_spaces(model, case, history)
        doubts += _check_scaling(model, case.sensors())
    except Mismatch as mismatch:
        problem, remedy = mismatch.args
        message = f"the controller {name!r} {problem}\n  help: {remedy}; {AS_FUNCTION}"
        raise ValueError(message) from None
    return [f"{name} {doubt}" for doubt in doubts]


def _check_spaces(model: Any, case: Case, history: int) -> None:
    found, wanted = model.action_space, action_space(case.actions())
    # ClipAction only widens the bounds, and a run clips too.
    is_clipped = isinstance(wanted, spaces.Box) and isinstance(found, spaces.Box)
    is_clipped = is_clipped and found.shape == wanted.shape and bool(np.isinf(found.high).all())
    if found != wanted and not is_clipped:
        problem = f"was trained on the actions {found}, and this case has {wanted}"
        raise Mismatch(problem, "judge it on the actuators that it was trained with")

    shape, sensors = model.observation_space.shape, case.sensors()
    if sensors and shape != (history * sensors,):
        problem = (
            f"was trained on observations of shape {shape}, and {sensors} sensor(s) with "
            f"history={history} give {(history * sensors,)}"
        )
        raise Mismatch(problem, "give the `history` of its environment")


def _check_labels(trained: Any, case: Case) -> list[str]:
    """A wrapper that changes what a space holds makes a new space, which has no label."""
    labels = [getattr(trained.observation_space, LABEL, None)]
    labels.append(getattr(trained.action_space, LABEL, None))
    if case.plant_kind() == "external":
        return []
    if labels == [None, None]:
        return [
            "does not say what it was trained on, so wakelab cannot check that it gets the same "
            "sensors, order of readings and scaling here."
        ]
    if labels[0] is None:
        raise Mismatch("was trained through a wrapper of its observations", WITHOUT_WRAPPER)
    for part, present in case.interface():
        if labels[0].get(part, present) != present:
            problem = f"was trained with {part} {labels[0][part]}, and this case has {present}"
            raise Mismatch(problem, "judge it on the case that it was trained on")
    if labels[1] is None and trained.action_space == action_space(case.actions()):
        return ["was trained through a wrapper of its actions, which a run does not apply."]
    return []


def _first_environment(model: Any) -> tuple[Any, list[str]]:
    """The first of a live model's environments, if it can be seen, and doubts of their wrappers."""
    envs: Any = getattr(model, "get_env", lambda: None)()
    scaling, doubts = getattr(model, "get_vec_normalize_env", lambda: None)(), []
    while hasattr(envs, "venv"):
        name = type(envs).__name__
        # Read from the object itself: such a wrapper hands unknown names on to the next.
        scales_again = envs is not scaling and vars(envs).get("norm_obs", False)
        if scales_again or envs.observation_space.shape != envs.venv.observation_space.shape:
            raise Mismatch(f"was trained through {name}", WITHOUT_WRAPPER)
        if envs is not scaling and name not in [*PASSIVE_WRAPPERS, "VecNormalize"]:
            doubts.append(f"was trained through {name}, which a run does not apply.")
        envs = envs.venv
    # Environments in other processes cannot be looked at.
    return getattr(envs, "envs", [None])[0], doubts


def _plant_behind(env: Any) -> tuple[PlantEnv | None, list[str]]:
    """The environment within `env`, if its wrappers are known to change nothing."""
    if env is None or not isinstance(env.unwrapped, PlantEnv):
        return None, []
    # A Monitor may hold an open file, which cannot be copied.
    left_out: dict[int, Any] = {}
    wrapper = env
    while wrapper is not env.unwrapped:
        left_out[id(vars(wrapper).get("results_writer"))] = None
        wrapper = wrapper.env
    try:
        is_transparent = _is_transparent(copy.deepcopy(env, left_out))
    except (TypeError, RuntimeError):
        doubt = f"was trained through wrappers that cannot be copied and tried out: {env}"
        return None, [doubt]
    if not is_transparent:
        problem = f"was trained through a wrapper that changes its observations or actions: {env}"
        raise Mismatch(problem, WITHOUT_WRAPPER)
    return env.unwrapped, []


def _is_transparent(env: Any) -> bool:
    """Steps the wrapped `env`, and watches what reaches the plant and what comes back."""
    plant, exchanges = env.unwrapped, []
    step = plant.step

    def watched(action: Any) -> Any:
        result = step(action)
        exchanges.append((np.copy(action), np.copy(result[0])))
        return result

    plant.step = watched
    env.reset(seed=0)
    plant.action_space.seed(0)
    for count in range(1, 4):
        action = plant.action_space.sample()
        if action not in env.action_space:
            return False
        observation = env.step(action)[0]
        applied, read = exchanges[-1]
        if len(exchanges) != count or np.shape(observation) != read.shape:
            return False
        if not (np.allclose(applied, action, atol=1e-6) and np.allclose(observation, read)):
            return False
    return True


def _check_scaling(model: Any, sensors: int) -> list[str]:
    scaling = getattr(model, "get_vec_normalize_env", lambda: None)()
    unscaled = getattr(model, "_last_original_obs", None)
    if scaling is not None:
        if not scaling.norm_obs:
            return []
        steps = getattr(model, "num_timesteps", 0)
        if scaling.obs_rms.count < 1:
            raise Mismatch("has a VecNormalize that has seen no observation", WITH_SCALING)
        if unscaled is None and steps > 0:
            raise Mismatch("was trained without the VecNormalize that it has", "leave that out")
        if scaling.obs_rms.count < steps / 2:
            seen = f"has seen {scaling.obs_rms.count:.0f} observations in {steps} steps"
            return [f"has a VecNormalize that {seen}, so it may not be that of its training."]
        return []
    if not hasattr(model, "_last_original_obs") and hasattr(model, "set_training_mode"):
        return ["is a model's policy, which knows no scaling of observations. Give the model."]
    if unscaled is None:
        return []
    problem = "was trained under VecNormalize, whose scaling is not saved with a model"
    if not hasattr(model, "replay_buffer"):
        raise Mismatch(problem, WITH_SCALING)

    # An off-policy model always sets that. Unscaled, it is the observation before the last.
    last = model._last_obs
    if last is None or last.shape[-1] <= sensors or not sensors:
        is_live = getattr(model.replay_buffer, "size", lambda: 0)() > 0
        doubt = f"may have been trained under VecNormalize. If it was, {WITH_SCALING}."
        return [] if is_live else [doubt]
    older = last[0, sensors:]
    is_after_reset = np.array_equal(older, last[0, :-sensors])
    if not (np.array_equal(older, unscaled[0, :-sensors]) or is_after_reset):
        raise Mismatch(problem, WITH_SCALING)
    return []
