"""The Gymnasium environments, single and vectorised."""

import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces
from gymnasium.utils.env_checker import check_env

import wakelab

DRAFT = {"plant.resolution": "draft"}
NOISY = DRAFT | {"plant.gusts": {}, "sensors.noise": 0.01, "sensors.delay": 0.5}
FIXTURES = Path(__file__).parents[2] / "tests/fixtures/format-1"


def cylinder(case="cylinder", overrides=DRAFT, **options):
    return gymnasium.make("wakelab/Cylinder-v0", case=case, overrides=overrides, **options)


def rollout(env, action, steps=5):
    return [env.step(action)[0].tolist() for _ in range(steps)]


@pytest.mark.filterwarnings("error", "ignore:.*observation space m..imum value is -?infinity")
@pytest.mark.parametrize(
    "name, options",
    [
        ("Cylinder", {}),
        ("Cylinder", {"case": "cylinder-jets", "overrides": NOISY, "history": 3}),
        ("Lorenz", {}),
        ("Lorenz", {"case": "lorenz-chaotic", "overrides": {"actuator.continuous": True}}),
    ],
)
def test_gymnasium_accepts_the_environment(name, options):
    check_env(gymnasium.make(f"wakelab/{name}-v0", render_mode="rgb_array", **options).unwrapped)


@pytest.mark.parametrize(
    "case, action, value", [("cylinder", 7, -0.06), ("cylinder-jets", [0.4], 0.02)]
)
def test_a_constant_action_gives_the_commands_drag(command, tmp_path, case, action, value):
    settings = [
        "plant.resolution=draft",
        f"controllers={{constant={{action={value}}}}}",
        "evaluation={baselines=[], average=150}",
        "output.snapshots=false",
    ]
    flags = [word for setting in settings for word in ("--set", setting)]
    assert command("run", case, "--out", "run", *flags).returncode == 0
    expected = json.loads((tmp_path / "run/summary.json").read_text())["policies"]["constant"]

    env = cylinder(case, max_episode_steps=800)
    env.reset(seed=3)
    steps = [env.step(action) for _ in range(800)]
    results = [[info["cd"], info["cl"], -reward] for _, reward, _, _, info in steps[400:]]
    means = np.average(results, axis=0, weights=np.hanning(400))
    assert means == pytest.approx([expected[k] for k in ("cd", "cl_mean", "cost")], abs=1e-4)
    assert [step[3] for step in steps[-2:]] == [False, True]


def test_every_actuator_and_sensor_is_there():
    kinds = ["wall-pressure", "wall-shear", "lift", "drag", "velocity", "pressure", "vorticity"]
    actuators = [
        {"kind": kind, "min": -0.02, "max": 0.02, "step": 0.02}
        for kind in ["transpiration", "rotation", "jets", "slot"]
    ]
    changes = {"sensors": [{"kind": kind} for kind in kinds], "actuator": actuators}
    env = cylinder(overrides=DRAFT | changes)
    assert env.action_space == spaces.MultiDiscrete([3] * 4)
    seen = set()
    for action in [[1] * 4, *(1 + np.eye(4, dtype=int))]:
        env.reset(seed=1)
        observation, _, _, _, info = env.step(action)
        assert observation[2:4] == pytest.approx([info["cl"], info["cd"]], rel=1e-6)
        seen.add(observation.tobytes())
    assert len(seen) == 5


def test_a_nested_override_keeps_the_rest_of_its_table():
    env = cylinder("cylinder-jets", DRAFT | {"actuator": {"max": 0.04}})
    assert env.action_space == spaces.Box(-1, 1, (1,))


def test_seeds_pick_phases_and_history_is_newest_first():
    env = cylinder(history=3)
    firsts = [env.reset(seed=seed)[0][0] for seed in [*range(12), 0]]
    assert firsts[0] == firsts[-1] and len(set(firsts)) > 9 and np.ptp(firsts) > 0.3
    seen = rollout(env, 10, 3)
    assert seen[2] == [seen[2][0], seen[1][0], seen[0][0]] and seen[0][1] == firsts[0]


def test_states_and_pickles_go_on_bit_for_bit():
    env = cylinder(overrides=NOISY, history=2)
    env.reset(seed=5)
    last = rollout(env, 2)[-1]
    state = env.unwrapped.get_state()
    pickled = pickle.dumps(env)
    twin = copy.deepcopy(env)
    expected = rollout(env, 8)
    assert env.unwrapped.set_state(state).tolist() == last
    assert rollout(env, 8) == expected == rollout(twin, 8)
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).step(8)[0].tolist())"
    other = subprocess.check_output([sys.executable, "-c", script], input=pickled)
    assert json.loads(other) == expected[0]

    with pytest.raises(ValueError, match="plant.gusts"):
        cylinder(history=2).unwrapped.set_state(state)
    with pytest.raises(ValueError, match="cut short"):
        env.unwrapped.set_state(state[:-9])


def test_a_pickle_of_format_1_opens():
    env, expected = pickle.loads((FIXTURES / "lorenz-environment.pickle").read_bytes())
    assert np.array(rollout(env, 3, len(expected))) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("name", ["cylinder", "far-probe", "../release-0.2/moving"])
def test_a_cylinder_of_format_1_goes_on_from_the_same_flow(name):
    env, action, expected = pickle.loads((FIXTURES / f"{name}-environment.pickle").read_bytes())
    # Round-off in single precision leaves 1e-4 rms in each reading of the wall's pressure.
    expected = pytest.approx(np.array(expected), abs=1e-3)
    assert np.array(rollout(env, action, 12)) == expected
    env.reset(seed=1)
    env.unwrapped.set_state((FIXTURES / f"{name}-environment.state").read_bytes())
    assert np.array(rollout(env, action, 12)) == expected


