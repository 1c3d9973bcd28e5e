"""A model is evaluated on what it was trained on, or refused.

The stand-ins keep what Stable-Baselines3 keeps. `benches/saved_agents.py` tries the library itself.
"""

import copy
import pickle
import threading
from types import SimpleNamespace

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces, wrappers

import wakelab

CASE = {"actuator.continuous": True, "controllers": {}}
QUICK = CASE | {"evaluation": {"baselines": [], "starts": 2, "settle": 1, "average": 2}}


def make(history=3, **overrides):
    return gymnasium.make("wakelab/Lorenz-v0", overrides=CASE | overrides, history=history)


def vector(env):
    """Stands in for a `DummyVecEnv` of one environment."""
    return SimpleNamespace(envs=[env], observation_space=env.observation_space)


class Scaling:
    """Stands in for `VecNormalize`."""

    norm_obs = True

    def __init__(self, venv, count=100):
        self.venv, self.observation_space = venv, venv.observation_space
        self.obs_rms = SimpleNamespace(count=count)

    def normalize_obs(self, observation):
        return observation / 20


class Model:
    """Stands in for a trained model."""

    num_timesteps = 100

    def __init__(self, env, scaled=False):
        self.observation_space, self.action_space = env.observation_space, env.action_space
        self.env = Scaling(vector(env)) if scaled else vector(env)
        self._last_original_obs = np.zeros((1, 3)) if scaled else None

    def get_env(self):
        return self.env

    def get_vec_normalize_env(self):
        return self.env if isinstance(self.env, Scaling) else None

    def predict(self, observation, deterministic):
        return np.tanh(observation[:1] - observation[-1:] / 2), None

    def loaded(self, env=None):
        """The model as it comes back from a file, which does not hold its environment."""
        twin = copy.copy(self)
        twin.env = None
        twin = pickle.loads(pickle.dumps(twin))
        twin.env = env
        return twin


class Reversed(gymnasium.Wrapper):
    """Changes the observation, but keeps its space."""

    def step(self, action):
        observation, *rest = self.env.step(action)
        return observation[::-1], *rest


@pytest.fixture(scope="module")
def evaluate(tmp_path_factory):
    """Runs a model on Lorenz, and returns the summary."""

    def run(model, history=3, **overrides):
        out = tmp_path_factory.mktemp("run")
        controllers = {"mine": model}
        overrides = QUICK | overrides
        return wakelab.run(
            "lorenz", out, overrides=overrides, controllers=controllers, history=history
        )

    return run


@pytest.fixture(scope="module")
def plain_summary(evaluate):
    """The summary of a live model with no wrapper and no scaling."""
    return evaluate(Model(make()))


def test_a_model_that_is_loaded_with_its_scaling_scores_what_the_live_one_does(
    evaluate, plain_summary
):
    live = Model(make(), scaled=True)
    summary = evaluate(live)
    assert summary["warnings"] == [] and evaluate(live.loaded(live.env)) == summary
    assert evaluate(Model(make()).loaded()) == plain_summary
    assert plain_summary != summary
    for env, remedy in [(None, "VecNormalize.load"), (Scaling(vector(make()), 1e-4), "seen no")]:
        with pytest.raises(ValueError, match=remedy):
            evaluate(live.loaded(env))
    with pytest.raises(ValueError, match="without the VecNormalize"):
        evaluate(Model(make()).loaded(live.env))


def test_wrappers_that_change_nothing_are_no_obstacle(evaluate, plain_summary):
    env = wrappers.ClipAction(wrappers.FlattenObservation(wrappers.NormalizeReward(make())))
    assert evaluate(Model(env)) == plain_summary


@pytest.mark.parametrize(
    "wrap",
    [
        wrappers.NormalizeObservation,
        lambda env: wrappers.FlattenObservation(wrappers.FrameStackObservation(make(1), 3)),
        lambda env: wrappers.RescaleAction(env, np.float32(0), np.float32(1)),
    ],
)
def test_a_wrapper_of_observations_or_actions_is_refused_live_and_loaded(evaluate, wrap):
    for model in [Model(wrap(make())), Model(wrap(make())).loaded()]:
        with pytest.raises(ValueError, match="or give a function"):
            evaluate(model)


def test_a_live_models_own_wrappers_are_tried_out(evaluate):
    stacked = Model(make(1))
    stacked.observation_space = spaces.Box(-np.inf, np.inf, (3,))
    stacked.env = SimpleNamespace(venv=stacked.env, observation_space=stacked.observation_space)
    for model in [Model(Reversed(make())), stacked]:
        with pytest.raises(ValueError, match="was trained through"):
            evaluate(model)


def test_a_second_scaling_is_refused(evaluate):
    model = Model(make(), scaled=True)
    inner = model.env.venv = Scaling(model.env.venv)
    inner.norm_obs = True
    with pytest.raises(ValueError, match="was trained through Scaling"):
        evaluate(model)


def test_a_monitors_open_file_hides_no_wrapper(evaluate, tmp_path):
    monitor = gymnasium.Wrapper(make())
    with (tmp_path / "monitor.csv").open("w") as monitor.results_writer:
        assert evaluate(Model(monitor))["warnings"] == []
        with pytest.raises(ValueError, match="was trained through"):
            evaluate(Model(Reversed(monitor)))


def test_what_cannot_be_checked_is_warned_of(evaluate):
    wrapped = Model(make())
    wrapped.env = SimpleNamespace(venv=wrapped.env, observation_space=wrapped.observation_space)
    locked = Model(gymnasium.Wrapper(make()))
    locked.env.envs[0].lock = threading.Lock()
    fresh = Model(make(), scaled=True).loaded(Scaling(vector(make()), 4))
    policy = Model(make()).loaded()
    del policy._last_original_obs
    policy.set_training_mode = None
    for model, warning in [
        (wrapped, "through SimpleNamespace"),
        (locked, "cannot be copied"),
        (fresh, "4 observations in 100 steps"),
        (policy, "Give the model"),
    ]:
        assert warning in evaluate(model)["warnings"][0]


def test_a_models_predict_is_evaluated_as_the_model(evaluate):
    model = Model(make(), scaled=True)
    assert evaluate(model.predict) == evaluate(model)


@pytest.mark.parametrize(
    "message, options",
    [
        ("`history` of its environment", {"history": 1}),
        ("trained with sensors", {"sensors.index": 1}),
        ("trained with action ranges", {"actuator.max": 30}),
        ("trained with control.interval", {"control.interval": 0.02}),
        ("trained on the actions Box", {"actuator.continuous": False, "actuator.step": 4}),
    ],
)
def test_a_model_of_another_case_is_refused(evaluate, message, options):
    with pytest.raises(ValueError, match=message):
        evaluate(Model(make()).loaded(), **options)


def test_a_model_that_says_nothing_of_its_training_is_warned_of(evaluate):
    model = Model(make()).loaded()
    model.observation_space = spaces.Box(-np.inf, np.inf, (3,))
    model.action_space = spaces.Box(-1, 1, (1,))
    assert "cannot check" in evaluate(model)["warnings"][0]


def test_an_off_policy_model_shows_its_scaling_in_its_last_two_observations(evaluate):
    model = Model(make()).loaded()
    model.replay_buffer, model._last_original_obs = None, np.array([[3.0, 2.0, 1.0]])
    model._last_obs = np.array([[4.0, 3.0, 2.0]])
    assert evaluate(model)["warnings"] == []
    model._last_obs = model._last_original_obs / 20
    with pytest.raises(ValueError, match="under VecNormalize"):
        evaluate(model)
