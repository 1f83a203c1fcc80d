"""Solving with MiniZinc: the data compiler, the engine and the solver."""
