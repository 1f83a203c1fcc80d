"""Plans from HiGHS: by the shift-set search, by diving, and by solving exactly."""
