"""The staffing search: annealing person by person, under every rule. Compiled with Numba."""
