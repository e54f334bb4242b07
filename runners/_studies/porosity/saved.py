"""A trained transform as a JSON file. It holds numbers and names only, so loading one runs no code."""

import json
from collections.abc import Collection
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from runners._folder.atomic import write_text
from runners._io.text import read_text
from runners._settings.errors import InputError
from runners._settings.units import Positive
from runners._studies.porosity.polarity import Signature
from runners._studies.porosity.predictor import Predictor
from runners._studies.porosity.settings import IMPEDANCE, LogName, PorositySettings
from runners._wellties.stacks import StackLayout
from studymodels.prediction import Transform
from studymodels.prediction._regression import Regression
from studymodels.prediction._terms import Term

_MOST_BYTES = 500_000_000


class _Record(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


class _SavedTerm(_Record):
    attribute: str
    form: Literal["plain", "square", "inverse", "root", "log"]
    floor: float
    mean: float
    scale: Positive
    sigma: Positive
    weights: list[float]
    """By lag."""
    training: list[list[float]]
    """By (point, lag), standardised."""


class SavedTransform(_Record):
    format: Literal["avostudy transform"] = "avostudy transform"
    version: Literal[1]
    log: LogName
    interval_s: Positive
    seismic_rms: Positive
    """In the zone."""
    phase_deg: float | None = None
    top_waveform: Annotated[list[float], Field(min_length=41, max_length=41)] | None = None
    """With `phase_deg`, the seismic's signature. Earlier files have neither."""
    impedance_line: tuple[float, float]
    constant: float
    pnn_trend: bool
    terms: Annotated[list[_SavedTerm], Field(min_length=1)]
    target: Annotated[list[float], Field(min_length=1)]

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        lengths = {len(row) for term in self.terms for row in (term.weights, *term.training)}
        if (
            len(lengths) > 1
            or not min(lengths) % 2
            or {len(t.training) for t in self.terms} != {len(self.target)}
        ):
            raise ValueError("its arrays do not have matching sizes")
        return self

    @classmethod
    def of(
        cls, predictor: Predictor, interval_s: float, seismic_rms: float, signature: Signature
    ) -> "SavedTransform":
        transform = predictor.transform
        by_term = (
            transform.terms,
            transform.sigma,
            transform.regression.weights,
            transform.inputs.swapaxes(0, 1),
        )
        return cls(
            version=1,
            log=predictor.log,
            interval_s=interval_s,
            seismic_rms=seismic_rms,
            **signature._asdict(),
            impedance_line=predictor.line,
            constant=transform.regression.constant,
            pnn_trend=transform.trend,
            terms=[
                _SavedTerm(**asdict(term), sigma=sigma, weights=weights.tolist(), training=inputs.tolist())
                for term, sigma, weights, inputs in zip(*by_term, strict=True)
            ],
            target=transform.target.tolist(),
        )

    @classmethod
    def read(cls, path: Path, key: str) -> "SavedTransform":
        try:
            return cls.model_validate_json(read_text(path, key, _MOST_BYTES))
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            raise InputError(
                f"{key}: {path} is not a saved transform that this version can read ({place or 'the file'}: "
                f"{first['msg']}). Give a file from the transforms folder of a study=porosity run"
            ) from None

    def check(self, study: PorositySettings, layout: StackLayout, volumes: Collection[str]) -> None:
        """Refuse a survey that cannot give what the transform reads."""
        source = f"study.transform: {study.transform}"
        if self.log != study.log:
            raise InputError(
                f"{source} predicts {self.log}, and study.log={study.log}. Set study.log={self.log}"
            )
        if not np.isclose(self.interval_s, layout.axis.step):
            raise InputError(
                f"{source} was trained on samples of {1000 * self.interval_s:g} ms, and this seismic has "
                f"{1000 * layout.axis.step:g} ms. Resample it, or for a model set study.interval_ms"
            )
        for name in (term.attribute for term in self.terms):
            if name == IMPEDANCE and not layout.wells and name not in volumes:
                raise InputError(
                    f"{source} reads impedance. Give study.wells to invert for it, or a volume in m/s·g/cc "
                    f"as study.volumes.{IMPEDANCE}"
                )
            if name not in study.known_attributes:
                raise InputError(
                    f"{source} reads the outside attribute {name}. Give it as study.volumes.{name}"
                )

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(self.model_dump(), ensure_ascii=False))

    def predictor(self) -> Predictor:
        transform = Transform(
            tuple(Term(t.attribute, t.form, t.floor, t.mean, t.scale) for t in self.terms),
            Regression(np.array([term.weights for term in self.terms]), self.constant),
            np.array([term.sigma for term in self.terms]),
            self.pnn_trend,
            np.stack([term.training for term in self.terms], axis=1),
            np.array(self.target),
        )
        return Predictor(self.log, transform, self.impedance_line)
