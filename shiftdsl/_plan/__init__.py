"""The Plan, and the scorer that checks every plan."""
