"""Trace editing, for land and marine records alike."""

from dataclasses import dataclass, fields, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Chunk, Recorder
from runners._processing.field_records import FieldRecords
from runners._processing.layout import Layout, Stations, TraceValues
from runners._processing.line import Line
from runners._processing.step import Context, Correction
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._editing import TraceHealth, trace_health
from studymodels.processing._stacks import chosen_traces, has_samples

Ratio = Annotated[float, Field(ge=1.5, le=1e6)]

_FEWEST_OF_A_STATION = 4
# Sound traces must agree on their polarity by this many of their own deviations, and a station by this many
# standard errors, before anything is called reversed.
_CLEAR_TRACE, _CLEAR_STATION = 4.0, 3.5
_ALARMING_SHARE = 0.2


class EditTraces(MeasuredStep):
    """Drops dead and noisy traces, and turns reversed ones over. Each is judged by its neighbours."""

    reads_records = True

    noisy_ratio: Ratio
    """A trace is noisy if its lasting level is this many times that of its neighbours on both sides."""
    spike_ratio: Ratio
    """Or if its largest sample is this many times the largest of theirs."""
    dead_ratio: Ratio
    """A trace is dead if its neighbours on both sides are this many times as strong."""
    polarity: bool
    """Whether to look for reversed traces."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        layout, found = line.layout, FieldRecords(line).by_trace(_health, run, "Checking the traces")
        is_heard, health = found.pop("is_heard") == 1, TraceHealth(**found)
        noisy = (health.noise > self.noisy_ratio) | (health.spike > self.spike_ratio)
        rumbling = health.rumble > self.noisy_ratio
        dead = health.strength < 1 / self.dead_ratio
        for stations in (layout.receivers, layout.channels):
            noisy |= _mostly(noisy | rumbling, is_heard, stations) & is_heard
        noisy &= ~dead
        sound = is_heard & ~noisy & ~dead & np.isfinite(health.polarity)
        turned = _reversed(health.polarity, sound, layout) if self.polarity else np.zeros(len(layout), bool)
        faults = {"dead": dead, "noisy": noisy, "reversed": turned}
        counts = [f"{mask.sum():,} {name}" for name, mask in faults.items() if mask.any()]
        if not counts:
            return Measured(f"None of the {is_heard.sum():,} live traces is dead, noisy or reversed.")
        if (share := (dead | noisy).sum() / is_heard.sum()) > _ALARMING_SHARE:
            run.warn(
                f"Trace editing dropped {share:.0%} of the traces{line.label('')}. Look at the report's "
                f"shot, and raise {key}.noisy_ratio or dead_ratio if they are sound."
            )
        edited = np.flatnonzero(dead | noisy | turned)
        source, receiver = (s.place_m[s.of_trace] for s in (layout.sources, layout.receivers))
        where = {name: (receiver[mask], source[mask]) for name, mask in faults.items() if mask.any()}
        return Measured(
            f"Of {is_heard.sum():,} live traces, these are faulty: {', '.join(counts)}. Dead and noisy ones "
            "are dropped, and reversed ones turned over.",
            _Edits(TraceValues(edited, -1.0 * turned[edited], 1.0)),
            [Profile("Receiver position (m)", "Source position (m)", where)],
            {
                "trace_edits": {
                    "cdp": line.source.headers["cdp"][layout.gather[edited]],
                    "source_m": source[edited],
                    "receiver_m": receiver[edited],
                    "offset_m": layout.offset[edited],
                    "fault": np.select([mask[edited] for mask in faults.values()], list(faults), ""),
                }
            },
        )


@dataclass(frozen=True, eq=False)
class _Edits(Correction):
    sign: TraceValues
    """0 drops a trace."""

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        sign = self.sign.at(gathers).astype(np.float32)
        return chosen_traces(replace(gathers, samples=gathers.samples * sign[..., None]), sign != 0)


def _health(records: Gathers) -> Chunk:
    is_heard = has_samples(records)
    found = {field.name: np.full(is_heard.shape, np.nan, np.float32) for field in fields(TraceHealth)}
    for row, heard in enumerate(is_heard):
        order = np.flatnonzero(heard)
        if records.kind != "shot":
            order = order[np.argsort(np.abs(records.coordinate[row, order]), kind="stable")]
        for name, values in vars(trace_health(records.samples[row, order], records.step)).items():
            found[name][row, order] = values
    return found | {"is_heard": is_heard.astype(np.float32)}


def _mostly(faulty: Array, counted: Array, stations: Stations) -> Array:
    """By trace, whether most traces of its station are faulty."""
    count = np.bincount(stations.of_trace, counted)
    is_bad = (count >= _FEWEST_OF_A_STATION) & (
        np.bincount(stations.of_trace, faulty & counted) > 0.6 * count
    )
    return is_bad[stations.of_trace]


def _reversed(votes: Array, sound: Array, layout: Layout) -> Array:
    """Whole receivers and channels where their traces agree, and single traces where there is no doubt."""
    turned = np.zeros(len(votes), bool)
    if sound.sum() < 2 * _FEWEST_OF_A_STATION:
        return turned
    usual = np.median(votes[sound])
    scatter = max(1.483 * np.median(np.abs(votes[sound] - usual)), 0.1 * usual)
    if usual <= 0:
        return turned
    cleared = turned.copy()
    for stations in (layout.receivers, layout.channels):
        counted = sound & ~turned
        count = np.bincount(stations.of_trace, counted)
        mean = np.bincount(stations.of_trace, np.where(counted, votes, 0)) / np.maximum(count, 1)
        is_clear = (usual - mean) * np.sqrt(count) > 2 * _CLEAR_STATION * scatter
        is_turned = (mean < -0.3 * usual) & is_clear & _agreed(votes < 0, counted, stations)
        turned |= sound & is_turned[stations.of_trace]
        cleared |= ((count >= _FEWEST_OF_A_STATION) & (mean > 0))[stations.of_trace]
    if usual > _CLEAR_TRACE * scatter:
        turned |= sound & (votes < np.where(cleared, -0.8, -0.5) * usual)
    return turned


def _agreed(negative: Array, counted: Array, stations: Stations) -> Array:
    """By station, whether two thirds of its traces vote so, and at least two."""
    votes = np.bincount(stations.of_trace, negative & counted)
    return votes >= np.maximum(2, 2 / 3 * np.bincount(stations.of_trace, counted))
