"""The one loop that takes a survey through processing steps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.plan import Plan, plan_chain
from runners._processing.records import record_chain, record_velocities, warn_of_harm
from runners._processing.running import run_steps
from runners._processing.settings import Processing
from runners._processing.step import State
from runners._processing.velocity_field import given_field
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._survey.origin import Needs, Origin
from runners._survey.supplies import supply_survey
from runners._survey.survey import Survey
from runners._survey.truth import Truth

_FEWEST_SAMPLES = 16


@dataclass(frozen=True)
class Chain:
    """The configured steps, as one study wants them run."""

    processing: Processing
    batch_traces: int | None = None
    cdp: int | None = None
    """The number of the reference gather; None for the survey's own."""
    skips_unsuited: bool = False

    def enter(self, survey: Survey) -> tuple[Line, Plan]:
        """The line before any step. Raises `InputError` for what `process` could not do."""
        if survey.traces.count < _FEWEST_SAMPLES:
            raise InputError(
                f"the gathers have {survey.traces.count} samples in a trace; {_FEWEST_SAMPLES} are needed"
            )
        plan = plan_chain(self.processing, survey, skips_unsuited=self.skips_unsuited)
        line = raw_line(survey, plan.start, survey.reference(self.cdp))
        saved = self.processing.save_gathers if self.processing.steps else ()
        return replace(line, batch_traces=self.batch_traces, saved=saved), plan

    def process(
        self, survey: Survey, truth: Truth | None, run: Recorder, *, shown: bool, alone: bool = False
    ) -> Line:
        """The line with every analysis done. `truth` only scores its velocities.

        With `alone`, only the reference gather will be read, so velocities are picked nowhere else.
        """
        raw, plan = self.enter(survey)
        run.pass_on(survey.remarks)
        if survey.matched_stacks:
            survey.matched_stacks.record(survey.name, run)
        if survey.velocities:
            run.pass_on(survey.velocities)
        has_steps = bool(plan.pre_stack or plan.post_stack) and not run.is_sample
        entering = replace(raw, is_alone=alone, is_shown=shown and has_steps)
        line = run_steps(entering, plan.pre_stack, run, shown=entering.is_shown)
        line = replace(line, post_stack=tuple(plan.post_stack))
        warn_of_harm(raw, plan, run)
        if has_steps:
            run.section("processing")
        if not run.is_sample:
            record_velocities(line, truth, run)
        if line.is_shown:
            record_chain(line, plan, run)
        return line

    def lines(
        self, origin: Origin, needs: Needs, run: Recorder, *, alone: bool = False
    ) -> Iterator[tuple[Line, Truth | None]]:
        """Each of a run's surveys in turn. The last is usually the one of interest, so the report shows
        it."""
        for survey, truth in origin.surveys(self.needs(needs), run):
            supply_survey(survey, run)
            yield self.process(survey, truth, run, shown=survey.name == origin.fluids[-1], alone=alone), truth

    def previews(self, origin: Origin, needs: Needs) -> Iterator[Line]:
        """The lines before any step, for checks."""
        return (self.enter(survey)[0] for survey in origin.previews(self.needs(needs)))

    def needs(self, needs: Needs) -> Needs:
        return replace(needs, starts_raw=self.processing.starts_raw)

    def default_factors(self, survey: Survey) -> list[Factor]:
        """Those of the steps that act on this survey, and whose settings are not in the list."""
        steps = {
            link.key: link.step
            for link in self.processing.chain()
            if link.key == f"processing.{link.name}" and not link.step.is_idle(survey)
        }
        return [factor for key, step in steps.items() for factor in step.default_factors(key)]


def raw_line(survey: Survey, state: State, reference: int) -> Line:
    given = survey.velocities
    return Line(survey, reference, state, given_field(given, survey.geometry) if given else None)
