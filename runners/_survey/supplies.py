"""What a run leaves for a later one, in forms that the product and other programs read."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from runners._folder.atomic import write_text
from runners._folder.export import as_text
from runners._folder.recorder import LATER_FOLDER, Recorder, file_name
from runners._io.tables.horizons import Horizon
from runners._survey.survey import Survey
from runners._wells.loaded import LoadedWell
from runners._wells.stored import stored_well
from studymodels._arrays import Array
from studymodels.forward import Wavelet

_WAVELET_PERIODS, _WAVELET_SAMPLES_IN_A_PERIOD = 4, 24


def supply_survey(survey: Survey, run: Recorder, *, is_tied: bool = False) -> None:
    """Its horizons, its wells and its wavelet. The traces are supplied by whatever writes them,
    and if it `is_tied`, the wells and the wavelets by the tie."""
    if run.is_sample:
        return
    picks = survey.interpretation
    run.facts["polarity"] = survey.facts.polarity
    supply(
        run, survey.name, is_calibrated=survey.facts.is_calibrated, marks=picks.marks, window_s=picks.window_s
    )
    supply(run, survey.name, target=picks.target, target_s=picks.target_s)
    supply_horizons(run, survey.name, picks.horizons, picks.framework, is_by_model=picks.is_by_model)
    if is_tied:
        return
    supply_wells(run, survey.name, survey.wells)
    if survey.facts.wavelet:
        supply_wavelet(run, survey.name, survey.facts.wavelet)


def supply(run: Recorder, fluid: str, **parts: Any) -> None:
    run.supplies[fluid] |= parts


def supply_horizons(
    run: Recorder, fluid: str, horizons: Mapping[str, Horizon], framework: Sequence[str], *, is_by_model: bool
) -> None:
    files = {}
    for name, horizon in horizons.items():
        columns = {"inline": horizon.inline, "crossline": horizon.crossline, "cdp": horizon.cdp}
        columns |= {"x_m": horizon.x, "y_m": horizon.y, "twt_s": horizon.time, "depth_m": horizon.depth}
        files[name] = _write_table(run, f"{fluid}_horizon_{name}", columns)
    if files:
        supply(run, fluid, horizons=files, framework=list(framework), is_by_model=is_by_model)


def supply_wells(run: Recorder, fluid: str, wells: Sequence[LoadedWell]) -> None:
    entries = []
    for number, well in enumerate(wells, 1):
        (text, entry), stem = stored_well(well), f"{fluid}_well_{number}"
        write_text(run.folder / later_file(stem, "las"), text)
        if well.tops:
            _write_table(
                run,
                f"{stem}_tops",
                {"name": as_text(pd.Series(list(well.tops))), "md_m": list(well.tops.values())},
            )
        entries.append(entry | {"logs": later_file(stem, "las")})
    if entries:
        supply(run, fluid, wells=entries)


def supply_wavelet(run: Recorder, fluid: str, wavelet: Wavelet) -> None:
    step = float(f"{1 / wavelet.dominant_frequency_hz.item() / _WAVELET_SAMPLES_IN_A_PERIOD:.1g}")
    half = round(_WAVELET_PERIODS / wavelet.dominant_frequency_hz.item() / step)
    time = step * np.arange(-half, half + 1)
    supply_sampled_wavelets(run, fluid, time, [wavelet.at(time).ravel()])


def supply_sampled_wavelets(run: Recorder, fluid: str, time_s: Array, wavelets: Iterable[Array]) -> None:
    """One for each stack, in a form that `wavelet=file` reads."""
    files = [
        _write_table(run, f"{fluid}_wavelet_{number}", {"time_s": time_s, "amplitude": amplitude})
        for number, amplitude in enumerate(wavelets, 1)
    ]
    supply(run, fluid, wavelets=files)


def later_file(name: str, ending: str) -> str:
    """Its path within a run folder."""
    return f"{LATER_FOLDER}/{file_name(name)}.{ending}"


def _write_table(run: Recorder, name: str, columns: Mapping[str, Any]) -> str:
    rows = pd.DataFrame({column: values for column, values in columns.items() if values is not None})
    write_text(run.folder / later_file(name, "csv"), rows.to_csv(index=False, float_format="%.12g"))
    return later_file(name, "csv")
