"""Trains agents with Stable-Baselines3 in several ways, and shows how wakelab evaluates each.

Usage: pip install . stable-baselines3 && python benches/saved_agents.py

It fails unless a saved and loaded agent scores what the live one does, and each agent that would
get other inputs than it was trained on is refused.
"""

import tempfile
from pathlib import Path
from typing import Any

import gymnasium
import torch
from stable_baselines3 import PPO, SAC
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecFrameStack, VecNormalize

import wakelab

DRAFT = {"plant.resolution": "draft"}
HISTORY = 14


def make(history: int = HISTORY) -> Any:
    return gymnasium.make(
        "wakelab/Cylinder-v0", case="cylinder-jets", overrides=DRAFT, history=history
    )


def ppo(envs: Any, samples: int = 800) -> Any:
    model = PPO(
        "MlpPolicy",
        envs,
        learning_rate=1e-3,
        n_steps=400,
        batch_size=200,
        policy_kwargs={"log_std_init": -1.5},
        seed=1,
    )
    return model.learn(samples)


def sac(envs: Any) -> Any:
    return SAC("MlpPolicy", envs, buffer_size=1000, seed=1).learn(130)


def loaded(model: Any, folder: Path, *, with_scaling: bool = False) -> Any:
    """Saves the model, and loads it again."""
    model.save(folder / "model")
    if not with_scaling:
        return type(model).load(folder / "model")
    model.get_vec_normalize_env().save(folder / "scaling.pkl")
    envs = VecNormalize.load(str(folder / "scaling.pkl"), make_vec_env(make))
    return type(model).load(folder / "model", env=envs)


def judge(title: str, model: Any) -> float | None:
    """Returns the model's drag reduction, or None if it is refused."""
    quick = {"controllers": {}, "evaluation.baselines": ["null"], "output.snapshots": False}
    with tempfile.TemporaryDirectory() as out:
        try:
            summary = wakelab.run(
                "cylinder-jets",
                out,
                overrides=DRAFT | quick,
                controllers={"a": model},
                history=HISTORY,
            )
        except ValueError as error:
            print(f"{title}: refused, since {str(error).splitlines()[0]}")
            return None
    reduction = float(summary["policies"]["a"]["drag_reduction"])
    print(f"{title}: {reduction:.2%}")
    return reduction


def main(folder: Path) -> None:
    torch.set_num_threads(1)
    scaled = {
        "PPO": ppo(VecNormalize(make_vec_env(make, n_envs=4, seed=1)), samples=40_000),
        "SAC": sac(VecNormalize(make_vec_env(make, n_envs=1, seed=1))),
    }
    for name, model in scaled.items():
        live = judge(f"{name} under VecNormalize, live", model)
        assert live is not None
        assert judge("  loaded with its scaling", loaded(model, folder, with_scaling=True)) == live
        assert judge("  loaded without", loaded(model, folder)) is None
    for name, model in {"PPO": ppo(make()), "SAC": sac(make())}.items():
        live = judge(f"{name} without scaling, live", model)
        assert live is not None and judge("  loaded", loaded(model, folder)) == live
    wrapped = {
        "VecFrameStack": VecFrameStack(make_vec_env(lambda: make(history=1)), HISTORY),
        "NormalizeObservation": gymnasium.wrappers.NormalizeObservation(make()),
    }
    for name, envs in wrapped.items():
        model = ppo(envs)
        assert judge(f"PPO under {name}, live", model) is None
        assert judge("  loaded", loaded(model, folder)) is None


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
