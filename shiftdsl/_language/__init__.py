"""Turns text into a Spec: scanning, parsing, settings and checks."""
