"""Every public function, class and method says what it takes and gives, and its examples run."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
from functools import cached_property

import pytest
from pydantic import BaseModel

import studymodels

PACKAGES = [
    "runners",
    "runners.io",
    "runners.extend",
    "reports",
    *(f"studymodels.{m.name}" for m in pkgutil.iter_modules(studymodels.__path__) if m.ispkg),
]


def public_objects(package):
    module = importlib.import_module(package)
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isclass(value) or inspect.isfunction(value):
            yield name, value
        if inspect.isclass(value):
            for key, member in dict(vars(value)).items():
                is_code = inspect.isroutine(member) or isinstance(member, property | cached_property)
                if is_code and (key == "__call__" or not key.startswith("_")):
                    yield f"{name}.{key}", getattr(value, key)


def section(docstring, title):
    """The described entries of a NumPy-style section, each as its first line."""
    body = re.search(rf"^{title}\n-+\n(.*?)(?=\n\n\w[\w ]*\n---|\Z)", docstring, re.MULTILINE | re.DOTALL)
    return re.findall(r"^(\S.*)\n +\S", body[1], re.MULTILINE) if body else []


def omissions(value):
    docstring = inspect.cleandoc(value.__doc__ or "")
    # A dataclass with no docstring is given its signature as one.
    if not docstring or docstring.startswith(f"{getattr(value, '__name__', '')}("):
        return ["no docstring"]
    if isinstance(value, property | cached_property) or getattr(value, "_is_protocol", False):
        return []
    if inspect.isclass(value) and issubclass(value, BaseModel):
        return [
            f"{key} is not described" for key, field in value.model_fields.items() if not field.description
        ]
    if inspect.isclass(value) and issubclass(value, BaseException):
        return []
    signature = inspect.signature(value)
    taken = set(signature.parameters) - {"self"}
    heads = section(docstring, "Parameters")
    if dataclasses.is_dataclass(value):
        heads = heads or section(docstring, "Attributes")
    described = {name.strip(" *\\") for head in heads for name in head.split(":")[0].split(",")}
    found = [f"{name} is not described" for name in sorted(taken - described)]
    found += [f"{name} is no parameter" for name in sorted(described - taken)]
    gives = not inspect.isclass(value) and signature.return_annotation not in (None, "None")
    if gives and not re.search(r"^(Returns|Yields)\n-+\n\S", docstring, re.MULTILINE):
        found.append("the result is not described")
    return found


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_parameter_and_result_is_described(package):
    assert {name: found for name, value in public_objects(package) if (found := omissions(value))} == {}


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_constant_is_described_by_its_package(package):
    module = importlib.import_module(package)
    constants = set(module.__all__) - set(dict(public_objects(package)))
    assert [name for name in constants if f"`{name}`" not in module.__doc__] == []


def test_an_omission_is_found():
    def scaled(trace, gain, floor) -> float:
        """Scale a trace.

        Parameters
        ----------
        trace, step : ndarray
            In any unit.
        gain : float

        Notes
        -----
        floor
            Is not described here.
        """

    assert omissions(scaled) == [
        "floor is not described",
        "gain is not described",
        "step is no parameter",
        "the result is not described",
    ]
    assert omissions(lambda trace: trace) == ["no docstring"]


@pytest.mark.parametrize("package", PACKAGES)
def test_examples_give_what_they_show(package, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(verbose=False)
    for name, value in public_objects(package):
        runner.run(doctest.DocTestParser().get_doctest(value.__doc__ or "", {}, name, None, 0))
    assert runner.failures == 0
