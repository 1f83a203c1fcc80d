"""MiniZinc itself: finding it, installing it, and running it in a process that we can end."""
