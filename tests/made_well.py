"""A made well whose rock is known: shale with two sands, on the Greenberg-Castagna and Gardner lines."""

import numpy as np
import pandas as pd

TOP, BASE = 1500.0, 1560.0
ZONE = [f"model.top_m={TOP}", f"model.base_m={BASE}"]
# Bulk modulus in Pa and density in kg/m³, as in `phases=fixed`.
BRINE, GAS = (2.8e9, 1090.0), (0.06e9, 250.0)


def made_well(sg=0.9, seed=0, depth=None, shale_vs=1.0):
    """Columns are named as a file's. The sand at `TOP` holds gas; the one at 1650 m is wet."""
    depth = np.arange(1300.125, 1800, 0.25) if depth is None else depth
    random = np.random.default_rng(seed)

    def noise(size):
        return 1 + size * np.convolve(random.normal(size=len(depth) + 3), np.ones(4) / 2, "valid")

    pay = (depth > TOP) & (depth < BASE)
    sand = pay | ((depth > 1650) & (depth < 1680))
    vp = np.where(sand, 3150.0, 2800.0) * noise(0.006)
    vs = np.where(sand, 0.80416 * vp - 855.88, shale_vs * (0.76969 * vp - 867.35))
    rho = np.where(sand, 1660 * (vp / 1000) ** 0.261, 1750 * (vp / 1000) ** 0.265)
    porosity, gas = (2650 - rho) / (2650 - BRINE[1]), sg * pay

    # Gassmann's equation, as K/(K0 − K) less the fluid's term, which is the same for any fluid.
    quartz, shear = 36.6e9, rho * vs**2
    wet, fluid = rho * vp**2 - 4 / 3 * shear, 1 / ((1 - gas) / BRINE[0] + gas / GAS[0])
    ratio = wet / (quartz - wet) + (fluid / (quartz - fluid) - BRINE[0] / (quartz - BRINE[0])) / porosity
    rho = rho + porosity * gas * (GAS[1] - BRINE[1])
    return pd.DataFrame(
        {
            "depth_m": depth,
            "vp_m_s": np.sqrt((quartz * ratio / (1 + ratio) + 4 / 3 * shear) / rho),
            "vs_m_s": np.sqrt(shear / rho) * noise(0.002),
            "rho_g_cc": rho / 1000 * noise(0.001),
            "vsh": np.where(sand, 0.0, 1.0),
            "sw": 1 - gas,
            "CALI (in)": 8.6 * noise(0.004),
            "DRHO (g/cc)": 0.01 * noise(0.2),
            "PEF": np.where(sand, 1.81, 3.3) * noise(0.01),
            "NPHI": np.where(sand, porosity * (1 - 0.7 * gas) - 0.04, 0.38) * noise(0.01),
            "RT (ohm.m)": np.where(sand, 0.05 / (porosity * (1 - gas)) ** 2, 1.5) * noise(0.02),
        }
    )


def between(logs, top, base):
    return (logs["depth_m"] > top) & (logs["depth_m"] < base)


def washed_out(logs, top=TOP - 8, base=TOP):
    cave = between(logs, top, base) * np.sin(np.pi * (logs["depth_m"] - top) / (base - top))
    return logs.assign(
        **{
            "rho_g_cc": logs["rho_g_cc"] - 0.45 * cave,
            "CALI (in)": logs["CALI (in)"] + 6 * cave,
            "DRHO (g/cc)": logs["DRHO (g/cc)"] + 0.25 * cave,
        }
    )


def stuck(logs, column, top, base):
    rows = between(logs, top, base)
    return logs.assign(**{column: logs[column].mask(rows, logs.loc[rows, column].iloc[0])})
