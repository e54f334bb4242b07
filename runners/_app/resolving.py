"""From what Hydra composed to one job's validated config, with its links."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from runners._app.compose import composer
from runners._app.overrides import key_of, settle_thickness
from runners._app.schema import validate
from runners._app.setter import Setter, find_links
from runners._settings.errors import InputError


@dataclass(frozen=True)
class Request:
    setter: Setter
    given_keys: Sequence[str]
    """Those that the user set, whatever their values."""
    experiment: str | None = None


def to_request(composed: DictConfig, overrides: Sequence[str], file_keys: Sequence[str]) -> Request:
    try:
        own = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
        values: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    settle_thickness(values, overrides)
    config = validate(values)
    chosen = {key_of(text): text.partition("=")[2] for text in overrides}
    setter = Setter(config, find_links(OmegaConf.to_container(own), config))
    return Request(setter, [*file_keys, *chosen], chosen.get("experiment"))


def load_request(*arguments: str) -> Request:
    """That of a single run."""
    with composer(arguments) as session:
        return to_request(session.compose(), session.overrides, session.file_keys)
