"""Problem to Plan."""
