"""Loads a checked Spec: parses the text, reads the demand files, and checks both."""
