"""`shiftdsl peaks`."""

import json
import sys
from typing import Annotated

import typer

from shiftdsl._basics.calendar import clock
from shiftdsl._basics.text import listed
from shiftdsl._cli import common
from shiftdsl._output.terminal.console import show_prose


def peaks(
    path: common.SpecArgument,
    most: Annotated[
        int, typer.Option(min=1, metavar="N", help="Most peaks for each skill and day.")
    ] = 3,
    settings: common.SetOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Propose peak lines for the spikes in a spec's demand."""
    from shiftdsl._advice.peaks import peak_lines, peak_statement, propose_peaks

    spec = common.load_spec(path, settings)
    proposals = propose_peaks(spec, most)
    if as_json:
        rows = [
            {
                "skill": proposal.skill,
                "days": [spec.days[day] for day in proposal.days],
                "start": clock(proposal.start),
                "minutes": proposal.minutes,
                "line": peak_statement(proposal, spec.calendar),
            }
            for proposal in proposals
        ]
        print(json.dumps({"peaks": rows}))
    elif proposals:
        # As UTF-8 and from a new line, so that `>> spec.shift` is safe.
        sys.stdout.buffer.write(f"\n{peak_lines(spec, proposals)}".encode())
    else:
        subject = "No other peak" if spec.peaks else "No peak"
        common.stderr().print(f"{subject} stands out in this demand.")
    if spec.backlogs and not as_json:
        skills = listed(backlog.skill for backlog in spec.backlogs)
        show_prose(common.stderr(), f"Left out {skills}: a skill with a backlog has no peaks.")
