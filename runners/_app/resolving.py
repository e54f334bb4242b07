"""From what Hydra composed to one job's validated config, with its links."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from runners._app.compose import composer, default_leaves
from runners._app.hydra_job import as_current
from runners._app.overrides import key_of, settle_thickness
from runners._app.schema import validate
from runners._app.setter import Setter, find_links
from runners._settings.errors import InputError
from runners._settings.keys import leaves


@dataclass(frozen=True)
class Request:
    setter: Setter
    given_keys: Sequence[str]
    """Those that the user set, whatever their values."""
    experiment: str | None = None
    typed_keys: Sequence[str] = ()
    """Those of them that were typed or swept."""


def to_request(composed: DictConfig, overrides: Sequence[str], file_keys: Sequence[str]) -> Request:
    try:
        own = OmegaConf.masked_copy(composed, [str(key) for key in composed if key not in ("hydra", "sweep")])
        values: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    settle_thickness(values, overrides)
    config = validate(values)
    chosen = {key_of(text): text.partition("=")[2] for text in overrides}
    setter = Setter(config, find_links(OmegaConf.to_container(own), config))
    given = [*file_keys, *chosen]
    return Request(_with_implied_keys(setter, given), given, chosen.get("experiment"), list(chosen))


def _with_implied_keys(setter: Setter, given: Sequence[str]) -> Setter:
    """What the model knows better than the defaults, such as a well's temperature, unless it was set."""
    config = setter.config
    if config.data.has_seismic or config.data.run or not (implied := config.model._implied_keys()):
        return setter
    values, usual = leaves(config), default_leaves(())
    taken = {*(key.lower() for key in given), *setter.links}
    # A value that is not the default came from a study's or an experiment's own file.
    free = {
        key: value
        for key, value in implied.items()
        if key in values and key not in taken and values[key] == usual.get(key, values[key])
    }
    return setter.set(free) if free else setter


def load_request(*arguments: str) -> Request:
    """That of a single run."""
    with composer(arguments) as session:
        composed = session.compose()
        with as_current(composed):
            return to_request(composed, session.overrides, session.file_keys)
