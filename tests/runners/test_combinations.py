"""Every combination of study, model and engine works, or is refused before any computing."""

import functools
import itertools

import pytest

from runners import InputError, load_run
from runners._config.compose import load_config
from runners._config.registry import option_names
from runners._config.schema import validate
from runners._execution.progress import Progress
from runners._job import check_job, run_job
from tests.runners.test_shipped_configs import small

SMALL_MODELS = {"bsr": "study=bsr", "carbonate": "study=porosity", "carbonate_pullup": "study=imaging"}
# test_shipped_configs.py runs these, each of which is its study's default.
RUN_ELSEWHERE = {("bsr", "bsr", "convolution"), ("imaging", "carbonate_pullup", "finite_difference")}


@functools.cache
def values(choice, sizes_of=None):
    """Each option is composed once, since composing every combination would take half a minute."""
    is_model = choice.startswith("model=")
    sizes = [text for text in small(sizes_of or choice) if text.startswith("model.") == is_model]
    return load_config(choice, *sizes, "sensitivity=none", "report.enabled=false").model_dump(mode="json")


@pytest.mark.parametrize("study_name", option_names("study"))
def test_each_works_or_is_refused_with_the_reason(study_name, tmp_path):
    accepted = 0
    for model, engine in itertools.product(option_names("model"), option_names("engine")):
        chosen = {
            "model": values(f"model={model}", SMALL_MODELS.get(model))["model"],
            "engine": values(f"engine={engine}")["engine"],
        }
        config = validate(values(f"study={study_name}") | chosen)
        try:
            check_job(config)
        except InputError as refusal:
            assert f"model={model}" in str(refusal) or f"engine={engine}" in str(refusal)
            continue
        accepted += 1
        if (study_name, model, engine) not in RUN_ELSEWHERE:
            folder = tmp_path / f"{model}-{engine}"
            run_job(config, folder, "", Progress(shown=False))
            assert load_run(folder, "metrics")["metrics"]["value"].notna().any(), folder.name
    assert accepted == {"avo": 16, "tuning": 16, "inversion": 2, "porosity": 2}.get(study_name, 1)
