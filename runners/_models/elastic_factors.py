"""How uncertain a rock is when it is given by its velocities and its density."""

from runners._settings.factors import Factor, around, scaled

# As shares of the value. Shear is logged less well than Vp, and a prediction is worse than any log.
VP_SPREAD, VS_SPREAD, RHO_SPREAD = 0.03, 0.05, 0.02
PREDICTED_VS_SPREAD, PREDICTED_RHO_SPREAD = 0.1, 0.04
# Just under the Vs/Vp at which the bulk modulus is zero.
_GREATEST_VS_VP = 0.866


def elastic_factors(
    key: str,
    vp_m_s: float,
    vs_m_s: float,
    rho_g_cc: float,
    vs_spread: float = VS_SPREAD,
    rho_spread: float = RHO_SPREAD,
) -> list[Factor]:
    """For the three keys of the section `key`. Water, which has no Vs, is known well enough to have none."""
    if vs_m_s == 0:
        return []
    fastest_vs = max(_GREATEST_VS_VP * (1 - VP_SPREAD) * vp_m_s, vs_m_s)
    return [
        *scaled(f"{key}.vp_m_s", vp_m_s, VP_SPREAD),
        *around(f"{key}.vs_m_s", vs_m_s, vs_spread * vs_m_s, most=fastest_vs),
        *scaled(f"{key}.rho_g_cc", rho_g_cc, rho_spread),
    ]
