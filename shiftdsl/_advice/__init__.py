"""Spec text that we propose: a first spec for a demand file, and peaks for a spec."""
