"""Surveys that are modelled from an earth, with the model standing in for the interpreter."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from runners._folder.recorder import Recorder
from runners._forward.burden_checks import state_burden
from runners._forward.recording import (
    shoot,
    shooting_notes,
    window_axis,
    window_noise_rms,
    with_filter_margins,
)
from runners._forward.shots import finite_difference_notes, plan_shots
from runners._forward.simulation import Simulation
from runners._forward.spreads import Marine, Spread
from runners._forward.synthetic import Synthetic
from runners._io.remarks import Remarks
from runners._io.segy.options import SegyOptions
from runners._io.segy.seismic import Seismic
from runners._io.tables.horizons import Horizon
from runners._models.drilling import (
    as_line,
    horizon_times,
    is_uniform,
    logged_times,
    pseudo_wells,
    with_rock_properties,
)
from runners._settings.errors import InputError
from runners._survey.data import Data
from runners._survey.origin import Needs, Origin, TraceWindow
from runners._survey.parent import ParentRun
from runners._survey.rough_picks import rough_picks
from runners._survey.survey import Interpretation, Survey, TraceFacts
from runners._survey.traces import SeismicFile, TraceSource
from runners._survey.truth import Truth
from runners._wells.loaded import LoadedWell
from studymodels.earth import Earth


class Modelled(Origin):
    simulation: Simulation
    has_wells = marks_target = True

    def __init__(self, simulation: Simulation, data: Data, parent: ParentRun | None = None) -> None:
        """`data` may give velocities and horizons, and a `parent` that modelled this earth its velocities."""
        self.simulation, self.fluids = simulation, list(simulation.scenarios.fluids)
        self._data, self._parent = data, parent
        self._earths: dict[tuple[str, bool], Earth] = {}

    def surveys(self, needs: Needs, run: Recorder | None) -> Iterator[tuple[Survey, Truth]]:
        if needs.wells:
            raise InputError(
                "study.wells lists wells, but there is no seismic to tie them to. Give data.stack or "
                "data.gathers, or remove the wells to use the model's own"
            )
        if not self._earths:
            self.simulation.check_model()
        spread = self.simulation.acquisition
        is_windowed = needs.window and needs.traces != "shots" and not isinstance(spread, Spread)
        if run:
            self.simulation.record_model(run)
            self.simulation.state_noise("window" if is_windowed else "line", run)
            if isinstance(spread, Spread) and not run.is_sample:
                state_burden(self.simulation.burden, spread, self.simulation.reference_earth(), run)
        if needs.traces == "shots":
            made = self._shot(needs, run)
        elif needs.window and is_windowed:
            made = self._windowed(needs, needs.window)
        else:
            made = self._whole(needs)
        for fluid, earth, traces in made:
            yield self._survey(fluid, earth, traces, needs), Truth(earth, self.simulation, fluid)

    def open_volume(self, path: Path, key: str) -> Seismic:
        raise InputError(
            f"{key} names a volume, but the seismic is modelled. Give data.stack or data.gathers on the same "
            "traces, or remove the volumes"
        )

    def idle_keys(self) -> dict[str, str]:
        idle = {f"data.{key}": "no seismic is read from a file" for key in SegyOptions.model_fields}
        if not isinstance(self.simulation.acquisition, Spread):
            idle["data.velocities"] = "acquisition=angles makes gathers that are flat already"
        elif self.simulation.acquisition.noise_reflectivity is not None:
            idle |= dict.fromkeys(["noise.snr", "noise.rms"], "acquisition.noise_reflectivity sets the noise")
        if not isinstance(self.simulation.acquisition, Spread) and self.simulation.arrival is None:
            idle["overburden"] = "flat gathers have no offsets, and overburden.q is not set"
        if isinstance(self.simulation.acquisition, Spread):
            idle["errors"] = "they are flaws of flat angle gathers, and these come of the processing"
        return idle | self.simulation.model._idle_elsewhere()

    def _earth(self, fluid: str, needs: Needs) -> Earth:
        """Kept, since a study asks once to check and again to run."""
        if (fluid, needs.line) not in self._earths:
            model, conditions = self.simulation.model, self.simulation.scenarios[fluid]
            earth = model.earth(conditions)
            model._refuse_faults(earth, fluid)
            earth = with_rock_properties(earth, model._rock_properties(conditions, earth))
            earth = self.simulation.surveyed(as_line(earth) if needs.line else earth)
            self._earths[fluid, needs.line] = earth
        return self._earths[fluid, needs.line]

    def _whole(self, needs: Needs) -> Iterator[tuple[str, Earth, TraceSource]]:
        earths = {fluid: self._earth(fluid, needs) for fluid in self.fluids}
        for fluid, traces in shoot(self.simulation, earths).items():
            yield fluid, earths[fluid], traces

    def _windowed(self, needs: Needs, window: TraceWindow) -> Iterator[tuple[str, Earth, TraceSource]]:
        simulation, noise_rms = self.simulation, None
        simulation.check_engine()
        wavelet = simulation.scenarios.wavelet.build()
        for fluid in self.fluids:
            # Only one fluid's grid is held at a time.
            self._earths = {key: earth for key, earth in self._earths.items() if key[0] == fluid}
            earth = self._earth(fluid, needs)
            axis = window_axis(wavelet, window.times_s or logged_times(earth), window.interval_ms)
            noise_rms = window_noise_rms(simulation, axis) if noise_rms is None else noise_rms
            axis = with_filter_margins(axis, wavelet) if window.is_filtered else axis
            yield fluid, earth, replace(Synthetic.over(earth, simulation, axis, noise_rms), is_window=True)

    def _shot(self, needs: Needs, run: Recorder | None) -> Iterator[tuple[str, Earth, TraceSource]]:
        earths = {fluid: self._earth(fluid, needs) for fluid in self.fluids}
        for fluid, shooting in plan_shots(self.simulation, earths).items():
            if run is None:
                yield fluid, earths[fluid], shooting.planned()
                continue
            path = run.scratch("shots")
            shooting.write(path, run, f"Shooting with {fluid}")
            file = SeismicFile(path, "the modelled shots", SegyOptions.usual(bin_m=shooting.bin_m))
            yield fluid, earths[fluid], file.open("cdp")

    def _survey(self, fluid: str, earth: Earth, traces: TraceSource, needs: Needs) -> Survey:
        simulation, is_shot = self.simulation, needs.traces == "shots"
        model, conditions, spread = simulation.model, simulation.scenarios[fluid], simulation.acquisition
        drilling, wavelet = model._drilling(conditions, earth), conditions.wavelet
        if is_shot:
            horizons = rough_picks(earth, 1 / wavelet.dominant_frequency_hz.item(), conditions.seed)
            picks = Interpretation(horizons, list(horizons), is_by_model=True)
        else:
            places = {"cdp": traces.headers["cdp"], "x": traces.x, "y": traces.y}
            horizons = {name: Horizon((), (), time, **places) for name, time in horizon_times(earth).items()}
            window = logged_times(earth)
            picks = Interpretation(horizons, drilling.framework, "top", None, window, drilling.target, True)
        raw = spread if isinstance(spread, Spread) else None
        facts = TraceFacts(
            polarity=simulation.scenarios.wavelet.sign,
            is_calibrated=True,
            multiple_orders=spread.multiples if isinstance(spread, Marine) else 0,
            raw_from=raw.name if raw else None,
            q=raw.q if raw else None,
            has_raw_source=isinstance(spread, Marine) and spread.has_raw_source,
            lacks=spread.lacks(earth) if isinstance(spread, Marine) else (),
            wavelet=wavelet,
        )

        def load_wells() -> list[LoadedWell]:
            wells = pseudo_wells(earth, drilling, conditions.seed)
            # The CDPs of shots are not the earth's columns, so there a well goes by its position.
            return [replace(w, time=w.time - needs.early_s, cdp=None if is_shot else w.cdp) for w in wells]

        velocities = self._data.read_velocities() or (
            self._parent.read_velocities() if self._parent else None
        )
        notes = finite_difference_notes(spread, earth) if is_shot else shooting_notes(simulation, earth)
        if needs.window and is_uniform(earth):
            notes.append(
                f"model={model.name} is one column, repeated along a line with a well on it. The well is "
                "then "
                "right everywhere, so this is the best case for the starting model and for any transform."
            )
        return Survey(
            fluid,
            f"model={model.name}",
            traces,
            facts,
            picks.with_horizons(self._data.read_horizons()),
            velocities if raw else None,
            load_wells,
            spread.angles,
            Remarks(notes),
            earth_name=model.name,
            is_named=not is_shot or len(self.fluids) > 1,
            chosen_gather=None if is_shot else model.reference_column(earth),
        )
