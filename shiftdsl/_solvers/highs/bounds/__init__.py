"""Lower bounds: the relaxation, and three that see the rules on shifts."""
