"""Validation errors as messages that name the key, the value and what is allowed."""

import json
from typing import Any

from pydantic import ValidationError

from runners._settings.base import BadValueError

_MOST_PROBLEMS = 8
_LONGEST_VALUE = 120


def explain(error: ValidationError) -> str:
    problems = [_explain_one(dict(problem)) for problem in error.errors(include_url=False)]
    hidden = len(problems) - _MOST_PROBLEMS
    return "\n".join(problems[:_MOST_PROBLEMS] + [f"and {hidden} more"] * (hidden > 0))


def _explain_one(problem: dict[str, Any]) -> str:
    path, value = list(problem["loc"]), problem["input"]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, BadValueError):
        path, value = [*path, cause.key], cause.value
    key = ".".join(str(part) for part in path)
    if problem["type"] == "missing":
        return f"{key} is missing; give it a value"
    if value is None and cause is None:
        return f"{key} is null, but needs a value ({_requirement(problem)})"
    return f"{key}={shown(value)}: {cause or _requirement(problem)}"


def _requirement(problem: dict[str, Any]) -> str:
    if problem["type"] == "model_type":
        return "must be a section of keys and values"
    return problem["msg"].replace("Input should", "must").replace(" after validation", "")


def shown(value: Any) -> str:
    """A value as it would be typed."""
    text = value if isinstance(value, str) else json.dumps(value, default=str, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
