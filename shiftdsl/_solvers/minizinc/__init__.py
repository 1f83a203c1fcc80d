"""The MiniZinc solvers, on the whole problem or in rounds."""
