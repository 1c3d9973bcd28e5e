"""`Differentiable`, against central differences."""

import copy
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import gymnasium
import numpy as np
import pytest

import wakelab

SMALL = {
    "plant.reynolds": 100,
    "plant.resolution": "draft",
    "plant.grid": {"rings": 32, "angles": 36, "outer_radius": 20, "precision": "double"},
    "actuator.width": 60,
}


@pytest.fixture
def flow():
    flow = wakelab.Differentiable("cylinder-jets", overrides=SMALL)
    flow.reset(seed=1)
    return flow


def test_the_cost_is_the_environments_and_the_gradient_that_of_differences(flow):
    actions, direction = np.random.default_rng(1).uniform(-0.04, 0.04, (2, 12, 1))
    cost, gradient = flow.cost_and_gradient(actions)
    above, below = (flow.cost_and_gradient(actions + h * direction)[0] for h in (1e-4, -1e-4))
    assert gradient.shape == actions.shape
    assert np.sum(gradient * direction) == pytest.approx((above - below) / 2e-4, rel=1e-6)

    env = gymnasium.make("wakelab/Cylinder-v0", case="cylinder-jets", overrides=SMALL).unwrapped
    env.reset(seed=1)
    assert -np.mean([env.step(action / 0.05)[1] for action in actions]) == pytest.approx(cost)


def test_steps_back_give_the_gradient_of_a_closed_loop(flow):
    def run(gain):
        readings = [flow.reset(seed=2)]
        total = 0.0
        for _ in range(15):
            reading, cost = flow.step(gain * readings[-1])
            readings.append(reading)
            total += cost
        return total, readings

    difference = (run(0.02 + 1e-6)[0] - run(0.02 - 1e-6)[0]) / 2e-6
    slope = 0.0
    reading_cotangent = np.zeros(1)
    for before in reversed(run(0.02)[1][:-1]):
        action_cotangent = flow.step_back(reading_cotangent, 1.0)
        slope += action_cotangent @ before
        reading_cotangent = 0.02 * action_cotangent
    assert slope == pytest.approx(difference, rel=1e-6)
    with pytest.raises(ValueError, match="no step left"):
        flow.step_back(reading_cotangent, 1.0)


def test_bad_actions_and_a_plant_without_gradients_are_refused(flow):
    for actions in [np.zeros(5), np.zeros((0, 1)), np.zeros((5, 2)), [[np.nan]]]:
        with pytest.raises(ValueError, match="give"):
            flow.cost_and_gradient(actions)
    assert not flow.cost_and_gradient([[1.0], [-1.0]])[1].any(), "beyond the range"
    rig = {"plant": {"kind": "external", "command": ["absent"]}}
    with pytest.raises(ValueError, match="external|simulated"):
        wakelab.Differentiable("lorenz", rig)


def test_a_copy_goes_on_from_the_same_state(flow):
    flow.step([0.02])
    twin = copy.deepcopy(flow)
    assert (flow.steps, twin.steps) == (1, 0)
    assert flow.step([0.01])[1] == twin.step([0.01])[1]


class Tensor:
    """What the example's `Step` uses of PyTorch's."""

    def __init__(self, values):
        self.values = np.asarray(values)

    def numpy(self):
        return self.values

    def float(self):
        return self

    detach = clone = float


def test_the_pytorch_example_is_right_for_a_loss_that_leaves_out_the_last_steps(flow, monkeypatch):
    torch = SimpleNamespace(tensor=Tensor, autograd=SimpleNamespace(Function=object))
    monkeypatch.setitem(sys.modules, "torch", torch)
    step = runpy.run_path(Path(__file__).parents[2] / "examples/torch_policy.py")["Step"]
    actions = np.linspace(-0.03, 0.03, 6)[:, None]
    expected = 4 * flow.cost_and_gradient(actions[:4])[1]

    contexts = [SimpleNamespace() for _ in actions]
    for context, action in zip(contexts, actions, strict=True):
        step.forward(context, flow, Tensor(action), Tensor(0))
    found = [step.backward(one, Tensor([0.0]), 1.0, None)[1].numpy() for one in contexts[3::-1]]
    assert np.array(found[::-1]) == pytest.approx(expected, rel=1e-9)
    with pytest.raises(RuntimeError, match="once"):
        step.backward(contexts[0], Tensor([0.0]), 1.0, None)
