"""Overrides for `model=layers` with one bed. A rock is Vp, Vs and density in g/cc."""

SHALE, GAS_SAND = (2360, 1220, 2.2), (2410, 1540, 2.02)


def one_bed(above, bed, below, thickness_m):
    first, middle, last = (
        f"vp_m_s: {vp}, vs_m_s: {vs}, rho_g_cc: {rho}" for vp, vs, rho in (above, bed, below)
    )
    layers = f"[{{{first}}}, {{thickness_m: {thickness_m}, {middle}}}, {{{last}}}]"
    return "model=layers", f"model.layers={layers}", "fluids=custom", "fluids.brine.sg=0"
