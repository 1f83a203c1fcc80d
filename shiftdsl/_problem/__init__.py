"""Turns a Spec into a Problem, which is plain numbers."""
