"""One solve: the clock, the check of every plan, and the reason where there is none."""
