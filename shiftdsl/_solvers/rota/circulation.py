"""A rota as rows and columns of a linear programme: the people on each arc of its network."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._basics.groups import overlapping
from shiftdsl._language.spec import RotaLine, RotaRules
from shiftdsl._solvers.common.arrays import Floats, Ints
from shiftdsl._solvers.highs.programme import ProgrammeBuilder
from shiftdsl._solvers.rota.network import WeekNetwork


class HeadCountColumns(NamedTuple):
    """The variables for the people whom a rota must hold, and what each of them counts."""

    variables: Ints
    days: Ints
    symbols: Ints
    paid_minutes: Ints


class Circulation(NamedTuple):
    network: WeekNetwork
    arcs: Ints  # variables
    people: Ints  # one variable
    root: int | None = None  # a node that the rota must pass

    def flow(self, values: Floats) -> Ints:
        return np.rint(values[self.arcs]).astype(np.int64)

    def parts(self, values: Floats) -> list[Ints]:
        """Returns the arcs of each connected part of an integer solution, the smallest first."""
        used = np.flatnonzero(self.flow(values))
        ends = np.column_stack([self.network.tails[used], self.network.heads[used]])
        return sorted((used[part] for part in overlapping(ends.tolist())), key=len)

    def hubs(self, values: Floats) -> list[int]:
        """Returns a node for each part of an integer solution but the root's, if it has several.

        They are where most ways meet, so that a few such nodes decide whether all is connected.
        The busiest is first.
        """
        network = self.network
        if len(parts := [np.unique(network.tails[arcs]) for arcs in self.parts(values)]) < 2:
            return []
        ways = np.bincount(network.heads) * np.bincount(network.tails)
        hubs = (int(nodes[np.argmax(ways[nodes])]) for nodes in parts if self.root not in nodes)
        return sorted(hubs, key=lambda node: (-ways[node], node))

    def arcs_from(self, node: int) -> Ints:
        return self.arcs.compress(self.network.tails == node)

    def require(self, builder: ProgrammeBuilder, node: int) -> "Circulation":
        """Adds that the rota passes a node, which becomes the root or is on a path from it."""
        network = self.network
        if self.root is None:
            builder.put(builder.rows(1, np.inf), self.arcs_from(node), 1)
            return self._replace(root=node)
        gains = np.zeros(network.node_count)
        gains[[self.root, node]] = -1, 1
        path, nodes = builder.columns(0 * self.arcs), builder.rows(gains, gains)
        builder.put(nodes[network.tails], path, -1)
        builder.put(nodes[network.heads], path, 1)
        along_the_rota = builder.rows(0 * self.arcs, np.inf)
        builder.put(along_the_rota, self.arcs, 1)
        builder.put(along_the_rota, path, -1)
        return self


def add_circulation(
    builder: ProgrammeBuilder,
    rules: RotaRules,
    network: WeekNetwork,
    counts: HeadCountColumns,
    violation_cost: float | None = None,
) -> Circulation:
    """Adds all of a rota's rules, but for the one that its weeks make a single cycle.

    With a `violation_cost`, the bounds on its people and its means may be broken at that price.
    """
    arcs, people = builder.columns(np.zeros(len(network.days))), builder.columns([0.0])
    nodes = builder.rows(np.zeros(network.node_count), 0)
    builder.put(nodes[network.tails], arcs, -1)
    builder.put(nodes[network.heads], arcs, 1)
    on_shifts, works = builder.rows(np.zeros((7, len(network.shifts))), 0), network.symbols > 0
    builder.put(on_shifts[network.days[works], network.symbols[works] - 1], arcs[works], 1)
    builder.put(on_shifts[counts.days, counts.symbols - 1], counts.variables, -1)
    everyone = builder.rows(0, 0)
    builder.put(everyone, arcs[network.days == 0], 1)
    builder.put(everyone, people, -1)
    line = rules.line("people")
    size = builder.rows(float(line.least), np.inf if line.most is None else float(line.most))
    builder.put(size, people, 1)
    means = [
        *_add_mean(builder, rules.line("mean_week"), counts.variables, counts.paid_minutes, people),
        *_add_mean(builder, rules.line("weekends_off"), arcs, network.frees_weekend, people),
    ]
    if violation_cost:
        for row, a_person in [(size, 1), *means]:
            builder.put(row, builder.columns(violation_cost), a_person)
    return Circulation(network, arcs, people)


def _add_mean(
    builder: ProgrammeBuilder, line: RotaLine, variables: Ints, amounts: Ints, people: Ints
) -> Iterator[tuple[Ints, int]]:
    """Bounds a sum for each person, in the smallest integers. Yields each row, and its scale."""
    for sign, bound in ((1, line.least or None), (-1, line.most)):
        if bound is not None:
            weights = sign * np.append(amounts * bound.denominator, -bound.numerator)
            weights //= np.gcd.reduce(weights) or 1
            builder.put(row := builder.rows(0, np.inf), np.append(variables, people), weights)
            yield row, int(np.abs(weights).max())
