"""A small delivered project: three partial stacks, two horizons and three wells, over dipping beds."""

import numpy as np
import pandas as pd

from runners.io import write_segy
from studymodels.forward import Gathers, zoeppritz_pp
from studymodels.rock import Material

STEP_S, TIMES = 0.004, 1.0 + 0.004 * np.arange(150)
RANGES = {"near": [4, 14], "mid": [15, 25], "far": [26, 36]}
TOP_S, BASE_S, DIP_S, BIN_M = 1.25, 1.31, 0.002, 25.0
WELLS = {"A": (0, 2), "B": (2, 10), "C": (1, 20)}


def beds(seed=0):
    """The times of the tops at crossline 0, and Vp, Vs, density, porosity and shale by bed."""
    rng = np.random.default_rng(seed)
    tops = np.sort(
        np.r_[rng.uniform(0.8, TOP_S - 0.01, 50), TOP_S, BASE_S, rng.uniform(BASE_S + 0.01, 1.8, 50)]
    )
    vp = 2800 * np.exp(rng.normal(0, 0.04, len(tops)))
    vs, rho = vp * rng.normal(0.5, 0.015, len(tops)), 2300 * np.exp(rng.normal(0, 0.015, len(tops)))
    sand = tops == TOP_S
    vp[sand], vs[sand], rho[sand] = 3150, 1680, 2240
    return tops, vp, vs, rho, np.where(sand, 0.25, 0.2), 1.0 - sand


def stack(name, crosslines, shift_s=0.0):
    tops, *rock = beds()[:4]
    upper, lower = (
        Material.from_velocities(*(v[part, None] for v in rock)) for part in (np.s_[:-1], np.s_[1:])
    )
    coefficients = zoeppritz_pp(upper, lower, np.linspace(*RANGES[name], 6)).real.mean(axis=1)
    lags = TIMES[:, None] - shift_s - tops[1:] - DIP_S * np.reshape(crosslines, (-1, 1, 1))
    squared = (np.pi * 28 * lags) ** 2
    return ((1 - 2 * squared) * np.exp(-squared)) @ coefficients


def write_project(
    folder, change=lambda name, traces: traces, shifts_s=(0, 0, 0), deviated=False, inlines=3, crosslines=24
):
    """Returns the `data` section and the wells. The mid stack's traces are in another order."""
    folder.mkdir(exist_ok=True)
    inline, crossline = np.divmod(np.arange(inlines * crosslines), crosslines)
    x, y, rng = 4e5 + BIN_M * crossline, 6e6 + BIN_M * inline, np.random.default_rng(1)
    data = {"stacks": [], "horizons": {}}
    for (name, angles), shift_s in zip(RANGES.items(), shifts_s, strict=True):
        traces = stack(name, np.arange(crosslines), shift_s)[crossline]
        traces = change(name, traces + 0.002 * rng.normal(size=traces.shape)).astype(np.float32)
        order = rng.permutation(len(x)) if name == "mid" else np.arange(len(x))
        headers = {"inline": inline[order] + 1, "crossline": crossline[order] + 1, "cdp": order + 1}
        gathers = Gathers(
            traces[order, None], TIMES[0], STEP_S, "stack", np.zeros(1), x[order], y[order], headers=headers
        )
        write_segy(folder / f"{name}.sgy", gathers)
        data["stacks"].append({"path": str(folder / f"{name}.sgy"), "angles_deg": angles})
    for name, time in (("top", TOP_S), ("base", BASE_S)):
        pd.DataFrame({"x_m": x, "y_m": y, "twt_s": time + DIP_S * crossline}).to_csv(
            folder / f"{name}.csv", index=False
        )
        data["horizons"][name] = str(folder / f"{name}.csv")
    return data, [
        _well(folder, name, *place, -16 * (deviated and name == "C")) for name, place in WELLS.items()
    ]


def _well(folder, name, inline, crossline, crossed):
    """Between 1.0 and 1.6 s it moves by `crossed` crosslines."""
    time = np.arange(0.98, 1.66, 0.0002)
    moved = crossed * np.clip((time - 1) / 0.6, 0, None)
    tops, *logs = beds()
    bed = np.searchsorted(tops, time - DIP_S * (crossline + moved)) - 1
    vp, vs, rho, porosity, shale = (v[bed] for v in logs)
    noise = np.random.default_rng(crossline).normal(1, 0.003, (3, len(time)))
    tvd = 1200 + np.cumsum(vp) * 0.0001
    md = 1200 + np.cumsum(np.hypot(np.diff(tvd, prepend=1200), BIN_M * np.diff(moved, prepend=0)))
    columns = {
        "depth_m": md,
        "vp_m_s": vp * noise[0],
        "vs_m_s": vs * noise[1],
        "rho_g_cc": rho * noise[2] / 1000,
    }
    pd.DataFrame(columns | {"porosity": porosity, "vsh": shale}).to_csv(folder / f"{name}.csv", index=False)
    pd.DataFrame({"md_m": md[::100], "twt_s": time[::100]}).to_csv(folder / f"{name}_shots.csv", index=False)
    well = {
        "name": name,
        "logs": str(folder / f"{name}.csv"),
        "checkshots": str(folder / f"{name}_shots.csv"),
    }
    if crossed:
        steps = np.gradient(BIN_M * np.abs(moved)), np.gradient(tvd)
        survey = {"md_m": md, "inclination_deg": np.degrees(np.arctan2(*steps)), "azimuth_deg": 270.0}
        rows = pd.concat(
            [
                pd.DataFrame({"md_m": [0.0], "inclination_deg": 0.0, "azimuth_deg": 270.0}),
                pd.DataFrame(survey)[::20],
            ]
        )
        rows.to_csv(folder / f"{name}_path.csv", index=False)
        well["deviation"] = str(folder / f"{name}_path.csv")
    return well | {"x_m": 4e5 + BIN_M * crossline, "y_m": 6e6 + BIN_M * inline, "elevation_m": 0}
