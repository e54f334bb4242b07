"""`study=avo`."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._studies.avo.discrimination import check_discrimination, run_discrimination
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.modelled import run_modelled
from runners._studies.base import Outcome, Study
from studymodels.forward import Window

if TYPE_CHECKING:
    from runners._config.schema import Config

_MOST_CASES = 8192
_MOST_CELLS = 1_000_000
# These keys stretch or rotate one wavelet table; any other needs a table for each case.
_SHARED_TABLE_KEYS = {"wavelet.frequency_hz", "wavelet.frequency_scale", "wavelet.phase_deg"}


class Avo(Study):
    def check(self, config: "Config") -> None:
        super().check(config)
        angles = config.acquisition.angles
        for name, (low, high) in config.avo.stack_ranges(angles[0], angles[-1]).items():
            if not np.any((angles >= low) & (angles <= high)):
                raise InputError(
                    f"avo.{name}_deg=[{low:g}, {high:g}] holds none of acquisition.angles_deg, which run "
                    f"from {angles[0]:g} to {angles[-1]:g}"
                )
        earth = config.model.reference_earth(config, config.fluids[config.baseline])
        config.engine.angle_traces(earth, config.wavelet.build(), angles[:1], Window())
        check_discrimination(config)

    def run(self, config: "Config", run: Recorder) -> None:
        run_modelled(config, run)
        run_discrimination(config, run)

    def metric_names(self, config: "Config") -> Collection[str]:
        return metric_units(config)

    def headline(self, config: "Config") -> list[str]:
        return ["intercept", "gradient", "fluid_factor", "near", "far", *config.model.metric_units]

    def default_outputs(self, config: "Config") -> list[str]:
        changes = ["intercept_change", "gradient_change"] if len(config.fluids) > 1 else []
        return ["intercept", "gradient", *changes, *config.model.metric_units]

    def batch_size(self, config: "Config", keys: Collection[str]) -> int:
        """As many cases as keep a chunk's arrays near 100 MB."""
        layers = config.model.reference_earth(config, config.fluids[config.baseline]).shape[2]
        size = min(_MOST_CASES, _MOST_CELLS // max(layers, len(config.acquisition.angles_deg)))
        if config.avo.pick == "event":
            size //= 16
        if any(key.startswith("wavelet.") and key not in _SHARED_TABLE_KEYS for key in keys):
            size = min(size, 64)
        return max(size, 2)

    def evaluate(self, config: "Config", outputs: Collection[str]) -> dict[str, Outcome]:
        return evaluate_batch(config, outputs)