@pytest.mark.parametrize("mode", ["sync", "async"])
@pytest.mark.parametrize("name, overrides", [("Cylinder", NOISY), ("Lorenz", {})])
def test_the_native_vector_gives_the_numbers_of_single_environments(name, overrides, mode):
    options = {"num_envs": 3, "overrides": overrides, "history": 2, "max_episode_steps": 4}
    native = gymnasium.make_vec(f"wakelab/{name}-v0", **options)
    assert isinstance(native, getattr(wakelab, f"{name}VectorEnv"))
    first = native.reset(seed=7)[0]
    singles = gymnasium.make_vec(f"wakelab/{name}-v0", vectorization_mode=mode, **options)
    assert np.array_equal(first, singles.reset(seed=7)[0])
    native.action_space.seed(1)
    for step in range(11):
        if step == 6:
            native = pickle.loads(pickle.dumps(native))
        actions = native.action_space.sample()
        *found, info = native.step(actions)
        *expected, expected_info = singles.step(actions)
        assert all(map(np.array_equal, found, expected))
        assert all(np.array_equal(info[key], values) for key, values in expected_info.items())
    singles.close()


@pytest.mark.parametrize("limit, cuts", [(None, [1600]), (-1, [])])
@pytest.mark.parametrize("mode", ["sync", "vector_entry_point"])
def test_episodes_are_cut_alike_in_every_mode(mode, limit, cuts):
    envs = gymnasium.make_vec("wakelab/Lorenz-v0", vectorization_mode=mode, max_episode_steps=limit)
    envs.reset(seed=1)
    found = []
    for step in range(1, 1700):
        _, _, _, truncated, _ = envs.step([3])
        if truncated[0]:
            found.append(step)
    assert found == cuts


def test_rescaling_by_bounds_is_refused_since_readings_have_none():
    old, _ = pickle.loads((FIXTURES / "lorenz-environment.pickle").read_bytes())
    for env in [gymnasium.make("wakelab/Lorenz-v0"), old]:
        with pytest.raises(ValueError, match="unbounded"):
            gymnasium.wrappers.RescaleObservation(env, np.float32(-1), np.float32(1))
    with pytest.raises(ValueError, match="unbounded"):
        gymnasium.wrappers.vector.RescaleObservation(wakelab.LorenzVectorEnv(2), -1.0, 1.0)


def test_a_picture_shows_the_wake_and_the_action():
    env = cylinder(render_mode="rgb_array")
    env.reset(seed=1)
    red, blue, green = [103, 0, 31], [5, 48, 97], [0, 110, 60]

    def count(colour):
        return (np.abs(env.render().astype(int) - colour).sum(axis=2) < 40).sum()

    # The vortices are red and blue, and the action's arrows are green.
    assert count(red) > 300 and count(blue) > 300 and count(green) == 0
    env.step(0)
    assert count(green) > 100


@pytest.mark.parametrize(
    "error, message, options",
    [
        (ValueError, "did you mean `cylinder`", {"case": "cylindre"}),
        (ValueError, "out of range", {"overrides": {"plant.reynolds": -1}}),
        (ValueError, "Lorenz-v0", {"case": "lorenz"}),
        (ValueError, "external", {"case": Path(__file__).parents[2] / "examples/rig.toml"}),
        (ValueError, "history", {"history": 0}),
        (ValueError, "render_mode", {"render_mode": "human"}),
        (TypeError, "case", {"case": 3}),
    ],
)
def test_bad_arguments_raise_ordinary_exceptions(error, message, options):
    with pytest.raises(error, match=message):
        wakelab.CylinderEnv(**options)


def test_bad_actions_are_refused_and_large_ones_held_to_the_range():
    discrete = wakelab.LorenzEnv()
    continuous = wakelab.LorenzEnv(overrides={"actuator.continuous": True})
    for env, actions in [(discrete, [14, -1, 0.5, "1", [1, 2]]), (continuous, [[np.nan], []])]:
        for action in actions:
            with pytest.raises(ValueError, match="action"):
                env.step(action)
    assert rollout(copy.deepcopy(continuous), [9.0]) == rollout(continuous, [1.0])


def test_an_option_of_reset_is_not_ignored():
    for env in [wakelab.LorenzEnv(), wakelab.LorenzVectorEnv(2)]:
        env.reset(options={})
        with pytest.raises(ValueError, match="no option 'reynolds'"):
            env.reset(options={"reynolds": 100})


def test_a_body_that_leaves_its_bounds_ends_only_its_own_episode():
    light = {"plant.spring": {"mass_ratio": 2, "reduced_velocity": 10}}
    overrides = DRAFT | light | {"actuator": {"min": -2, "max": 2}}
    options = {"num_envs": 2, "case": "viv-control", "overrides": overrides}
    native = gymnasium.make_vec("wakelab/Cylinder-v0", **options)
    singles = gymnasium.make_vec("wakelab/Cylinder-v0", vectorization_mode="sync", **options)
    native.reset(seed=1)
    singles.reset(seed=1)
    actions = np.array([[0.0], [1.0]])
    rewards, ends = [], []
    for _ in range(60):
        found = native.step(actions)[:4]
        expected = singles.step(actions)[:4]
        assert all(map(np.array_equal, found, expected)) and np.isfinite(found[0]).all()
        rewards.append(found[1])
        ends.append(found[2])
    rewards, ends = np.array(rewards), np.array(ends)
    assert not ends[:, 0].any() and 1 <= ends[:, 1].sum() <= 5
    # Leaving costs more than a whole episode of the worst steps before it.
    assert rewards[ends].max() < 400 * rewards[~ends].min()
