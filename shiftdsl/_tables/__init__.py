"""Planners' tables: files into grids of cells, and cells into numbers, times and days."""
