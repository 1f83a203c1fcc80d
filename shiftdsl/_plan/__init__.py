"""The Plan, and the one scorer."""
