"""A small field survey, as a user's files. Its stack is a plain convolution, made without the product."""

import numpy as np
import pytest
import segyio
import yaml
from scipy.ndimage import gaussian_filter1d

from reports import build_report
from reports._page import Page

STEP, COUNT, TRACES, START = 0.004, 150, 24, 1.0
WELL_TRACES = {"A": 3, "B": 11, "C": 20}
TIMES = START + STEP * np.arange(COUNT)
FINE = START + STEP / 4 * np.arange(4 * COUNT)


class Field:
    """Porosity by (trace, fine sample), and the files that go with it."""

    def __init__(self, folder, seed=0):
        self.folder, self.rng = folder, np.random.default_rng(seed)
        rough = gaussian_filter1d(self.rng.standard_normal((TRACES, len(FINE))), 3, axis=0)
        rough = gaussian_filter1d(rough, 4)
        self.porosity = np.clip(0.2 + 0.05 * rough / rough.std(), 0.02, 0.4)
        self.vp, self.rho = 5000 - 7000 * self.porosity, 2.7 - 1.7 * self.porosity
        square = (np.pi * 30 * STEP / 4 * np.arange(-80, 81)) ** 2
        reflectivity = np.gradient(np.log(self.vp * self.rho), axis=1) / 2
        ricker = (1 - 2 * square) * np.exp(-square)
        self.stack = 1000 * np.array([np.convolve(row, ricker, "same")[::4] for row in reflectivity])
        self.stack += 0.05 * self.stack.std() * self.rng.standard_normal(self.stack.shape)

    @property
    def true_porosity(self):
        return self.porosity[:, ::4]

    def segy(self, name, traces, step=STEP):
        spec = segyio.spec()
        spec.format, spec.samples, spec.tracecount = 5, 1000 * step * np.arange(traces.shape[1]), len(traces)
        field = segyio.TraceField
        with segyio.create(self.folder / name, spec) as file:
            for i, trace in enumerate(traces):
                file.header[i] = {field.CDP: i + 1, field.CDP_X: 25 * i, field.DelayRecordingTime: 1000}
                file.trace[i] = trace.astype(np.float32)
        return str(self.folder / name)

    def well(self, name, trace, **replaced):
        depth = 1500 + np.cumsum(self.vp[trace]) * STEP / 8
        curves = {"vp": self.vp[trace], "rhob": self.rho[trace], "phit": self.porosity[trace]} | replaced
        curves = {"depth_m": depth} | {key: v for key, v in curves.items() if v is not None}
        files = {"logs": curves, "checkshots": {"md_m": depth[::40], "twt_s": FINE[::40]}}
        paths = {key: self.table(f"{trace}_{key}.csv", columns) for key, columns in files.items()}
        return {"name": name, "cdp": trace + 1, **paths}

    def wells(self, names="ABC"):
        return [self.well(name, WELL_TRACES[name]) for name in names]

    def horizon(self, time_s):
        return self.table(f"{time_s}.csv", {"cdp": [1, TRACES], "twt_s": [time_s, time_s]})

    def table(self, name, columns):
        rows = np.column_stack(list(columns.values()))
        np.savetxt(self.folder / name, rows, "%.7g", ",", header=",".join(columns), comments="")
        return str(self.folder / name)

    def study_file(self, wells, stack=None, horizons=None, **keys):
        quick = {"operator_lengths": [1, 3], "most_attributes": 3, "tie": {"chance_trials": 0}}
        content = {
            "study": {"name": "porosity", "wells": wells} | quick | keys,
            "data": {"stack": stack or self.segy("stack.sgy", self.stack), "horizons": horizons or {}},
        }
        (self.folder / "study.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")
        return str(self.folder / "study.yaml")


@pytest.fixture
def field(tmp_path):
    return Field(tmp_path)


@pytest.fixture
def other_field(tmp_path):
    (tmp_path / "other").mkdir()
    return Field(tmp_path / "other", seed=1)


@pytest.fixture
def metrics():
    return lambda results: results["metrics"].set_index("metric")["value"]


@pytest.fixture
def volume():
    def read(results, name):
        with segyio.open(results.folder / "volumes" / f"{name}.sgy", ignore_geometry=True) as file:
            return file.trace.raw[:]

    return read


@pytest.fixture
def findings(monkeypatch):
    """Builds the report without rendering its figures, which is most of its cost."""

    def read(results):
        monkeypatch.setattr(Page, "figure", lambda *_: None)
        html = build_report(results.folder).read_text(encoding="utf-8")
        return html.split('id="findings"')[1].split("<nav>")[0]

    return read
