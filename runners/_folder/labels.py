"""Columns, metrics and keys in the words of a figure's axis."""

import re
from typing import Any

from runners._settings.units import split_unit

# Whole names, less their unit. `table.column` is for a name that means something else in one table.
_NAMES = {
    "intercept": "intercept A",
    "gradient": "gradient B",
    "curvature": "curvature C",
    "product": "A·B",
    "sum": "A + B",
    "near": "near stack",
    "far": "far stack",
    "vp_vs": "Vp/Vs",
    "vs_vp": "Vs/Vp",
    "zp_zs": "Zp·Zs",
    "poisson_ratio": "Poisson's ratio",
    "aki_richards": "Aki-Richards",
    "ruger": "Rüger",
    "structure": "time of the top horizon",
    "snr_needed": "signal-to-noise ratio that would settle it",
    "pitfalls.distance": "distance in standard errors",
    "conf": "half-width of the 95% interval",
    "chance_95": "95th percentile by chance",
    "chance_median": "median by chance",
    "thinnest": "thinnest detectable bed",
    "untied": "untied synthetic",
    "linear": "regression",
    "true": "true value",
    "thickness_tuning": "thickness/tuning",
    "net_to_gross": "net-to-gross",
    "gradient_c_km": "geothermal gradient",
    "k": "bulk modulus",
    "g": "shear modulus",
    "gradient_1_s": "velocity gradient",
    "v0": "top velocity",
    "water_m": "water depth",
    "rms": "RMS noise",
    "max_angle": "largest angle",
    "max_offset": "largest offset",
    "pore_pressure_change": "change in pore pressure",
    "zp_correlation": "correlation of Zp",
    "k_dry": "dry bulk modulus",
    "g_dry": "dry shear modulus",
    "gas_oil_ratio": "gas-oil ratio",
    "oil_api": "oil gravity",
    "gr_api": "gamma ray",
    "dt": "sample interval",
    "block": "blocking length",
    "drho": "density correction",
    "rw": "water resistivity",
    "rw_ohm": "water resistivity",
    "over_gauge": "hole over gauge",
    "intercept_unrepaired": "intercept A with no repairs",
    "gradient_unrepaired": "gradient B with no repairs",
    **{
        f"class_{name.lower()}_probability": f"probability of class {name}"
        for name in ("I", "IIp", "II", "III", "IV")
    },
    "trends.k": "slope of ln Zs",
    "trends.kc": "intercept of ln Zs",
    "trends.m": "slope of ln ρ",
    "trends.mc": "intercept of ln ρ",
    "maps.target": "target thickness",
    "maps.true_target": "true target thickness",
    "apertures.kept": "share of the strong samples kept",
}
# Words within a name.
_WORDS = {
    "lambda_rho": "λρ",
    "mu_rho": "μρ",
    "vp": "Vp",
    "vs": "Vs",
    "rho": "density",
    "zp": "Zp",
    "zs": "Zs",
    "ei": "elastic impedance",
    "vrms": "RMS velocity",
    "vint": "interval velocity",
    "vsh": "shale fraction",
    "sw": "water saturation",
    "so": "oil saturation",
    "sg": "gas saturation",
    "sco2": "CO₂ saturation",
    "co2": "CO₂",
    "gr": "gamma ray",
    "snr": "signal-to-noise ratio",
    "sd": "standard deviation",
    "rmo": "residual moveout",
    "iou": "overlap",
    "pullup": "pull-up",
    "class_iip": "class IIp",
    **{f"class_{name.lower()}": f"class {name}" for name in ("I", "II", "III", "IV")},
    "three_term": "(three-term)",
    "in_situ": "in-situ",
    "epsilon": "ε",
    "delta": "δ",
    "gamma": "γ",
    "chi": "χ",
    "sigma": "σ",
    "min": "least",
    "max": "greatest",
    **{
        word: word.upper()
        for word in (
            "agc",
            "auc",
            "avo",
            "bsr",
            "cdp",
            "eei",
            "nmo",
            "nrms",
            "pnn",
            "q",
            "tvd",
            "p10",
            "p50",
            "p90",
        )
    },
    **{
        word: word.capitalize()
        for word in ("backus", "brie", "dix", "fatti", "radon", "shapley", "shuey", "thomsen", "zoeppritz")
    },
}
_WORD = re.compile(rf"(?<![^_])({'|'.join(_WORDS)})(?![^_])")
# These sections go without saying in front of their keys.
_PLAIN_SECTIONS = (
    "model",
    "study",
    "processing",
    "fluids",
    "phases",
    "noise",
    "acquisition",
    "avo",
    "data",
    "errors",
)
# Shares of a rock or of its pores, which reports give in percent.
_FRACTIONS = re.compile(
    r"(critical_|seafloor_|marker_)?porosity(_change|_cutoff|_spread|_scatter)?|clay(_change)?|cement|dolomite"
    r"|net_to_gross|vsh|shale_cutoff|(in_situ_)?sw|so|sg|sco2|(hydrate|gas)_saturation"
)


def declared(name: str, label: str, unit: str) -> dict[str, Any]:
    """The entry of a column, a metric or a key in `outputs.json`."""
    is_fraction = not unit and _FRACTIONS.fullmatch(name.rpartition(".")[2])
    return {"label": label, "unit": unit} | ({"is_fraction": True} if is_fraction else {})


def label_of(name: str, table: str = "") -> str:
    """Of a column or a metric, without its unit."""
    return _capitalised(_in_words(name, table))


def key_label(key: str) -> str:
    """`model.seal.vp_m_s` is "Seal Vp", and `fluids.fizz.sg` is "Gas saturation (fizz)"."""
    first, *rest = key.split(".")
    if first == "fluids" and len(rest) > 1:
        start = rest.index("phases", 1) if "phases" in rest[1:-1] else len(rest) - 1
        label, scenario = key_label(".".join(rest[start:])), ".".join(rest[:start])
        return label if label.lower().startswith(f"{scenario} ") else f"{label} ({scenario})"
    parts = [first] if rest == ["name"] else rest if first in _PLAIN_SECTIONS and rest else [first, *rest]
    return _capitalised(" ".join(map(_in_words, parts)))


def _in_words(name: str, table: str = "") -> str:
    stem = split_unit(name)[0]
    if found := _NAMES.get(f"{table}.{stem}") or _NAMES.get(name) or _NAMES.get(stem):
        return found
    if (base := stem.removesuffix("_change")) != stem:
        return f"change in {_in_words(base)}"
    return _WORD.sub(lambda word: _WORDS[word[0]], stem).replace("_", " ")


def _capitalised(text: str) -> str:
    """A Greek letter or a lone x is a symbol, and keeps its case."""
    return text[:1].upper() + text[1:] if text[:1].isascii() and len(text) > 1 else text
