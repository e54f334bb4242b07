"""The public surface, a line for each name. `python -m tests.promises.surface` records it for a release."""

import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import studymodels
from runners._app.options import CLASS_GROUPS, GROUPS, option_class, option_names, registered
from runners._app.schema import documented_config

RELEASED = Path(__file__).with_name("released_names.txt")


def current_surface():
    """Each function, class, member and config section, with its arguments or keys in order."""
    return dict([*_python_names(), *_config_keys()])


def released_surface():
    lines = RELEASED.read_text(encoding="utf-8").splitlines()
    return {name: parts.split() for name, _, parts in (line.partition(":") for line in lines)}


def _python_names():
    science = [f"studymodels.{m.name}" for m in pkgutil.iter_modules(studymodels.__path__) if m.ispkg]
    for package in ("runners", "runners.io", "runners.extend", "reports", *science):
        module = importlib.import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{package}.{name}", _arguments(value)
            if inspect.isclass(value):
                for member in vars(value):
                    if not member.startswith("_") and member not in _arguments(value):
                        yield f"{package}.{name}.{member}", _arguments(getattr(value, member))


def _arguments(value):
    try:
        return [name for name in inspect.signature(value).parameters if name != "self"]
    except (TypeError, ValueError):
        return []


def _config_keys():
    for group in GROUPS:
        yield f"config {group}=", option_names(group)
    classes = {
        f"{group}={name}": option_class(group, name) for group in CLASS_GROUPS for name in registered(group)
    }
    for option, cls in {"root": documented_config(), **classes}.items():
        schema = cls.model_json_schema()
        yield f"config {option}", sorted(_keys(schema, schema.get("$defs", {})))


def _keys(section, definitions):
    for name, node in section.get("properties", {}).items():
        yield name
        for inner in set(re.findall(r"#/\$defs/(\w+)", str(node))):
            yield from (f"{name}.{key}" for key in _keys(definitions[inner], definitions))


if __name__ == "__main__":
    lines = [f"{name}: {' '.join(parts)}".rstrip() for name, parts in current_surface().items()]
    RELEASED.write_text("\n".join([*lines, ""]), encoding="utf-8")
