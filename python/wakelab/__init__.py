"""Closed-loop control of the flow past a cylinder.

`run` runs a case, and `load` opens its folder. Importing this package registers the Gymnasium
environments `wakelab/Cylinder-v0` and `wakelab/Lorenz-v0`.
"""

import gymnasium

from wakelab._environment import CylinderEnv, LorenzEnv
from wakelab._native import VERSION
from wakelab._runs import Run, load, run
from wakelab._vector import CylinderVectorEnv, LorenzVectorEnv

__all__ = ["CylinderEnv", "CylinderVectorEnv", "LorenzEnv", "LorenzVectorEnv", "Run", "load", "run"]
__version__ = VERSION

# At the default intervals, an episode lasts 150 D/U for the cylinder and 40 for Lorenz.
for _name, _steps in [("Cylinder", 400), ("Lorenz", 1600)]:
    gymnasium.register(
        f"wakelab/{_name}-v0",
        entry_point=f"wakelab:{_name}Env",
        vector_entry_point=f"wakelab:{_name}VectorEnv",
        max_episode_steps=_steps,
    )
