"""The properties of an inversion, as labels and sentences name them."""

from .._words import number

ZP, ZS, RHO = "zp_m_s_g_cc", "zs_m_s_g_cc", "rho_g_cc"
LAMBDA_RHO, MU_RHO = "lambda_rho_gpa_g_cc", "mu_rho_gpa_g_cc"
UNKNOWNS = {"zp": ZP, "zs": ZS, "rho": RHO}
_WORDS = {
    ZP: ("Zp", "m/s·g/cc"),
    ZS: ("Zs", "m/s·g/cc"),
    RHO: ("density", "g/cc"),
    "vp_m_s": ("Vp", "m/s"),
    "vs_m_s": ("Vs", "m/s"),
    "vp_vs": ("Vp/Vs", ""),
    "poisson_ratio": ("Poisson's ratio", ""),
    LAMBDA_RHO: ("λρ", "GPa·g/cc"),
    MU_RHO: ("μρ", "GPa·g/cc"),
    "zp_zs_gpa_g_cc": ("Zp·Zs", "GPa·g/cc"),
    "ei_m_s_g_cc": ("elastic impedance", "m/s·g/cc"),
    "porosity": ("porosity", ""),
}


def name(column: str) -> str:
    return _WORDS[column][0]


def unit(column: str) -> str:
    return _WORDS[column][1]


def title(column: str) -> str:
    """With a capital, unless that would change a Greek symbol."""
    first, rest = name(column)[0], name(column)[1:]
    return (first.upper() if first.isascii() else first) + rest


def label(column: str) -> str:
    return f"{title(column)} ({unit(column)})" if unit(column) else title(column)


def quantity(value: float, column: str) -> str:
    return f"{number(value)} {unit(column)}".rstrip()
