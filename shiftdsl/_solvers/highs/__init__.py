"""Native HiGHS: the linear form, and the bounds and searches that are built on it."""
