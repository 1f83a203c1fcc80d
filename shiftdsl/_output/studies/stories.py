"""The story of any study."""

from shiftdsl._basics.result import Result
from shiftdsl._output.studies.compare import comparison_story
from shiftdsl._output.studies.payback import payback_story
from shiftdsl._output.studies.story import Story
from shiftdsl._output.studies.sweep import sweep_story
from shiftdsl._studies.compare import Comparison
from shiftdsl._studies.payback_result import Payback
from shiftdsl._studies.sweep_result import Sweep


def story_of(result: Result) -> Story:
    match result:
        case Comparison():
            return comparison_story(result)
        case Sweep():
            return sweep_story(result)
        case Payback():
            return payback_story(result)
    raise TypeError(f"{type(result).__name__} has no report")
