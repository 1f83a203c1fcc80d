"""What a solve tells whoever is waiting for it."""

from shiftdsl._plan.plan import Plan, Progress


class Watcher:
    """Receives a solve's progress. This base class ignores it."""

    def announce(self, work: str, share_done: float | None) -> None:
        """Is told of one-time work, which does not count towards the time limit."""

    def progress(self, now: Progress) -> None:
        """Is called several times a second, and whenever the plan or the bound improves."""

    def found(self, plan: Plan) -> None:
        """Is given the best plan so far, when it has improved and is of use."""
