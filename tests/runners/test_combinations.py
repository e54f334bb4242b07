"""Every combination of study, model and engine works, or is refused before any computing."""

import functools
import itertools

import pytest

from runners import InputError, load_run
from runners._app.job import check_job, run_job
from runners._app.options import option_names
from runners._app.resolving import Request
from runners._app.schema import validate
from runners._app.setter import Setter
from runners._app.setups import make_setup
from runners._execution.progress import Progress
from tests.configs import load_config
from tests.runners.test_shipped_configs import small

SMALL_MODELS = {"bsr": "study=bsr", "carbonate": "study=porosity", "carbonate_pullup": "study=imaging"}
# test_shipped_configs.py runs this, its study's default. Shooting is slow, so imaging is only checked here.
RUN_ELSEWHERE = {("bsr", "bsr", "convolution")}


@functools.cache
def values(choice, sizes_of=None):
    """Each option is composed once, since composing every combination would take half a minute."""
    is_model = choice.startswith("model=")
    sizes = [text for text in small(sizes_of or choice) if text.startswith("model.") == is_model]
    return load_config(choice, *sizes, "sensitivity=none", "report.enabled=false").model_dump(mode="json")


@pytest.mark.parametrize("is_run", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("study_name", option_names("study"))
def test_each_works_or_is_refused_with_the_reason(study_name, is_run, tmp_path):
    accepted = 0
    for model, engine in itertools.product(option_names("model"), option_names("engine")):
        chosen = {
            "model": values(f"model={model}", SMALL_MODELS.get(model))["model"],
            "engine": values(f"engine={engine}")["engine"],
        }
        if study_name == "imaging":
            chosen["acquisition"] = values("study=imaging")["acquisition"] | {"record_s": None}
        setter = Setter(validate(values(f"study={study_name}") | chosen), {})
        try:
            check_job(setter.config, make_setup(setter))
        except InputError as refusal:
            assert f"model={model}" in str(refusal) or f"engine={engine}" in str(refusal)
            continue
        accepted += 1
        if is_run and (study_name, model, engine) not in RUN_ELSEWHERE and study_name != "imaging":
            folder = tmp_path / f"{model}-{engine}"
            run_job(Request(setter, []), folder, "", Progress(shown=False))
            assert load_run(folder, "metrics")["metrics"]["value"].notna().any(), folder.name
    assert (
        accepted
        == {"avo": 16, "tuning": 16, "inversion": 16, "porosity": 16, "bsr": 1, "imaging": 7}[study_name]
    )
