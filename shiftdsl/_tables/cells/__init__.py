"""Reads one cell as a number, a time, a day, a heading or a name. Every stage uses these."""
