"""Cycles in large graphs, a piece at a time."""
