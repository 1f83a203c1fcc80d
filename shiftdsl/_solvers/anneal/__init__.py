"""Simulated annealing, compiled with Numba. docs/search.md explains the method."""
