"""How large each kind of neighbourhood is, and how often it is drawn.

A kind grows while the solver finishes it in time, and is drawn more often while it pays. So the
same kinds suit solvers of very different strengths.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

# A kind's scale changes by these, as the solver finishes it with ease, in time, or not at all.
# It never shrinks after a round that paid.
_LEAP, _GROWTH, _SHRINKAGE = 1.4, 1.1, 0.75
_EASE = 0.25  # of the round's time
_LEAST_SCALE, _MOST_SCALE = 0.2, 8.0
_MEMORY = 0.7  # the part of a record that outlasts a round
_GOOD_RECORD, _FAIR_RECORD = 0.1, 0.02


@dataclass
class NeighbourhoodKind:
    draw: Callable[[float], None]  # takes the scale
    scale: float = 1.0
    record: float = 1.0  # the share of the objective that it has lately saved in a second
    rounds: int = 0
    wins: int = 0

    @property
    def pays(self) -> bool:
        return self.record > _FAIR_RECORD

    @property
    def pays_well(self) -> bool:
        return self.record > _GOOD_RECORD

    def adapt(self, effort: float, saving: float) -> None:
        """To its last round. `effort` is the share of the time that a complete search took, or
        else infinite. `saving` is the share of the objective that it saved, for each second."""
        factor = _LEAP if effort < _EASE else _GROWTH if math.isfinite(effort) else _SHRINKAGE
        if saving:
            factor = max(1, factor)
        self.scale = min(_MOST_SCALE, max(_LEAST_SCALE, self.scale * factor))
        # The savings of the first rounds are huge, and must not keep a kind ahead for long.
        past = min(self.record, saving + _GOOD_RECORD)
        self.record = _MEMORY * past + (1 - _MEMORY) * saving
        self.rounds += 1
        self.wins += saving > 0


def drawn_by_record(kinds: Sequence[NeighbourhoodKind], random: Random) -> NeighbourhoodKind:
    """Once none has paid lately, by how often each has paid at all."""
    weights = [kind.record + _FAIR_RECORD * (kind.wins + 1) / (kind.rounds + 2) for kind in kinds]
    return random.choices(kinds, weights)[0]
