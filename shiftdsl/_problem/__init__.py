"""Spec to Problem, the Plan, and the one scorer."""
