"""What goes into a MiniZinc model, and what comes out of it."""
