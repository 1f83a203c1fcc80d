"""Many solves, and what they show together: compare, sweep and payback."""
