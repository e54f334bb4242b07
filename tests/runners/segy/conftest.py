import itertools

import numpy as np
import pytest
import segyio
import yaml

from runners._settings.registry import CONF
from runners._survey.data import Data

DEFAULTS = yaml.safe_load((CONF / "data.yaml").read_text())["data"]


class Files:
    def __init__(self, data):
        self.data = data

    def open_gathers(self, by="cdp"):
        return self.data.seismic_file(self.data.gathers, "data.gathers").open(by)

    def open_stack(self):
        return self.data.seismic_file(self.data.stack, "data.stack").open("stack")


@pytest.fixture
def data():
    """The `data` section with some keys set, and its files to open."""

    def build(header_bytes=None, **keys):
        return Files(
            Data(**DEFAULTS | keys | {"header_bytes": DEFAULTS["header_bytes"] | (header_bytes or {})})
        )

    return build


@pytest.fixture
def segy(tmp_path):
    """Writes a file with segyio alone. `headers` and `binary` are by first byte; a header may be by trace."""
    numbers = itertools.count()

    def write(samples, headers=None, binary=None, sample_format=5, endian="big", su=False):
        path = tmp_path / f"linje å {next(numbers)}.dat"
        spec = segyio.spec()
        spec.format, spec.endian = sample_format, endian
        spec.samples, spec.tracecount = np.arange(samples.shape[1]), len(samples)
        headers = {115: samples.shape[1], 117: 2000} | (headers or {})
        with segyio.create(path, spec) as file:
            file.bin.update({3217: 2000} | (binary or {}))
            for i, trace in enumerate(samples):
                file.header[i] = {b: int(np.broadcast_to(v, len(samples))[i]) for b, v in headers.items()}
                file.trace[i] = trace.astype(file.dtype)
        if su:
            path.write_bytes(path.read_bytes()[3600:])
        return path

    return write
