"""Looking for a BSR in a processed line. Nothing here knows whether the line was modelled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.picking import AvoSettings
from runners._processing.line import Line
from runners._processing.volumes import processed_gathers
from runners._settings.errors import InputError
from runners._studies.bsr.settings import BsrSettings
from studymodels._arrays import Array
from studymodels.avo import angle_stack, avo_class, fit_avo
from studymodels.hydrate._measures import AmplitudeCurves, amplitude_curves, dip_to_seafloor, dip_to_strata
from studymodels.hydrate._saturation import Evidence, Posterior, Prior, fit_saturations, seafloor_scale
from studymodels.hydrate._seafloor import Seafloor, Section, pick_seafloor, wild_traces
from studymodels.hydrate._tracking import SEDIMENT_VELOCITY, Event, track_events
from studymodels.processing import dix, stack

_WATER_VELOCITY = 1500.0
# The seafloor's intercept is fitted under this angle, since it brightens toward its critical one.
_SEAFLOOR_DEG = 25
# Gas in soft mud can be far slower than any rock.
_SLOWEST = 500.0
_LEAST_SEEN = 0.8
FEWEST_ANGLES = 3
# A gradient needs a span of sin²θ like that from 0° to 10°, or half of all that the gathers have.
_LEAST_SPAN = 0.03
_ESSENTIAL = {"follows_seafloor", "reversed_polarity"}
SIGNS_OF_GAS = {"low_velocity", "class_iii"}


@dataclass(frozen=True, eq=False)
class SeafloorLine:
    """A processed line with its seafloor picked. `section` is its stack, turned to zero phase."""

    settings: BsrSettings
    picking: AvoSettings
    seed: int
    line: Line
    gathers: Array
    """By (CDP, angle, sample), on disk."""
    section: Section
    seafloor: Seafloor

    @cached_property
    def scale(self) -> float:
        """Turns an amplitude under the seafloor into a reflection coefficient."""
        rows, angles = np.flatnonzero(self.seafloor.is_seen), self.line.angles_deg
        curves = amplitude_curves(self.gathers, self.section, self.seafloor, rows, self.seafloor.time[rows])
        near = angles[curves.usable] <= _SEAFLOOR_DEG
        intercept = np.nan
        if spans_a_gradient(angles, curves.usable & (angles <= _SEAFLOOR_DEG)):
            intercept = float(fit_avo(curves.typical[near], angles[curves.usable][near]).intercept)
        scale = seafloor_scale(self.settings.prior.seafloor_coefficient)
        return scale / (intercept if intercept > 0 else self.seafloor.amplitude)


def angle_span(angles_deg: Array, live: Array) -> Array:
    """The range of sin²θ over the `live` angles, along the last axis."""
    sin2 = np.sin(np.radians(angles_deg)) ** 2
    return np.maximum(np.where(live, sin2, 0).max(axis=-1) - np.where(live, sin2, 1).min(axis=-1), 0)


def spans_a_gradient(angles_deg: Array, live: Array) -> Array:
    """Whether the `live` angles are enough and far enough apart for a fit."""
    least = min(_LEAST_SPAN, angle_span(angles_deg, np.ones(len(angles_deg), bool)) / 2)
    return np.asarray((live.sum(axis=-1) >= FEWEST_ANGLES) & (angle_span(angles_deg, live) >= least))


def pick_line_seafloor(
    settings: BsrSettings, picking: AvoSettings, seed: int, line: Line, run: Recorder
) -> SeafloorLine:
    source = line.source
    shape = (len(source), len(line.angles_deg), source.count)
    gathers = np.memmap(run.scratch(f"bsr {line.fluid}"), np.float32, "w+", shape=shape)
    traces, done = np.empty((len(source), source.count), np.float32), 0
    for batch in processed_gathers(line, run):
        rows = slice(done, done := done + len(batch))
        gathers[rows], traces[rows] = batch.samples, stack(batch).samples[:, 0]
    if not traces.any():
        raise InputError(
            "the processed gathers are all zero, so there is no seafloor to pick. Check the data, "
            "acquisition.angles_deg and processing.nmo.max_stretch"
        )
    if (wild := wild_traces(traces)).any():
        traces[wild], gathers[wild] = 0, 0
        run.warn(
            f"{wild.sum()} of {len(source)} CDPs{line.label('')}, from CDP {source.headers['cdp'][wild][0]}, "
            "stack to many times the amplitude of their neighbours, and are left out of the search. Look "
            "for bursts of noise in their traces."
        )
    section = Section(traces, np.asarray(source.distance, float), source.start, source.step)
    seafloor = pick_seafloor(section)
    if seafloor.is_seen.mean() < _LEAST_SEEN:
        run.warn(
            f"{line.label('The seafloor')} is muted or missing at {np.sum(~seafloor.is_seen)} of "
            f"{len(source)} CDPs, which are not searched. They lack near offsets, or acquisition.angles_deg "
            "ends too low."
        )
    return SeafloorLine(
        settings, picking, seed, line, gathers, section.rotated(-seafloor.phase_deg), seafloor
    )


class Criterion(NamedTuple):
    value: float
    """NaN where the data cannot tell."""
    unit: str
    limit: float
    is_met: bool


@dataclass(frozen=True, eq=False)
class Candidate:
    """An event, and how it meets each criterion of a BSR."""

    marine: SeafloorLine
    event: Event

    @cached_property
    def curves(self) -> AmplitudeCurves:
        marine, event = self.marine, self.event
        raw = amplitude_curves(marine.gathers, marine.section, marine.seafloor, event.rows, event.time)
        return replace(raw, values=raw.values * marine.scale)

    @property
    def angles(self) -> Array:
        """Those at which the event is not muted."""
        return self.marine.line.angles_deg[self.curves.usable]

    @cached_property
    def avo(self) -> tuple[float, float]:
        """A and B, as reflection coefficients."""
        if not spans_a_gradient(self.marine.line.angles_deg, self.curves.usable):
            return np.nan, np.nan
        fit = fit_avo(self.curves.typical, self.angles)
        return float(fit.intercept), float(fit.gradient)

    @property
    def avo_class(self) -> str:
        return str(avo_class(*self.avo, self.marine.picking.near_zero))

    @cached_property
    def velocities(self) -> tuple[float, ...]:
        """Dix velocities from the seafloor to the event, just above it and just beneath it; or NaN."""
        field, event = self.marine.line.velocities, self.event
        window, found = self.marine.settings.interval_ms / 1000, []
        functions = field.picks if field else {}
        # One function may be given for a whole line.
        places = [row for row in functions if len(functions) == 1 or event.rows[0] <= row <= event.rows[-1]]
        for place in places:
            row = np.clip(place, event.rows[0], event.rows[-1])
            picks, seafloor = functions[place], self.marine.seafloor.time[row]
            time = float(np.interp(row, event.rows, event.time))
            spans = np.array([[seafloor, time], [max(time - window, seafloor), time], [time, time + window]])
            # Under the last pick a velocity is only an extrapolation.
            reached = picks.time[-1] >= time + np.array([-1, -1, 2]) * window / 4
            found.append(np.where(reached, dix(spans, picks.at(spans), lowest=_SLOWEST)[:, 1], np.nan))
        known = (values[np.isfinite(values)] for values in np.reshape(found, (-1, 3)).T)
        return tuple(float(np.median(values)) if len(values) else np.nan for values in known)

    @cached_property
    def criteria(self) -> dict[str, Criterion]:
        marine, settings = self.marine, self.marine.settings
        geometry = marine.section, marine.seafloor, self.event
        to_seafloor, to_strata, parallel = (
            dip_to_seafloor(*geometry),
            dip_to_strata(*geometry),
            settings.parallel_deg,
        )
        ratio = self.event.level / marine.seafloor.amplitude
        _, above, beneath = self.velocities
        drop, least_drop = 100 * (1 - beneath / above), settings.velocity_drop_pct
        intercept, gradient = self.avo
        all_angles = marine.line.angles_deg
        ranges = marine.picking.stack_ranges(all_angles[0], all_angles[-1]).values()
        near, far = (angle_stack(self.curves.typical, self.angles, low, high) for low, high in ranges)
        brightening = float(far / near) if near else np.nan
        return {
            "follows_seafloor": Criterion(to_seafloor, "deg", parallel, to_seafloor <= parallel),
            "cuts_strata": Criterion(to_strata, "deg", parallel, to_strata > parallel),
            "reversed_polarity": Criterion(ratio, "", 0, ratio < 0),
            "low_velocity": Criterion(drop, "%", least_drop, drop >= least_drop),
            "positive_product": Criterion(intercept * gradient, "", 0, intercept * gradient > 0),
            "brightens": Criterion(brightening, "", 1, brightening > 1),
            "class_iii": Criterion(gradient, "", 0, self.avo_class == "III"),
        }

    @property
    def met(self) -> set[str]:
        return {name for name, criterion in self.criteria.items() if criterion.is_met}

    @property
    def is_bsr(self) -> bool:
        return _makes_a_bsr(self.met)

    @property
    def could_be_bsr(self) -> bool:
        """If it met the criteria that the data cannot test."""
        return _makes_a_bsr(
            self.met | {name for name, found in self.criteria.items() if np.isnan(found.value)}
        )

    @property
    def delay(self) -> float:
        """The median two-way time below the seafloor."""
        return float(np.median(self.event.time - self.marine.seafloor.time[self.event.rows]))

    @property
    def depth(self) -> float:
        return self.delay * float(np.nan_to_num(self.velocities[0], nan=SEDIMENT_VELOCITY)) / 2

    def fit(self) -> Posterior | None:
        """None if too few angles are left."""
        if len(self.angles) < FEWEST_ANGLES:
            return None
        prior = self.marine.settings.prior
        evidence = Evidence(
            self.angles,
            self.curves.typical,
            self.curves.error,
            prior.seafloor_error_pct / 100,
            float(np.median(self.marine.seafloor.time[self.event.rows])) * _WATER_VELOCITY / 2,
            self.depth,
            *self.velocities[1:],
        )
        ranges = prior.porosity, prior.clay, prior.hydrate_saturation, prior.gas_saturation
        return fit_saturations(
            evidence, Prior(*ranges, prior.hydrate_habit, prior.gas_mixing), self.marine.seed
        )


def _makes_a_bsr(met: set[str]) -> bool:
    """Where the strata lie parallel to the seafloor a BSR cannot cut them, so gas must show instead."""
    return met >= _ESSENTIAL and ("cuts_strata" in met or met >= SIGNS_OF_GAS)


def find_candidates(marine: SeafloorLine) -> list[Candidate]:
    """The most like a BSR first, and among equals the strongest, as amplitude times length."""
    settings = marine.settings
    earliest, latest = (time / 1000 for time in settings.search_ms)
    events = track_events(
        marine.section, marine.seafloor, (earliest, latest), settings.least_length_m, settings.least_amplitude
    )
    candidates = [Candidate(marine, event) for event in events]
    return sorted(
        candidates,
        key=lambda one: (
            one.is_bsr,
            one.could_be_bsr,
            len(one.met & _ESSENTIAL),
            np.abs(one.event.amplitude).sum(),
        ),
        reverse=True,
    )


def bsr_stretches(candidates: Sequence[Candidate]) -> list[Event]:
    """A BSR comes and goes along a line. Of two that lie one over the other, only the stronger counts."""
    stretches: list[Event] = []
    for event in (candidate.event for candidate in candidates if candidate.is_bsr):
        if not any(
            event.rows[0] <= other.rows[-1] and other.rows[0] <= event.rows[-1] for other in stretches
        ):
            stretches.append(event)
    return stretches
