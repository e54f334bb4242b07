"""What a fluid contact reflects."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.simulation import Simulation
from studymodels._arrays import Array
from studymodels.earth import Earth

_PROBES = 4000
# A log's coefficient is the mean over this much rock.
_SPAN_M = 5.0


def record_contacts(simulation: Simulation, run: Recorder) -> None:
    """The contact is where the reference column starts to differ from one with no water leg."""
    if (contact := getattr(simulation.model, "contact_m", None)) is None:
        return
    whole, scenarios = simulation.model.model_copy(update={"contact_m": None}), simulation.scenarios
    tuning_ms, parts = 1000 * scenarios.wavelet.build().tuning_time_s.item(), []
    held = {fluid: conditions for fluid, conditions in scenarios.items() if not conditions.scenario.is_brine}
    for fluid, conditions in held.items():
        cut, full = simulation.reference_earth(fluid), whole.reference_earth(conditions)
        step, top = cut.target_thickness.item() / _PROBES, cut.top_depth[0, 0, cut.target]
        depth = top + step * (np.arange(_PROBES) + 0.5)
        (vp, wet), (_, trapped) = _rock_at(cut, depth), _rock_at(full, depth)
        changed = ~np.isclose(wet, trapped, rtol=1e-9)
        if not changed.any():
            continue
        first = int(changed.argmax())
        near = changed & (depth <= depth[first] + _SPAN_M)
        reflection, lag_ms = (
            np.mean(((wet - trapped) / (wet + trapped))[near]),
            2000 * step * np.sum(1 / vp[:first]),
        )
        row = {"column_m": step * first, "delay_ms": lag_ms, "reflectivity": reflection}
        run.table("contacts", {"fluid": fluid, **row, "is_resolved": lag_ms >= tuning_ms})
        merged = "" if lag_ms >= tuning_ms else ", where it merges with the top's reflection"
        parts.append(f"with {fluid} it reflects {reflection:+.3f}, {lag_ms:.3g} ms under the top{merged}")
    if parts:
        sentence = (
            f"The fluid contact is a flat spot: {'; '.join(parts)}. The wavelet tunes at {tuning_ms:.3g} ms."
        )
        run.finding(sentence.replace("reflects -", "reflects −"))
    elif held:
        run.note(
            f"No reservoir lies under model.contact_m={contact:g} in the reference column, so it has no flat "
            "spot."
        )


def _rock_at(column: Earth, depth: Array) -> tuple[Array, Array]:
    """Vp and the P impedance."""
    layer = np.searchsorted(column.top_depth[0, 0], depth, "right") - 1
    return column.vp[0, 0, layer], (column.vp * column.rho)[0, 0, layer]
