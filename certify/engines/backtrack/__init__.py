"""Exhaustive search on small graphs."""
