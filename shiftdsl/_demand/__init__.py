"""Reads demand files, and turns their tables into the people needed in each slot."""
