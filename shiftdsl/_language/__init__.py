"""Text to Spec: scanning, parsing, settings and checks."""
