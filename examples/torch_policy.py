"""Trains a PyTorch policy by backpropagation through the flow, and has wakelab judge it.

Usage: pip install torch && python torch_policy.py [WINDOWS]
"""

import sys
from typing import Any

import torch

import wakelab

CASE = "cylinder-jets"
HISTORY = 14
WINDOW = 60


class Step(torch.autograd.Function):  # type: ignore[misc, unused-ignore]
    """One control interval. `clock` chains the steps, so that they are undone last one first."""

    @staticmethod
    def forward(context: Any, flow: wakelab.Differentiable, action: Any, clock: Any) -> Any:
        readings, cost = flow.step(action.detach().numpy())
        context.flow, context.number = flow, flow.steps
        return torch.tensor(readings).float(), torch.tensor(cost), clock.clone()

    @staticmethod
    def backward(context: Any, on_readings: Any, on_cost: Any, on_clock: Any) -> Any:
        flow = context.flow
        if flow.steps < context.number:
            raise RuntimeError("each step can be gone back through once; add up the losses first")
        # PyTorch leaves out the last steps if the loss does not depend on them.
        while flow.steps > context.number:
            flow.step_back(0 * on_readings.numpy(), 0.0)
        on_action = flow.step_back(on_readings.numpy(), float(on_cost))
        return None, torch.tensor(on_action).float(), on_clock


def main(windows: int = 300) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    flow = wakelab.Differentiable(CASE, overrides={"plant.resolution": "draft"})
    layer = torch.nn.Linear(HISTORY, 1, bias=False)
    torch.nn.init.zeros_(layer.weight)
    optimiser = torch.optim.Adam(layer.parameters(), lr=0.02)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, windows)

    def policy(history: Any) -> Any:
        """From -1 to 1 across the jets' range. It ignores the mean pressure."""
        return torch.tanh(layer(history - history.mean()))

    for window in range(windows):
        if window % 15 == 0:
            history = torch.tensor(flow.reset(seed=window)).float().repeat(HISTORY)
        history, clock, loss = history.detach(), torch.zeros(()), torch.zeros(())
        for _ in range(WINDOW):
            readings, cost, clock = Step.apply(flow, policy(history) * flow.high[0], clock)
            history, loss = torch.cat([readings, history[:-1]]), loss + cost / WINDOW
        optimiser.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call, unused-ignore]
        torch.nn.utils.clip_grad_norm_(layer.parameters(), 0.1)
        optimiser.step()
        schedule.step()

    layer.requires_grad_(False)
    agents = {"torch": lambda observation: policy(torch.tensor(observation)).numpy()}
    summary = wakelab.run(CASE, overrides={"controllers": {}}, controllers=agents, history=HISTORY)
    print(f"drag reduction {summary['policies']['torch']['drag_reduction']:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
