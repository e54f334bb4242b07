"""The rocks that might pass for a hydrocarbon, with ordinary ranges for them."""

from collections.abc import Mapping
from typing import Any

from runners._settings.causes import Cause, Family
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import G_CC
from studymodels.rock import Material

POROSITY_REACH, CLAY_REACH = 0.05, 0.1
# Of Vp, Vs and density, as shares of their values.
_ELASTIC_REACH = {"vp": 0.05, "vs": 0.08, "rho": 0.03}
_ELASTIC_KEYS = "vp_m_s", "vs_m_s", "rho_g_cc"
_EPSILON, _DELTA = (0.0, 0.3), (-0.05, 0.2)
# Vp, Vs, density and thickness.
_THIN_ROCKS = {
    "coal": ((1900, 2700), (900, 1300), (1.25, 1.6), (0.3, 5)),
    "cemented streak": ((4200, 5500), (2300, 3000), (2.55, 2.68), (0.3, 3)),
}
# Kerogen makes a shale slower and lighter than the seal, and raises its Vs/Vp.
_ORGANIC_SHARES = (0.85, 0.97), (0.9, 1.0), (0.85, 0.97)


def thickness(key: str, thickness_m: float) -> Cause:
    ranges = around(key, thickness_m, thickness_m, least=thickness_m / 4)
    return Cause("thickness", "reservoir", ranges)


def velocities(name: str, family: Family, key: str, rock: Material) -> Cause:
    """Of the section `key`, which gives this rock by its velocities and its density."""
    parts = zip(_ELASTIC_KEYS, _as_configured(rock), _ELASTIC_REACH.values(), strict=True)
    return Cause(
        name, family, [f for part, value, reach in parts for f in scaled(f"{key}.{part}", value, reach)]
    )


def logged_seal(prefix: str, settings: Any) -> Cause:
    """For a well's keys, which scale its logs."""
    names = {f"seal_{log}_scale": reach for log, reach in _ELASTIC_REACH.items()}
    ranges = [around(f"{prefix}.{n}", getattr(settings, n), reach, 0.5, 1.5) for n, reach in names.items()]
    return Cause("seal velocities", "seal", [factor for found in ranges for factor in found])


def logged_reservoir(prefix: str, settings: Any, porosity: float) -> list[Cause]:
    reach, frame = min(POROSITY_REACH / porosity, 0.5), settings.frame_scale
    return [
        Cause(
            "porosity",
            "reservoir",
            around(f"{prefix}.porosity_scale", settings.porosity_scale, reach, 0.5, 1.5),
        ),
        Cause("clay", "reservoir", around(f"{prefix}.clay_change", settings.clay_change, CLAY_REACH, -1, 1)),
        Cause("cement", "reservoir", around(f"{prefix}.frame_scale", frame, frame / 2, frame, 4)),
    ]


def anisotropy(prefix: str, epsilon: float, delta: float) -> Cause:
    """`prefix` is the start of the two keys."""
    spans = {"epsilon": (*_EPSILON, epsilon), "delta": (*_DELTA, delta)}
    ranges = [Factor(key=prefix + name, low=min(span), high=max(span)) for name, span in spans.items()]
    return Cause("seal anisotropy", "seal", ranges)


def other_rocks(key: str, thickness_key: str | None, seal: Material, held: Mapping[str, Any]) -> list[Cause]:
    """In the section `key`, which `held` makes a rock that takes no fluid."""
    keys = [*(f"{key}.{name}" for name in _ELASTIC_KEYS), *filter(None, [thickness_key])]
    shale = [
        (low * v, high * v) for (low, high), v in zip(_ORGANIC_SHARES, _as_configured(seal), strict=True)
    ]
    rocks = {**_THIN_ROCKS, "organic shale": shale} if seal.vs > 0 else _THIN_ROCKS
    return [
        Cause(
            name,
            "another rock",
            [Factor(key=k, low=a, high=b) for k, (a, b) in zip(keys, spans, strict=False)],
            held,
        )
        for name, spans in rocks.items()
    ]


def _as_configured(rock: Material) -> tuple[float, float, float]:
    return float(rock.vp), float(rock.vs), float(rock.rho) / G_CC
