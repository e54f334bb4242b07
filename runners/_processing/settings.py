"""The `processing` group."""

from runners._config.base import Option


class Processing(Option):
    pass
