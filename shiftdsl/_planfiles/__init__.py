"""Reads plans from files: those that shiftdsl wrote, and tables typed by hand."""
