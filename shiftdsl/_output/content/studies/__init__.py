"""Comparisons, sweeps and paybacks, in the terminal and in files."""
