"""`study=avo`."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runners._config.base import Angle, Positive
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._processing.lines import chain_factors, check_lines
from runners._sensitivity.factors import Factor, around
from runners._studies.avo import processed
from runners._studies.avo.discrimination import check_discrimination, run_discrimination
from runners._studies.avo.measure import check_engine, check_stack_ranges
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.modelled import run_modelled
from runners._studies.avo.target import Reader
from runners._studies.base import Outcome, Study

if TYPE_CHECKING:
    from runners._config.schema import Config

_MOST_CASES = 8192
_MOST_CELLS = 1_000_000
# These keys stretch or rotate one wavelet table; any other needs a table for each case.
_SHARED_TABLE_KEYS = {"wavelet.frequency_hz", "wavelet.frequency_scale", "wavelet.phase_deg"}
# These change only how a processed gather is read, so their cases share one pass through the chain.
_READING_KEYS = {"study.time_shift_ms", "study.min_angle_deg", "study.max_angle_deg"}
_MOST_READINGS = 512


class Avo(Study):
    """Its keys apply to gathers that are recorded or processed."""

    horizon: str | None
    """The name in `data.horizons` at which amplitudes are read; null takes the only one."""
    time_s: Annotated[float, Field(ge=0, le=60)] | None
    """A time to read them at instead. With neither, it is the model's target, or the strongest event."""
    time_shift_ms: Annotated[float, Field(ge=-5000, le=5000)]
    """Added to that time."""
    window_ms: Annotated[float, Field(ge=20, le=60_000)] | None
    """The crossplot and sections reach this far each side of that time; null is 400, or with no time all."""
    min_angle_deg: Angle
    """The first angle that is fitted."""
    max_angle_deg: Angle | None
    """The last; null takes the last of `acquisition.angles_deg`."""
    cdp: int | None
    """The gather that gives the metrics and figures; null takes the model's, or a middle one of high fold."""
    unit_amplitude: Positive | None
    """The amplitude of a reflection coefficient of 1, for the classes; null estimates it if need be."""

    def check(self, config: "Config") -> None:
        if _is_processed(config):
            self._check_processed(config)
            return
        for key, value in self:
            if key != "name" and value not in (None, 0):
                raise InputError(
                    f"study.{key}={value} applies only to recorded or processed gathers. Drop it, or give "
                    "data.gathers, or choose a processing chain"
                )
        super().check(config)
        check_stack_ranges(config)
        check_engine(config)
        check_discrimination(config)

    def run(self, config: "Config", run: Recorder) -> None:
        if _is_processed(config):
            processed.run_processed(config, self, run)
        else:
            run_modelled(config, run)
            run_discrimination(config, run)

    def metric_names(self, config: "Config") -> Collection[str]:
        return processed.metric_units(config) if _is_processed(config) else metric_units(config)

    def headline(self, config: "Config") -> list[str]:
        attributes = ["intercept", "gradient", "fluid_factor", "near", "far"]
        if config.data.given:
            return ["time_s", *attributes]
        biases = ["intercept_bias", "gradient_bias"] if _is_processed(config) else []
        return [*attributes, *biases, *config.model.metric_units]

    def default_outputs(self, config: "Config") -> list[str]:
        if config.data.given:
            return ["intercept", "gradient"]
        changes = ["intercept_change", "gradient_change"] if len(config.fluids) > 1 else []
        return ["intercept", "gradient", *changes, *config.model.metric_units]

    def default_factors(self, config: "Config") -> list[Factor]:
        """With recorded data there is no rock to vary, so they are the choices made in reading it."""
        if not _is_processed(config):
            return super().default_factors(config)
        line = next(iter(check_lines(config, self.cdp).values()))
        factors = chain_factors(config, line)
        if not config.data.given:
            return [*super().default_factors(config), *factors]
        low, high = (float(limit) for limit in Reader(config, self, line).limits_deg)
        margin = (high - low) / 6
        return [
            *around("study.time_shift_ms", self.time_shift_ms, 4),
            *around("study.min_angle_deg", low, margin, low),
            *around("study.max_angle_deg", high, margin, most=line.angles_deg[-1]),
            *factors,
        ]

    def batch_size(self, config: "Config", keys: Collection[str]) -> int:
        """As many cases as keep a chunk's arrays near 100 MB."""
        if _is_processed(config):
            return _MOST_READINGS if _READING_KEYS.issuperset(keys) else 1
        layers = config.model.reference_earth(config, config.fluids[config.baseline]).shape[2]
        size = min(_MOST_CASES, _MOST_CELLS // max(layers, len(config.acquisition.angles_deg)))
        if config.avo.pick == "event":
            size //= 16
        if any(key.startswith("wavelet.") and key not in _SHARED_TABLE_KEYS for key in keys):
            size = min(size, 64)
        return max(size, 2)

    def evaluate(self, config: "Config", outputs: Collection[str]) -> dict[str, Outcome]:
        if _is_processed(config):
            return processed.evaluate_processed(config, self, outputs)
        return evaluate_batch(config, outputs)

    def _check_processed(self, config: "Config") -> None:
        if config.data.given and config.data.gathers is None:
            raise InputError(
                f"data.stack={config.data.stack} has no offsets or angles, so it gives no AVO. Give gathers "
                "as data.gathers, or use study=inversion"
            )
        if self.horizon is not None and (self.time_s is not None or not config.data.given):
            other = "study.time_s is set too" if config.data.given else "a model is read at its own target"
            raise InputError(f"study.horizon={self.horizon} cannot be used, since {other}. Drop one of them")
        if config.discrimination.enabled or config.discrimination.observed.intercept is not None:
            raise InputError(
                "discrimination samples flat modelled gathers, so it cannot go with data.gathers or a "
                "processing chain. Run it by itself, with the A and B found here as discrimination.observed"
            )
        if not config.data.given:
            super().check(config)
            check_engine(config)
        for line in check_lines(config, self.cdp).values():
            Reader(config, self, line).check()


def _is_processed(config: "Config") -> bool:
    return config.data.given or config.acquisition.name != "angles" or bool(config.processing.steps)
