"""
Correlated factors
==================

Clay tends to fill pores, so clay and porosity are seldom independent. Sobol indices assume that they are.
Shapley effects do not, and still share out all of the variance.
"""

import matplotlib.pyplot as plt
import pandas as pd

from runners import run_study

factors = [
    {"key": "model.porosity", "low": 0.15, "high": 0.22},
    {"key": "model.clay", "low": 0.0, "high": 0.25},
    {"key": "model.thickness_m", "low": 10, "high": 40},
]
linked = [{"keys": ["model.porosity", "model.clay"], "value": -0.7}]

runs = {
    name: run_study(
        "sensitivity=shapley",
        "discrimination.enabled=false",
        "report.enabled=false",
        {"sensitivity": {"factors": factors, "correlations": correlations, "outputs": ["intercept"]}},
    )
    for name, correlations in {"Independent": [], "Correlated": linked}.items()
}

# %%
# More clay and more porosity both soften the sand. Where one rises as the other falls, their effects partly
# cancel, and the intercept of the gas sand is less uncertain than independent ranges suggest.
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.6), layout="constrained")
effects = {}
for name, results in runs.items():
    intercepts = results["samples"].query("fluid == 'gas'")["intercept"]
    left.hist(intercepts, bins=30, histtype="step", label=f"{name}: σ = {intercepts.std():.3f}")
    effects[name] = results["sensitivity"].query("fluid == 'gas'").set_index("factor")["value"]
left.set(xlabel="Intercept A with gas", ylabel="Cases")
figure.legend(loc="outside lower left")
pd.DataFrame(effects).plot.barh(ax=right, xlabel="Shapley effect (share of the variance)", ylabel="")
plt.show()
