"""Adding a model, a processing step or a study from another package. See docs/extending.md.

`InputFile` is the type of a settings field that names a file. The file must exist, and its hash goes into the
run's manifest.
"""

from runners._app.registration import FinishedRun, ReportPage, register_model, register_step, register_study
from runners._models.base import Model
from runners._processing.step import Step, StepContext
from runners._scenario.conditions import Conditions, Scenarios
from runners._settings.base import InputFile, Settings
from runners._settings.factors import Factor
from runners._studies.plugin import Study, StudyInputs, StudyOutputs

__all__ = [
    "Conditions",
    "Factor",
    "FinishedRun",
    "InputFile",
    "Model",
    "ReportPage",
    "Scenarios",
    "Settings",
    "Step",
    "StepContext",
    "Study",
    "StudyInputs",
    "StudyOutputs",
    "register_model",
    "register_step",
    "register_study",
]
