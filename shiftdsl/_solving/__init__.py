"""Runs one solve: keeps the time limit, checks every plan, and explains why if there is none."""
