"""The `data` section: recorded seismic to use in place of a model's."""

from runners._config.base import Settings


class Data(Settings):
    @property
    def given(self) -> bool:
        return False
