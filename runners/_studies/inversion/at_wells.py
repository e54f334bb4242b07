"""The inversion beside the logs: at wells that it has used, and at wells that it has never seen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._settings.units import G_CC
from runners._studies.inversion.methods import Inverter
from runners._studies.inversion.properties import INTERVAL_90, UNKNOWNS, squared_errors
from runners._survey.volumes import Volumes
from runners._wellties.calibration import calibrate, ln_logs
from runners._wellties.stacks import StackLayout, Stacks
from studymodels._arrays import Array
from studymodels.forward import Wavelet
from studymodels.inversion import sample_logs
from studymodels.inversion._operator import correlation


@dataclass(frozen=True, eq=False)
class AtWells:
    """Arrays are by (well, …, sample)."""

    inverter: Inverter
    logs: Array
    """All three properties, whatever the method inverts for."""
    inverted: Chunk
    blind: Mapping[int, Chunk]
    """For some wells, the result without that well, as a batch of one."""

    @classmethod
    def of(cls, seismic: Stacks, inverter: Inverter, given: Wavelet) -> "AtWells":
        study, calibration = inverter.study, inverter.calibration
        wells, traces = seismic.layout.wells, calibration.places
        blind = {}
        hidden = min(study.blind_wells, len(wells)) if len(wells) > 1 else 0
        for well in np.linspace(0, len(wells) - 1, hidden).round().astype(int).tolist():
            others = calibrate(seismic, study, given, wells[:well] + wells[well + 1 :])
            blind[well] = Inverter(study, others)((traces[[well]], calibration.stacks[[well]]))
        logs = np.array(
            [sample_logs(well.time, ln_logs(well), calibration.axis) for well in calibration.wells]
        )
        return cls(inverter, logs, inverter((traces, calibration.stacks)), blind)

    def examples(self) -> list[Array]:
        """The wells' rock as logged, as inverted, and as inverted from the other wells' starting model."""
        at_wells, models = self.inverter.calibration, [self.logs, self.inverted["model"]]
        if at_wells.blind_start is not None:
            models.append(
                self.inverter.from_start(at_wells.blind_start, at_wells.places, at_wells.stacks)["model"]
            )
        return models

    def supply_blind_impedance(self, layout: StackLayout, fluid: str, run: Recorder) -> None:
        """So that a later run can validate at a well with an impedance that has not seen its logs."""
        by_trace = {
            self.inverter.calibration.traces[w]: blind["model"][0, 0] for w, blind in self.blind.items()
        }
        if by_trace:
            traces = np.sort(list(by_trace))
            gathers = layout.as_gathers(np.exp([by_trace[trace] for trace in traces]) / G_CC, traces)
            with Volumes(run, fluid) as volumes:
                description = "P impedance (m/s x g/cc) at each well, inverted without it"
                volumes.write("blind_zp", gathers, description, supplies="blind_impedance", is_a_result=False)

    def record_match(self, run: Recorder, fluid: str) -> None:
        wells = self.inverter.calibration.wells
        errors: dict[str, list[float]] = {}
        for w, well in enumerate(wells):
            results: dict[str, Chunk] = {
                "well": {name: values[[w]] for name, values in self.inverted.items()}
            }
            results |= {"blind": self.blind[w]} if w in self.blind else {}
            for check, result in results.items():
                for p, name in enumerate(UNKNOWNS[: self.inverter.study.unknowns]):
                    scores = _scores(
                        self.logs[w, p],
                        {part: values[0, p] for part, values in result.items() if part != "synthetics"},
                    )
                    run.table(
                        "well_match",
                        {"fluid": fluid, "well": well.name, "blind": check == "blind", "property": name}
                        | scores,
                    )
                    errors.setdefault(f"{check}_{name}_error_pct", []).append(scores["error_pct"])
        for metric in match_metrics(self.inverter.study.unknowns):
            run.metric(fluid, metric, np.sqrt(np.mean(np.square(errors.get(metric, np.nan)))), "%")

    def record_logs(
        self,
        run: Recorder,
        fluid: str,
        derive: Callable[[Array], dict[str, Array]],
        marks: Array,
        searched: Array,
    ) -> None:
        calibration, study = self.inverter.calibration, self.inverter.study
        times = calibration.axis.times
        for w, well in enumerate(calibration.wells):
            place = {"fluid": fluid, "well": well.name, "time_s": times}
            logged = derive(self.logs[w])
            more = {
                "vp_m_s": logged["zp_m_s_g_cc"] / logged["rho_g_cc"],
                "vs_m_s": logged["zs_m_s_g_cc"] / logged["rho_g_cc"],
                "porosity": well.in_time(well.curves["porosity"], times)
                if "porosity" in well.curves
                else np.nan,
                "vs_predicted": well.in_time(1.0 - well.measured("vs"), times) > 0.5,
                "in_zone": searched[w],
                "target": marks[w],
            }
            run.table("tied_logs", place | logged | more)
            models = {"start": self.inverted["start"][w], "inverted": self.inverted["model"][w]}
            models |= {"blind": self.blind[w]["model"][0]} if w in self.blind else {}
            for source, model in models.items():
                values = derive(model)
                rows = {name: values[name] for name in study.property_names}
                if source == "inverted" and "spread" in self.inverted:
                    rows |= spread_columns(self.inverted["spread"][w])
                run.table("well_inversion", place | {"source": source} | rows)

    def record_trends(self, run: Recorder, fluid: str) -> None:
        """With the intercepts for impedances in m/s·g/cc and density in g/cc."""
        trends, unit = self.inverter.trends, np.log(G_CC)
        lines = {
            "k": trends.k,
            "kc": trends.kc + (trends.k - 1) * unit,
            "m": trends.m,
            "mc": trends.mc + (trends.m - 1) * unit,
        }
        run.table("trends", {"fluid": fluid} | lines)


def match_metrics(unknowns: int) -> list[str]:
    return [f"{check}_{name}_error_pct" for check in ("well", "blind") for name in UNKNOWNS[:unknowns]]


def spread_columns(spread: Array) -> dict[str, Array]:
    return {
        f"{name}_sd_pct": 100 * values
        for name, values in zip(UNKNOWNS, np.moveaxis(spread, -2, 0), strict=False)
    }


def _scores(log: Array, result: Mapping[str, Array]) -> dict[str, float]:
    known = np.isfinite(log)
    log, start, model = log[known], result["start"][known], result["model"][known]
    covered = np.abs(model - log) <= INTERVAL_90 * result["spread"][known] if "spread" in result else np.nan
    return {
        "start_error_pct": np.sqrt(squared_errors(start, log).mean()),
        "error_pct": np.sqrt(squared_errors(model, log).mean()),
        "correlation": correlation(model - model.mean(), log - log.mean()),
        "coverage": np.mean(covered),
    }
