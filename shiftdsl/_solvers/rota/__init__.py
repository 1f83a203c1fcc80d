"""Rotas, for a plan whose shifts have been chosen.

The rules on rest, runs and sequences are an `automaton` over days. Laid out over the weekdays it
is a `network`, in which a rota is a connected `circulation` of whole people. Its Euler `tour` gives
the weeks. The size of all this does not depend on the number of people.
"""
