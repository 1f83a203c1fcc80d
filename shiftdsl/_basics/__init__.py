"""Basics that all packages share: times, text, diagnostics, errors and size limits."""
