"""Trains Stable-Baselines3's PPO on `cylinder-jets`, saves and loads it, and evaluates it.

Usage: pip install stable-baselines3 && python stable_baselines.py [SAMPLES [SEED]]
"""

import sys
import time
from pathlib import Path
from typing import Any, SupportsFloat

import gymnasium
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

import wakelab

Env = gymnasium.Env[Any, Any]
CASE = "cylinder-jets"
HISTORY = 14
LIFT_PENALTY = 0.2
# The running mean of the lift is over this many steps, which is about three periods.
LIFT_MEMORY = 40
# Adding about the uncontrolled drag brings the reward near zero, where it is easier to learn from.
REWARD_OFFSET = 1.3


class LiftPenalty(gymnasium.Wrapper[Any, Any, Any, Any]):
    """Adds the case's penalty on the mean lift to the reward, from a running mean."""

    mean_lift = 0.0

    def step(self, action: Any) -> tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]:
        observation, reward, terminated, truncated, info = self.env.step(action)
        self.mean_lift += (info["cl"] - self.mean_lift) / LIFT_MEMORY
        reward = float(reward) + REWARD_OFFSET - LIFT_PENALTY * abs(self.mean_lift)
        return observation, reward, terminated, truncated, info


def make() -> Env:
    overrides = {"plant.resolution": "draft"}
    return LiftPenalty(
        gymnasium.make("wakelab/Cylinder-v0", case=CASE, overrides=overrides, history=HISTORY)
    )


def main(samples: int = 130_000, seed: int = 1) -> None:
    torch.set_num_threads(1)
    start = time.perf_counter()
    envs = VecNormalize(make_vec_env(make, n_envs=4, seed=seed))
    model = PPO(
        "MlpPolicy",
        envs,
        n_steps=400,
        batch_size=200,
        learning_rate=1e-3,
        policy_kwargs={"log_std_init": -1.5},
        seed=seed,
    )
    model.learn(samples)
    seconds = time.perf_counter() - start

    print(f"{model.num_timesteps} samples in {seconds:.0f} s")

    # The scaling of the observations is not part of the model, so both are saved and loaded.
    folder = Path("runs/ppo-model")
    folder.mkdir(parents=True, exist_ok=True)
    model.save(folder / "model")
    envs.save(str(folder / "scaling.pkl"))
    scaled = VecNormalize.load(str(folder / "scaling.pkl"), make_vec_env(make))
    model = PPO.load(folder / "model", env=scaled)

    summary = wakelab.run(
        CASE, overrides={"controllers": {}}, controllers={"ppo": model}, history=HISTORY
    )
    ppo = summary["policies"]["ppo"]
    print(f"drag reduction {ppo['drag_reduction']:.1%}, mean CL {ppo['cl_mean']:.3f}")
    print("The report is under runs/")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
