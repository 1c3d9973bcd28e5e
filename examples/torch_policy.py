"""Trains a PyTorch policy by backpropagation through the flow, and has wakelab evaluate it.

Usage: pip install torch && python torch_policy.py [WINDOWS]
"""

import sys
from typing import Any

import torch

import wakelab

CASE = "cylinder-jets"
HISTORY = 14
# Each update goes back through a window of this many steps.
WINDOW = 60
WINDOWS_IN_EPISODE = 15


class Step(torch.autograd.Function):  # type: ignore[misc, unused-ignore]
    """One control interval of the flow.

    `link` holds no information. Each step takes it from the one before, so that PyTorch goes back
    through the steps in reverse order.
    """

    @staticmethod
    def forward(context: Any, flow: wakelab.Differentiable, action: Any, link: Any) -> Any:
        readings, cost = flow.step(action.detach().numpy())
        context.flow = flow
        context.number = flow.steps
        return torch.tensor(readings).float(), torch.tensor(cost), link.clone()

    @staticmethod
    def backward(context: Any, on_readings: Any, on_cost: Any, on_link: Any) -> Any:
        """Each `on_` is a cotangent: the derivative of the loss by that quantity."""
        flow = context.flow
        if flow.steps < context.number:
            raise RuntimeError("each step can be gone back through once; add up the losses first")
        # PyTorch leaves out the last steps if the loss does not depend on them.
        while flow.steps > context.number:
            flow.step_back(0 * on_readings.numpy(), 0.0)
        on_action = flow.step_back(on_readings.numpy(), float(on_cost))
        return None, torch.tensor(on_action).float(), on_link


def main(windows: int = 300) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    flow = wakelab.Differentiable(CASE, overrides={"plant.resolution": "draft"})
    layer = torch.nn.Linear(HISTORY, 1, bias=False)
    torch.nn.init.zeros_(layer.weight)
    optimiser = torch.optim.Adam(layer.parameters(), lr=0.02)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, windows)

    def policy(history: Any) -> Any:
        """The action, from -1 to 1 across the jets' range. It ignores the mean pressure."""
        return torch.tanh(layer(history - history.mean()))

    for window in range(windows):
        if window % WINDOWS_IN_EPISODE == 0:
            history = torch.tensor(flow.reset(seed=window)).float().repeat(HISTORY)
        # The gradient stops at the start of the window.
        history = history.detach()
        link = torch.zeros(())
        loss = torch.zeros(())
        for _ in range(WINDOW):
            action = policy(history) * flow.high[0]
            readings, cost, link = Step.apply(flow, action, link)
            history = torch.cat([readings, history[:-1]])
            loss = loss + cost / WINDOW
        optimiser.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call, unused-ignore]
        torch.nn.utils.clip_grad_norm_(layer.parameters(), 0.1)
        optimiser.step()
        schedule.step()

    def agent(observation: Any) -> Any:
        return policy(torch.tensor(observation)).numpy()

    layer.requires_grad_(False)
    agents = {"torch": agent}
    summary = wakelab.run(CASE, overrides={"controllers": {}}, controllers=agents, history=HISTORY)
    print(f"drag reduction {summary['policies']['torch']['drag_reduction']:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
