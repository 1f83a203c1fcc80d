"""The story of any result."""

from shiftdsl._basics.result import Result
from shiftdsl._output.content.plan_story import plan_story
from shiftdsl._output.content.story import Story
from shiftdsl._output.content.studies.compare import comparison_story
from shiftdsl._output.content.studies.payback import payback_story
from shiftdsl._output.content.studies.sweep import sweep_story
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.compare import Comparison
from shiftdsl._studies.payback_result import Payback
from shiftdsl._studies.sweep_result import Sweep


def story_of(result: Result) -> Story:
    match result:
        case Plan():
            return plan_story(result)
        case Comparison():
            return comparison_story(result)
        case Sweep():
            return sweep_story(result)
        case Payback():
            return payback_story(result)
    raise TypeError(f"{type(result).__name__} has no report")
