"""An example plug-in, written from avostudy's public names alone."""

from avostudy_channel.bright_spot import BrightSpot, add_bright_spot_page
from avostudy_channel.channel import Channel
from avostudy_channel.despike import Despike
from runners.extend import register_model, register_step, register_study


def register() -> None:
    register_model("channel", Channel)
    register_step("despike", Despike)
    register_study("bright_spot", BrightSpot, page=add_bright_spot_page)
