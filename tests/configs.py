"""A command's config and its parts, without running it."""

from runners._app.job import check_job
from runners._app.resolving import load_request
from runners._app.setups import make_setup, make_simulation
from runners._forward.shots import plan_shots
from runners._survey.origin import Needs


def load_config(*arguments):
    return load_request(*arguments).setter.config


def load_setup(*arguments):
    """The study, and what it is handed."""
    setter = load_request(*arguments).setter
    return setter.config.study, make_setup(setter)


def check_arguments(*arguments):
    setter = load_request(*arguments).setter
    check_job(setter.config, make_setup(setter))


def conditions_of(config, fluid):
    return make_simulation(config).scenarios[fluid]


def traces_of(*arguments):
    """By fluid."""
    return {survey.name: survey.traces for survey in load_setup(*arguments)[1].origin.previews(Needs())}


def planned_shots(*arguments):
    """The finite-difference line of the only fluid."""
    simulation = make_simulation(load_config(*arguments))
    earths = {fluid: simulation.model.earth(conditions) for fluid, conditions in simulation.scenarios.items()}
    (shooting,) = plan_shots(simulation, earths).values()
    return shooting
