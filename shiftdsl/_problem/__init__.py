"""Spec to Problem, which is plain numbers."""
