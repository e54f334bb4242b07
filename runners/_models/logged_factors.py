"""Factors and their correlations from the scatter of a well's logs, which stands for that of the prospect."""

from itertools import combinations

import numpy as np

from runners._models.well_rock import WellRock
from runners._scenario.fluids import PhaseSet
from runners._settings.correlations import Correlation, is_consistent
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._wells.rock_logs import shares
from runners._wells.zone import ZonedLogs
from studymodels import rock
from studymodels._arrays import Array
from studymodels.wells._petrophysics import mineral_of
from studymodels.wells._zone import moved_modulus

SEAL_M = 20.0
_FEWEST_SAMPLES = 12
_QUANTILES = 0.05, 0.5, 0.95
_LIMITS = {"clay_change": (-1.0, 1.0), "frame_scale": (0.25, 4.0)}
_SCALE_LIMITS = 0.5, 1.5
_LEAST_RANGE = 1e-3


def logged_factors(
    prefix: str, configured: dict, zone: WellRock, logs: ZonedLogs, phases: PhaseSet, seal_rows: Array
) -> tuple[list[Factor], list[Correlation]]:
    """`configured` holds the values of the keys under `prefix`, about which the factors are centred."""
    factors, correlations = [], []
    for scatter in (_reservoir(zone, logs, phases), _seal(logs, seal_rows)):
        varying = {}
        for name, values in scatter.items():
            moved = configured[name] + values if name == "clay_change" else configured[name] * values
            limits = _LIMITS.get(name, _SCALE_LIMITS)
            low, mode, high = np.clip(np.quantile(moved, _QUANTILES), *limits).round(4).tolist()
            if high - low > _LEAST_RANGE:
                key = f"{prefix}.{name}"
                factors.append(Factor(key=key, distribution="triangular", low=low, mode=mode, high=high))
                varying[key] = values
        correlations += _rank_correlations(varying)
    if not factors:
        raise InputError(
            f"sensitivity.from_well needs {_FEWEST_SAMPLES} measured samples that vary, in the zone's "
            f"reservoir or in its seal. {logs.read.name} has too few at {logs.top_m:g} to {logs.base_m:g} m"
        )
    return factors, correlations


def _reservoir(zone: WellRock, logs: ZonedLogs, phases: PhaseSet) -> dict[str, Array]:
    """Each sample against the median one. The frame's scale is what porosity and clay leave over."""
    logged = zone.logged_rock(logs, phases)
    with np.errstate(all="ignore"):
        dry = rock.drain(logged.logged, logged.mineral, logged.fluid, logged.porosity)
    modulus, porosity = (
        np.broadcast_to(v, (1, len(logs.zone_thicknesses)))[0]
        for v in (dry.k + 4 / 3 * dry.g, logged.porosity)
    )
    kept = (
        zone.takes_fluid(logs)[0] & (np.ravel(dry.k) > 0) & (porosity > 0) & ~logs.predicted("vp")[logs.zone]
    )
    if kept.sum() < _FEWEST_SAMPLES:
        return {}
    shale, modulus, porosity = logs.shale[logs.zone][kept], modulus[kept], porosity[kept]
    mineral = mineral_of(shares(logs.clean_rock[logs.zone][kept], shale))
    solid, scale = mineral.k + 4 / 3 * mineral.g, porosity / np.median(porosity)
    frame = modulus / moved_modulus(np.median(modulus), np.median(solid), solid, scale)
    return {
        "porosity_scale": scale,
        "clay_change": shale - np.median(shale),
        "frame_scale": frame / np.median(frame),
    }


def _seal(logs: ZonedLogs, rows: Array) -> dict[str, Array]:
    """A log that is mostly predicted only echoes Vp, so it gives no range."""
    names = [name for name in ("vp", "vs", "rho") if logs.predicted(name)[rows].mean() <= 0.5]
    rows = rows[~np.any([np.zeros(len(rows), bool), *(logs.predicted(name)[rows] for name in names)], axis=0)]
    if len(rows) < _FEWEST_SAMPLES:
        return {}
    curves = {name: getattr(logs, name)[rows] for name in names}
    return {f"seal_{name}_scale": values / np.median(values) for name, values in curves.items()}


def _rank_correlations(scatter: dict[str, Array]) -> list[Correlation]:
    from scipy.stats import spearmanr

    found = {pair: spearmanr(scatter[pair[0]], scatter[pair[1]])[0] for pair in combinations(scatter, 2)}
    # One log that is computed from another leaves a singular matrix, so all are weakened until it is not.
    for strength in np.linspace(0.99, 0, 100):
        pairs = [Correlation(keys=list(keys), value=round(strength * r, 2)) for keys, r in found.items()]
        if is_consistent(pairs):
            break
    return pairs
