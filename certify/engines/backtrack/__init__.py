"""Decide a small graph by exhaustive search.

The search takes an edge or deletes it, and then draws the consequences: a vertex with two edges
loses the rest, a vertex with none to spare takes what it has, and no edge may close a short cycle.
These are Rubin's rules (1974). They lose no cycle, so the tree of the choices is a certificate.
"""
