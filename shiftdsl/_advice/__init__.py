"""Proposes spec text: a first spec for a demand file, and peaks for an existing spec."""
