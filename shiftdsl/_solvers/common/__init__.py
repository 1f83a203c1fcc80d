"""What the solvers share: their interface, the problem as arrays, and big M."""
