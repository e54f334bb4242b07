"""Where a well is, at any measured depth."""

from dataclasses import dataclass

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import Checkshots
from runners._io.wells.deviation import Deviation
from studymodels._arrays import Array
from studymodels.wells import minimum_curvature

# Past this inclination a log runs along the beds, and no longer says how they are stacked.
_STEEPEST_DEG = 85.0


@dataclass(frozen=True)
class WellPath:
    """From the survey; else from checkshots that give both kinds of depth; else a plumb line."""

    survey: Deviation | None
    shots: Checkshots | None = None

    def tvd(self, md: Array) -> Array:
        """Vertical depth under measured depth 0."""
        if self.survey is not None:
            return self._position(self.survey, md)[2]
        shots = self.shots
        if shots is None or shots.md is None:
            return md
        if shots.tvd is not None:
            return md - np.interp(md, shots.md, shots.md - shots.tvd)
        if shots.tvdss is not None:
            excess = shots.md - shots.tvdss
            return md - np.interp(md, shots.md, excess - excess[0])
        return md

    def offset(self, md: Array) -> Array | None:
        """Metres east and north of the wellhead, by (sample, 2)."""
        return None if self.survey is None else np.column_stack(self._position(self.survey, md)[:2])

    def descending(self, md: Array, remarks: Remarks) -> int:
        """How many of the samples lie above the point where the well levels out."""
        level = np.diff(self.tvd(md)) < np.cos(np.radians(_STEEPEST_DEG)) * np.diff(md)
        if self.survey is not None and md[-1] > self.survey.md[-1] + 100:
            remarks.warn(
                f"The deviation survey ends at {self.survey.md[-1]:.0f} m and the logs at {md[-1]:.0f} m. "
                "The well is taken to run straight on."
            )
        if not level.any():
            return len(md)
        count = int(level.argmax()) + 1
        remarks.warn(
            f"The well passes {_STEEPEST_DEG:g}° from the vertical at {md[count - 1]:.1f} m. The logs beyond "
            "are left out."
        )
        return count

    @staticmethod
    def _position(survey: Deviation, md: Array) -> tuple[Array, Array, Array]:
        return minimum_curvature(survey.md, survey.inclination_deg, survey.azimuth_deg, md)
