"""Closed-loop control of the flow past a cylinder.

`run` runs a case, `verify` tests its policies again, and `load` opens its folder. `Differentiable`
is a plant with gradients. Importing this package registers the Gymnasium environments
`wakelab/Cylinder-v0` and `wakelab/Lorenz-v0`.
"""

import gymnasium

from wakelab._differentiable import Differentiable
from wakelab._environment import CylinderEnv, LorenzEnv
from wakelab._native import VERSION
from wakelab._plant import EPISODE_STEPS
from wakelab._runs import Run, load, run, verify
from wakelab._vector import CylinderVectorEnv, LorenzVectorEnv

__all__ = [
    "CylinderEnv",
    "CylinderVectorEnv",
    "Differentiable",
    "LorenzEnv",
    "LorenzVectorEnv",
    "Run",
    "load",
    "run",
    "verify",
]
__version__ = VERSION

gymnasium.register(
    "wakelab/Cylinder-v0",
    entry_point="wakelab:CylinderEnv",
    vector_entry_point="wakelab:CylinderVectorEnv",
    max_episode_steps=EPISODE_STEPS["cylinder"],
)
gymnasium.register(
    "wakelab/Lorenz-v0",
    entry_point="wakelab:LorenzEnv",
    vector_entry_point="wakelab:LorenzVectorEnv",
    max_episode_steps=EPISODE_STEPS["lorenz"],
)
