"""Text to a checked Spec: the language, then demand files, then the checks on both."""
