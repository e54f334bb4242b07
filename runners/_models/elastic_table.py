"""The table of an earth's layers."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._settings.units import G_CC
from studymodels.earth import Earth

_THOMSEN = "epsilon", "delta"


def record_elastic(run: Recorder, fluid: str, earth: Earth) -> None:
    """The layers of a single column. For a log, the mean rock on each side of the top of the target."""
    if earth.names:
        kept = earth.present[0, 0]
        index = np.arange(earth.shape[2])
        columns = {
            "layer": index[kept],
            "name": np.array(earth.names)[kept],
            "in_target": ((index >= earth.target) & (index < earth.target_end))[kept],
            "top_m": earth.top_depth[0, 0, kept],
            "thickness_m": np.where(index == index[-1], np.nan, earth.thickness[0, 0])[kept],
        }
        layers = earth.vp, earth.vs, earth.rho, *(earth.thomsen or ())
        vp, vs, rho, *thomsen = (values[0, 0, kept] for values in layers)
    else:
        columns = {"layer": np.arange(2), "name": np.array(["above the top", "under the top"])}
        columns["in_target"] = np.array([False, True])
        rocks = earth.top_interface()
        names = "vp", "vs", "rho", *(_THOMSEN if earth.thomsen else ())
        vp, vs, rho, *thomsen = (np.hstack([np.ravel(getattr(rock, n)) for rock in rocks]) for n in names)
    columns |= {"vp_m_s": vp, "vs_m_s": vs, "rho_g_cc": rho / G_CC}
    run.table("elastic", {"fluid": fluid, **columns, **dict(zip(_THOMSEN, thomsen, strict=False))})
