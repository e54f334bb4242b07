"""
A plug-in model
===============

A model of your own is one class. Its fields become config keys, and it goes through every engine and every
sensitivity method. This one is a sand whose porosity falls towards its top, as in a fining-upward channel.
"""

import matplotlib.pyplot as plt
import numpy as np
from pydantic import Field

from runners import run_study
from runners.extend import Model, register_model
from studymodels import rock
from studymodels.earth import layered_earth

SHALE = rock.Material.from_velocities(2650, 1300, 2300)
LAYERS = 8


class GradedSand(Model):
    """A sand whose porosity changes evenly from its top to its base."""

    thickness_m: float = Field(25.0, ge=0, le=200)
    """Of the whole sand."""
    top_porosity: float = Field(0.15, gt=0, lt=0.4)
    """Of the top layer."""
    base_porosity: float = Field(0.28, gt=0, lt=0.4)
    """Of the lowest layer."""

    def earth(self, conditions):
        # In a sensitivity run each field is an array over cases, and the same lines build them all.
        sands = []
        for share in np.linspace(0, 1, LAYERS):
            porosity = self.top_porosity + share * (self.base_porosity - self.top_porosity)
            frame = rock.soft_sand(rock.QUARTZ, porosity, rock.GrainPack(), 20e6)
            sands.append(rock.saturate(frame, rock.QUARTZ, conditions.fluid, porosity))
        thicknesses = [2000, *[self.thickness_m / LAYERS] * LAYERS]
        names = ["seal", *(f"sand {n + 1}" for n in range(LAYERS)), "base"]
        return layered_earth([SHALE, *sands, SHALE], thicknesses, names, target=1, target_end=LAYERS + 1)


register_model("graded_sand", GradedSand)

# %%
# A script registers the class itself, as here. An installed package names it in an entry point instead, and
# ``avostudy model=graded_sand`` then works from the command line too.
factors = [
    {"key": "model.thickness_m", "low": 10, "high": 40},
    {"key": "model.top_porosity", "low": 0.12, "high": 0.18},
    {"key": "model.base_porosity", "low": 0.24, "high": 0.32},
]
results = run_study(
    "model=graded_sand",
    "engine=fullwave",
    {"sensitivity": {"factors": factors, "samples": 256, "outputs": ["intercept", "gradient"]}},
    "discrimination.enabled=false",
    "report.enabled=false",
)
totals = results["sensitivity"].query("fluid == 'gas' and index == 'ST'")

figure, axes = plt.subplots(figsize=(6, 3), layout="constrained")
indices = totals.pivot(index="factor", columns="output", values="value")
indices.plot.barh(ax=axes, xlabel="Total Sobol index, with gas", ylabel="")
plt.show()
