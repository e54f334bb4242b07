"""A page for each package that `api.md` lists, with every name in its `__all__`."""

import importlib
import inspect
import re
from typing import Any

from navigation import DOCS, toctree, write_page
from pydantic import BaseModel
from sphinx.application import Sphinx

_ROW = re.compile(r"^\| `([\w.]+)` \|", re.MULTILINE)


def _write_pages(app: Sphinx) -> None:
    for package in _ROW.findall((DOCS / "api.md").read_text("utf-8")):
        module = importlib.import_module(package)
        entries = [_entry(name, getattr(module, name)) for name in sorted(module.__all__, key=str.lower)]
        head = f"{package}\n{'=' * len(package)}\n\n.. automodule:: {package}\n"
        write_page(f"api/{package}.rst", "\n".join([head, *entries]))


def _entry(name: str, value: Any) -> str:
    if inspect.isclass(value):
        own = [key for key in vars(value) if _is_member(value, key)]
        return f".. autoclass:: {name}\n" + (f"   :members: {', '.join(own)}\n" if own else "")
    if inspect.isfunction(value):
        return f".. autofunction:: {name}\n"
    # The package's own docstring describes its constants.
    return ""


def _is_member(owner: type, name: str) -> bool:
    member = vars(owner)[name]
    is_code = inspect.isroutine(member) or isinstance(member, property)
    return is_code and (name == "__call__" or not name.startswith("_"))


def _link_packages(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "api":
        pages = [f"_made/api/{package}" for package in _ROW.findall(source[0])]
        source[0] = _ROW.sub(r"| [`\1`](_made/api/\1.rst) |", source[0])
        title, rest = source[0].split("\n", 1)
        source[0] = f"{title}\n{toctree(pages)}{rest}"


def _prepare_docstring(app: Sphinx, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """Lists the keys of a settings class as its parameters, and keeps the bars of |x| as they are."""
    if inspect.isclass(value) and issubclass(value, BaseModel) and value.model_fields:
        lines += ["", "Parameters", "----------"]
        for key, field in value.model_fields.items():
            lines += [key, f"    {' '.join((field.description or '').split())}"]
        lines.append("")
    lines[:] = [line if "`" in line or ">>>" in line else line.replace("|", r"\|") for line in lines]


def _short_signature(app: Sphinx, what: str, name: str, value: Any, *_: Any) -> tuple[str, None] | None:
    is_settings = inspect.isclass(value) and issubclass(value, BaseModel)
    return ("", None) if is_settings or getattr(value, "_is_protocol", False) else None


def setup(app: Sphinx) -> dict:
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _link_packages)
    app.connect("autodoc-process-docstring", _prepare_docstring, priority=100)
    app.connect("autodoc-process-signature", _short_signature)
    return {"parallel_read_safe": True}
