"""
Use from a notebook
===================

Build a gas sand from rock physics with a few functions, and then run a whole study from Python.
"""

import matplotlib.pyplot as plt
import numpy as np

from runners import run_study
from studymodels import avo, forward, rock

# %%
# The functions in ``studymodels`` take SI units. Here, Gassmann fluid substitution fills one dry frame with
# brine and then with gas, and the Zoeppritz equations give its reflection under a shale.
shale = rock.Material.from_velocities(vp=2650, vs=1300, rho=2300)
porosity = 0.24
frame = rock.soft_sand(rock.QUARTZ, porosity, rock.GrainPack(), pressure=20e6)
fluids = {"brine": rock.brine(70, 20e6, salinity_ppm=35_000), "gas": rock.gas(70, 20e6, gravity=0.6)}
angles = np.arange(0, 31, 2)

figure, axes = plt.subplots(figsize=(6, 3.6), layout="constrained")
for name, fluid in fluids.items():
    sand = rock.saturate(frame, rock.QUARTZ, fluid, porosity)
    amplitudes = forward.zoeppritz_pp(shale, sand, angles).real
    fit = avo.fit_avo(amplitudes, angles)
    label = f"{name}: A = {fit.intercept:.3f}, B = {fit.gradient:.3f}"
    axes.plot(angles, amplitudes, label=f"{label}, class {avo.avo_class(fit.intercept, fit.gradient)}")
axes.set(xlabel="Angle (°)", ylabel="Reflection coefficient")
axes.legend()
plt.show()

# %%
# ``run_study`` takes the overrides of the command line, or a dict. It adds the bed's thickness and the
# wavelet, and returns its tables as DataFrames.
results = run_study(
    "engine=fullwave",
    "sensitivity=none",
    "report.enabled=false",
    {"model": {"porosity": porosity, "thickness_m": 15}},
)
print(results["avo"][["fluid", "intercept", "gradient", "avo_class"]].round(3))
