"""Graph routines that the engines and the solvers share."""
