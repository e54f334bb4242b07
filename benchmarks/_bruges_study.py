"""What a careful user would write for `avostudy model=laminated`, in vectorised bruges and SALib.

It has the same rock, factors, design, interfaces and outputs, and makes no figures.
Usage: python -m benchmarks._bruges_study N FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from bruges.reflection import zoeppritz_rpp
from bruges.rockphysics import smith_gassmann, vrh
from bruges.rockphysics.rockphysicsmodels import soft_sand
from SALib.analyze import sobol
from SALib.sample.sobol import sample
from scipy.special import dawsn

ANGLES = np.arange(0, 31.0, 2)
_FACTORS = {
    "model.thickness_m": (12.5, 37.5),
    "model.porosity": (0.152, 0.212),
    "model.clay": (0.05, 0.15),
    "fluids.oil.so": (0.7, 0.9),
    "fluids.gas.sg": (0.8, 1.0),
    "model.seal.vp_m_s": (2574.38, 2733.62),
    "model.seal.vs_m_s": (1352.8, 1495.2),
    "model.seal.rho_g_cc": (2.20402, 2.29398),
    "model.net_to_gross": (0.3, 0.7),
    "wavelet.frequency_hz": (24, 36),
    "wavelet.phase_deg": (-20, 20),
}
# Bulk modulus in GPa, and density in g/cc.
_PHASES = {"brine": (2.664, 1.011), "oil": (1.533, 0.8488), "gas": (0.04075, 0.1354)}
# Small enough to stay in the processor's cache, which is when bruges is fastest.
_CHUNK = 256


def top_amplitudes(vp, vs, rho, thickness, frequency, phase_deg):
    """By (model, angle), at the first interface of layers by (model, layer), under a rotated Ricker."""
    sides = [values[:, side].ravel() for side in (np.s_[:-1], np.s_[1:]) for values in (vp, vs, rho)]
    coefficients = zoeppritz_rpp(*sides, ANGLES).real.reshape(len(ANGLES), len(vp), -1)
    return np.einsum("ami,mi->ma", coefficients, rotated_ricker(vp, thickness, frequency, phase_deg))


def rotated_ricker(vp, thickness, frequency, phase_deg):
    """By (model, interface), what each reflection's wavelet reads at the time of the first."""
    delay = np.pad(np.cumsum(2 * thickness / vp[:, 1:-1], axis=1), ((0, 0), (1, 0)))
    u, phase = -np.pi * np.reshape(frequency, (-1, 1)) * delay, np.radians(np.reshape(phase_deg, (-1, 1)))
    hilbert = 2 / np.sqrt(np.pi) * (u + (1 - 2 * u**2) * dawsn(u))
    return (1 - 2 * u**2) * np.exp(-(u**2)) * np.cos(phase) - hilbert * np.sin(phase)


def _intercept_and_gradient(rows, fluid):
    gross, porosity, clay, so, sg, *seal, net, frequency, phase = rows.T
    saturation = {"brine": 0, "oil": so, "gas": sg}[fluid]
    (k_brine, rho_brine), (k_other, rho_other) = _PHASES["brine"], _PHASES[fluid]
    k_fluid = 1 / ((1 - saturation) / k_brine + saturation / k_other)
    k_mineral, g_mineral = vrh(20.9, 36.6, clay), vrh(6.85, 45, clay)
    k_dry, g = soft_sand(k_mineral, g_mineral, porosity, 20, 0.4, 7.66, 1)
    k = smith_gassmann(k_dry, k_mineral, k_fluid, porosity)
    rho = (1 - porosity) * (2.65 - 0.07 * clay) + porosity * (
        rho_brine + saturation * (rho_other - rho_brine)
    )
    sand = 1000 * np.sqrt((k + 4 / 3 * g) / rho), 1000 * np.sqrt(g / rho), rho
    is_sand = np.arange(11) % 2 == 1
    layers = [
        np.where(is_sand, inside[:, None], outside[:, None])
        for inside, outside in zip(sand, seal, strict=True)
    ]
    thickness = gross[:, None] * np.where(is_sand[1:-1], net[:, None] / 5, (1 - net[:, None]) / 4)
    amplitudes = top_amplitudes(*layers, thickness, frequency, phase)
    return np.polynomial.polynomial.polyfit(np.sin(np.radians(ANGLES)) ** 2, amplitudes.T, 1).T


def _run(samples, folder):
    problem = {"num_vars": len(_FACTORS), "names": list(_FACTORS), "bounds": list(_FACTORS.values())}
    design = sample(problem, samples, calc_second_order=False, seed=1)
    chunks = np.array_split(design, len(design) // _CHUNK + 1)
    terms = {fluid: np.vstack([_intercept_and_gradient(rows, fluid) for rows in chunks]) for fluid in _PHASES}
    tables, indices = [], []
    for fluid, values in terms.items():
        outputs = dict(zip(("intercept", "gradient"), values.T, strict=True))
        if fluid != "brine":
            outputs |= zip(("intercept_change", "gradient_change"), (values - terms["brine"]).T, strict=True)
        tables.append(pd.DataFrame(design, columns=list(_FACTORS)).assign(fluid=fluid, **outputs))
        for name, output in outputs.items():
            found = sobol.analyze(problem, output, calc_second_order=False, seed=1)
            indices.append(pd.DataFrame(dict(found)).assign(fluid=fluid, output=name, factor=list(_FACTORS)))
    pd.concat(tables).to_parquet(folder / "samples.parquet")
    pd.concat(indices).to_parquet(folder / "sensitivity.parquet")


if __name__ == "__main__":
    _run(int(sys.argv[1]), Path(sys.argv[2]))
