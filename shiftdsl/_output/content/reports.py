"""The report of any result."""

from shiftdsl._basics.result import Result
from shiftdsl._output.content.plan_report import plan_report
from shiftdsl._output.content.report import Report
from shiftdsl._output.content.studies.compare import comparison_report
from shiftdsl._output.content.studies.explain import explanation_report
from shiftdsl._output.content.studies.payback import payback_report
from shiftdsl._output.content.studies.sweep import sweep_report
from shiftdsl._output.content.weeks import weeks_report
from shiftdsl._plan.plan import Plan
from shiftdsl._studies.compare import Comparison
from shiftdsl._studies.explain import Explanation
from shiftdsl._studies.payback_result import Payback
from shiftdsl._studies.sweep_result import Sweep


def report_of(result: Result) -> Report:
    match result:
        case Plan() if result.weeks:
            return weeks_report(result)
        case Plan():
            return plan_report(result)
        case Comparison():
            return comparison_report(result)
        case Sweep():
            return sweep_report(result)
        case Explanation():
            return explanation_report(result)
        case Payback():
            return payback_report(result)
    raise TypeError(f"{type(result).__name__} has no report")
