"""Simulated annealing, compiled with Numba. docs/solvers.md explains the method."""
