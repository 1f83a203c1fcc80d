"""Bounds, proofs and polishing with native HiGHS, in a process that can be stopped."""
